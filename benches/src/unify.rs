//! Unification of grammar-sized structures.

use std::collections::HashMap;
use std::io::Write;
use std::process::{Command, Stdio};

use tei_fs::{Value, ValueRef};
use treebender::NodeRef;

use crate::measure::{ROUNDS, Ratio, race, race_of_times, row, time};

pub const PAIRS: usize = 2000;
const PARTS: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Workload {
    HalfClash,
    AllSucceed,
}

/// Eight parts of three to five atoms each. Five of them also hold one of five shared parts.
struct Sketch {
    parts: Vec<Vec<(String, String)>>,
    shared: Vec<Vec<(String, String)>>,
}

impl Sketch {
    fn new(random: &mut fastrand::Rng) -> Self {
        let mut atoms = |count: usize| -> Vec<(String, String)> {
            (0..6)
                .map(|index| (format!("feat{index}"), format!("val{index}")))
                .filter(|_| random.usize(..6) < count)
                .chain([("cat".into(), "np".into())])
                .collect()
        };
        Self { parts: (0..PARTS).map(|_| atoms(2)).collect(), shared: (0..5).map(|_| atoms(1)).collect() }
    }

    /// Changes the category of one part, so that the sketch clashes with every unchanged one.
    fn make_clash(&mut self, random: &mut fastrand::Rng) {
        self.parts[random.usize(..PARTS)].last_mut().unwrap().1 = "vp".into();
    }

    /// In our notation or NLTK's, which differ in three signs.
    fn text(&self, is: &str, define: impl Fn(usize) -> String, refer: impl Fn(usize) -> String) -> String {
        let atoms = |atoms: &[(String, String)]| {
            atoms.iter().map(|(name, value)| format!("{name}{is}'{value}'")).collect::<Vec<_>>().join(", ")
        };
        let shared = self
            .shared
            .iter()
            .enumerate()
            .map(|(index, part)| format!("agr{index}{is}{}[{}]", define(index + 1), atoms(part)));
        let parts = self.parts.iter().enumerate().map(|(index, part)| {
            format!(
                "part{index}{is}[{}{}]",
                atoms(part),
                if index < self.shared.len() { format!(", agr{}", refer(index + 1)) } else { String::new() }
            )
        });
        format!("[{}]", shared.chain(parts).collect::<Vec<_>>().join(", "))
    }

    fn value(&self) -> Value {
        self.text(": ", |label| format!("#{label} "), |label| format!(": #{label}")).parse().unwrap()
    }

    fn node(&self) -> NodeRef {
        let node = |atoms: &[(String, String)], shared: Option<&NodeRef>| {
            let atoms = atoms.iter().map(|(name, value)| (name.clone(), NodeRef::new_str(value.clone())));
            NodeRef::new_with_edges(atoms.chain(shared.map(|shared| ("agr".into(), shared.clone())))).unwrap()
        };
        let shared: Vec<NodeRef> = self.shared.iter().map(|part| node(part, None)).collect();
        let parts =
            self.parts.iter().enumerate().map(|(index, part)| (format!("part{index}"), node(part, shared.get(index))));
        NodeRef::new_with_edges(
            parts.chain(shared.iter().enumerate().map(|(index, part)| (format!("agr{index}"), part.clone()))),
        )
        .unwrap()
    }
}

fn sketches(count: usize, workload: Workload) -> Vec<[Sketch; 2]> {
    let mut random = fastrand::Rng::with_seed(24610);
    let mut pairs = Vec::new();
    for index in 0..count {
        let first = Sketch::new(&mut random);
        let mut second = Sketch::new(&mut random);
        if workload == Workload::HalfClash && index % 2 == 1 {
            second.make_clash(&mut random);
        }
        pairs.push([first, second]);
    }
    pairs
}

fn values(sketches: &[[Sketch; 2]]) -> Vec<[Value; 2]> {
    sketches.iter().map(|pair| pair.each_ref().map(Sketch::value)).collect()
}

/// Pairs of which every second one clashes.
pub fn pairs(count: usize) -> Vec<[Value; 2]> {
    values(&sketches(count, Workload::HalfClash))
}

