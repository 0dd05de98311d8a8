//! For a path that no word has, the nearest one that some word has.

use std::fmt;

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

use super::cells::{Cells, WHOLE, readable};
use super::finder::ColumnFinder;
use crate::corpus::annotated::Annotated;
use crate::corpus::context::{Asked, Fact};
use crate::corpus::features::{feature_names, values_at};
use crate::corpus::names::{FEATURE_PREFIX, Meaning, joined, splits};
use crate::corpus::tasks::Corpus;
use crate::corpus::validator::Validator;
use crate::suggest::nearest;

/// How many words are read to find out which paths there are.
const MOST_WORDS: usize = 200_000;
/// How many of those are looked at closely, since they have something that no earlier word has.
const MOST_SAMPLED: usize = 2_000;
/// How many different targets of each pointer are looked at. Not every speaker has a `birth`.
const MOST_TARGETS: usize = 20;
/// How many steps a hint lists.
const MOST_LISTED: usize = 12;

type StepSet = IndexSet<String, RandomState>;

impl Annotated<'_> {
    /// The steps that can follow a path for this word. After the empty path come its own names.
    fn steps_after(&self, path: &str) -> Vec<String> {
        let mut steps = Vec::new();
        if path.is_empty() {
            steps.extend(self.attributes().map(|(name, _)| name.to_owned()));
            steps.push("text".into());
        } else if let Some(own) = self.attribute_value(path) {
            steps.extend(feature_names(&own));
        }
        let feature_path = if let Meaning::Feature(feature) = Meaning::of(path) { feature } else { path };
        for value in readable(self.analyses()).flat_map(|analysis| values_at(analysis, feature_path)) {
            steps.extend(feature_names(&value));
        }
        if path.is_empty() || !self.owns(path) {
            steps.extend(self.computed_steps_after(path));
        }
        steps
    }

    fn computed_steps_after(&self, path: &str) -> Vec<String> {
        let mut steps = Vec::new();
        for fact in Fact::ALL {
            let rest = if path.is_empty() { Some(fact.path()) } else { fact.path().strip_prefix(&format!("{path}.")) };
            if let Some(step) = rest.and_then(|rest| rest.split('.').next())
                && !fact.texts(self, self.analyses(), None).is_empty()
            {
                steps.push(step.to_owned());
            }
        }
        match Asked::by(path) {
            None if path.is_empty() => steps.push("in".into()),
            None if path == "in" => steps.extend(self.anchors().iter().map(|anchor| anchor.name().to_owned())),
            None if path == "dep" && self.head().is_some() => steps.push("head".into()),
            Some(Asked::Around { element, rest }) if let Some(anchor) = self.anchor(element) => {
                steps.extend(anchor.steps_after(rest, self.document));
            }
            Some(Asked::Head { rest }) if let Some(head) = self.head() => steps.extend(head.steps_after(rest)),
            _ => {}
        }
        steps
    }

    /// The paths that are one step longer than this one, and that the word has.
    pub fn paths_after(&self, path: &str) -> Vec<String> {
        StepSet::from_iter(self.steps_after(path)).iter().map(|step| joined(path, step)).collect()
    }
}

/// What can be said of a path.
#[derive(Clone)]
pub(in crate::corpus) enum Hint {
    /// Some word has it. `steps` are those that can follow it, if it holds only structures.
    Exists {
        steps: Vec<String>,
    },
    /// Some word has this path, which takes so many corrections.
    Near {
        corrections: usize,
        path: String,
    },
    /// Words have its start, but not its last `missing` steps. `steps` are those that can follow the start.
    Start {
        missing: usize,
        path: String,
        steps: Vec<String>,
    },
    Nothing,
}

impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |steps: &[String]| {
            let more = if steps.len() > MOST_LISTED { ", …" } else { "" };
            format!("`{}`{more}", steps[..steps.len().min(MOST_LISTED)].join("`, `"))
        };
        match self {
            Self::Near { path, .. } => write!(f, "; did you mean `{path}`?"),
            Self::Start { path, steps, .. } if steps.is_empty() => write!(f, "; the nearest path is `{path}`"),
            Self::Start { path, steps, .. } => write!(f, "; after `{path}` can come {}", list(steps)),
            Self::Exists { steps } if !steps.is_empty() => write!(f, "; after it can come {}", list(steps)),
            Self::Exists { .. } | Self::Nothing => Ok(()),
        }
    }
}

/// A hint for each path, from the first words of the corpus.
pub(in crate::corpus) fn hints(paths: &[&str], corpus: &Corpus, validator: Option<&Validator>) -> Vec<Hint> {
    let mut best = vec![Hint::Nothing; paths.len()];
    let mut novelty = Novelty::default();
    let mut documents = corpus.tasks().flat_map(|task| task.documents()).flatten();
    while !paths.is_empty()
        && novelty.words < MOST_WORDS
        && let Some(document) = documents.next()
    {
        let mut sample = Sample::default();
        for word in document.words().take(MOST_WORDS - novelty.words) {
            let completed = validator.and_then(|validator| word.clone().completed(validator).ok());
            let word = completed.unwrap_or(word);
            if novelty.is_new(&word) {
                sample.words.push(word);
            }
        }
        for (path, best) in paths.iter().zip(&mut best) {
            let hint = sample.hint(path);
            if hint.rank() < best.rank() {
                *best = hint;
            }
        }
    }
    best
}

impl Hint {
    /// The lower, the more it tells.
    fn rank(&self) -> (usize, usize) {
        match self {
            Self::Exists { .. } => (0, 0),
            Self::Near { corrections, .. } => (1, *corrections),
            Self::Start { missing, .. } => (2, *missing),
            Self::Nothing => (3, 0),
        }
    }
}

/// Tells the words that may have a path which no earlier word has.
#[derive(Default)]
struct Novelty {
    words: usize,
    sampled: usize,
    columns: ColumnFinder,
    /// For each element and attribute around words, the first few values.
    surroundings: HashMap<String, HashMap<String, HashSet<String>>>,
    has_seen_head: bool,
}

impl Novelty {
    fn is_new(&mut self, word: &Annotated<'_>) -> bool {
        self.words += 1;
        if self.sampled >= MOST_SAMPLED {
            return false;
        }
        let known_columns = self.columns.count();
        self.columns.see(word);
        let has_new_surroundings = self.see_surroundings(word);
        let has_first_head = !self.has_seen_head && word.head().is_some();
        self.has_seen_head |= has_first_head;
        let is_new = self.words == 1 || self.columns.count() > known_columns || has_new_surroundings || has_first_head;
        self.sampled += usize::from(is_new);
        is_new
    }

    /// Says whether any of them was new.
    fn see_surroundings(&mut self, word: &Annotated<'_>) -> bool {
        let mut is_new = false;
        for anchor in word.anchors() {
            if !self.surroundings.contains_key(anchor.name()) {
                self.surroundings.insert(anchor.name().into(), HashMap::default());
                is_new = true;
            }
            let Some(attributes) = self.surroundings.get_mut(anchor.name()) else { continue };
            for (step, value) in anchor.attributes() {
                let most = if value.contains('#') || step == "who" { MOST_TARGETS } else { 1 };
                if attributes.get(step).is_none_or(|values| values.len() < most && !values.contains(value)) {
                    attributes.entry(step.into()).or_default().insert(value.into());
                    is_new = true;
                }
            }
        }
        is_new
    }
}

/// Some words of one document.
#[derive(Default)]
struct Sample<'d> {
    words: Vec<Annotated<'d>>,
    /// For each path that has been looked at, the steps that can follow it.
    steps: HashMap<String, StepSet>,
}

impl Sample<'_> {
    fn steps_after(&mut self, path: &str) -> StepSet {
        if let Some(known) = self.steps.get(path) {
            return known.clone();
        }
        let mut steps = StepSet::default();
        match Asked::by(path) {
            // A head has what any word has.
            Some(Asked::Head { rest }) if self.steps_after("dep").contains("head") => steps = self.steps_after(rest),
            Some(Asked::Around { element, .. }) => {
                let mut seen = HashSet::default();
                for word in &self.words {
                    if word.owns("in") || seen.insert(word.anchor(element).map(|anchor| anchor.key())) {
                        steps.extend(word.steps_after(path));
                    }
                }
            }
            _ => steps.extend(self.words.iter().flat_map(|word| word.steps_after(path))),
        }
        self.steps.insert(path.to_owned(), steps.clone());
        steps
    }

    fn hint(&mut self, wanted: &str) -> Hint {
        let (mut path, mut rest) = match Meaning::of(wanted) {
            Meaning::Feature(rest) => (FEATURE_PREFIX.to_owned(), rest),
            Meaning::Attribute(rest) | Meaning::Either(rest) => (String::new(), rest),
        };
        let mut corrections = 0;
        while !rest.is_empty() {
            let steps = self.steps_after(&path);
            if let Some((name, after)) = splits(rest).find(|(name, _)| steps.contains(*name)) {
                path = joined(&path, name);
                rest = after;
                continue;
            }
            let (step, after) = rest.split_once('.').unwrap_or((rest, ""));
            let Some(corrected) = self.corrected(&path, &steps, step) else {
                if path.is_empty() || path == FEATURE_PREFIX {
                    return Hint::Nothing;
                }
                return Hint::Start { missing: rest.split('.').count(), path, steps: steps.into_iter().collect() };
            };
            corrections += 1;
            path = corrected;
            rest = after;
        }
        if corrections > 0 {
            return Hint::Near { corrections, path };
        }
        let has_cell = |word: &Annotated<'_>| {
            let value = word.get(wanted).ok().flatten();
            !Cells::of(&value).get(WHOLE).is_empty()
        };
        let steps = if self.words.iter().any(has_cell) { StepSet::default() } else { self.steps_after(&path) };
        Hint::Exists { steps: steps.into_iter().collect() }
    }

    /// The path that was probably meant by `step` after `path`: it is misspelled, or up to three steps before
    /// it have been left out, as in `Case` for `msd.Case` and `in.sex` for `in.u.who.sex`.
    fn corrected(&mut self, path: &str, steps: &StepSet, step: &str) -> Option<String> {
        const MOST_SKIPPED: usize = 3;
        const MOST_TRIED: usize = 300;
        if let Some(near) = nearest(step, steps.iter().map(String::as_str)) {
            return Some(joined(path, near));
        }
        let mut level: Vec<String> = steps.iter().map(|skipped| joined(path, skipped)).collect();
        for _ in 0..MOST_SKIPPED {
            let mut next_level = Vec::new();
            for longer in level.iter().take(MOST_TRIED) {
                let steps = self.steps_after(longer);
                if let Some(same) = steps.iter().find(|known| known.eq_ignore_ascii_case(step)) {
                    return Some(joined(longer, same));
                }
                next_level.extend(steps.iter().map(|skipped| joined(longer, skipped)));
            }
            level = next_level;
        }
        None
    }
}