/// The same pairs in NLTK's notation, one structure to a line.
pub fn pairs_for_nltk(count: usize) -> String {
    nltk_lines(&sketches(count, Workload::HalfClash))
}

fn nltk_lines(sketches: &[[Sketch; 2]]) -> String {
    let line = |sketch: &Sketch| sketch.text("=", |label| format!("({label})"), |label| format!("->({label})")) + "\n";
    sketches.iter().flatten().map(line).collect()
}

pub fn successes(pairs: &[[Value; 2]]) -> usize {
    pairs.iter().filter(|[a, b]| std::hint::black_box(a.unify(b)).is_ok()).count()
}

fn leaves(value: ValueRef<'_>, prefix: &str) -> Vec<String> {
    let leaf = |(name, part): (&str, ValueRef<'_>)| {
        part.as_str()
            .map_or_else(|| leaves(part, &format!("{prefix}{name}.")), |atom| vec![format!("{prefix}{name}={atom}")])
    };
    value.features().flat_map(leaf).collect()
}

fn summary(leaves: Option<Vec<String>>) -> String {
    leaves.map_or("clash".into(), |mut leaves| {
        leaves.sort();
        leaves.join(" ")
    })
}

fn by_treebender([a, b]: &[NodeRef; 2]) -> Option<NodeRef> {
    let result = a.deep_clone();
    NodeRef::unify(result.clone(), b.deep_clone()).ok().map(|()| result)
}

/// The best time that NLTK took, and its results.
fn by_nltk(lines: &str) -> Option<(f64, Vec<String>)> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/nltk_unify.py");
    let mut python = Command::new("python3").arg(script).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().ok()?;
    python.stdin.take()?.write_all(lines.as_bytes()).ok()?;
    let output = String::from_utf8(python.wait_with_output().ok()?.stdout).ok()?;
    let mut lines = output.lines();
    Some((lines.next()?.parse().ok()?, lines.map(str::to_owned).collect()))
}

fn results(pairs: &[[Value; 2]]) -> Vec<String> {
    pairs.iter().map(|[a, b]| summary(a.unify(b).ok().map(|result| leaves(result.view(), "")))).collect()
}

pub fn beside_treebender() {
    let pairs = pairs(PAIRS);
    let nodes: Vec<[NodeRef; 2]> =
        sketches(PAIRS, Workload::HalfClash).iter().map(|pair| pair.each_ref().map(Sketch::node)).collect();
    assert_eq!(successes(&pairs), PAIRS / 2);
    let flat = |node: NodeRef| HashMap::from(node).into_iter().map(|(path, atom)| format!("{path}={atom}")).collect();
    assert!(nodes.iter().map(|pair| summary(by_treebender(pair).map(flat))).eq(results(&pairs)));
    let times = race(ROUNDS, || successes(&pairs), || nodes.iter().filter_map(by_treebender).count());
    row("unify 2,000 pairs, half of which clash", "treebender, with copies of its inputs", times, Ratio::AsFast);
}

pub fn beside_nltk() {
    let pairs = pairs(PAIRS);
    assert_eq!(successes(&pairs), PAIRS / 2);
    race_with_nltk("unify 2,000 pairs, half of which clash", &pairs, &pairs_for_nltk(PAIRS));
}

pub fn successes_beside_nltk() {
    let sketches = sketches(PAIRS, Workload::AllSucceed);
    let pairs = values(&sketches);
    assert_eq!(successes(&pairs), PAIRS);
    race_with_nltk("unify 2,000 pairs, none of which clash", &pairs, &nltk_lines(&sketches));
}

fn race_with_nltk(job: &str, pairs: &[[Value; 2]], lines: &str) {
    assert!(by_nltk(lines).expect("NLTK runs").1 == results(pairs));
    // The script gives the best of three passes, which take two seconds. Three of ours could all fall in one
    // slow spell of the machine.
    let ours = || (0..30).map(|_| time(|| successes(pairs))).fold(f64::MAX, f64::min);
    row(job, "NLTK's `featstruct`", race_of_times(5, ours, || by_nltk(lines).unwrap().0), Ratio::AsFast);
}
