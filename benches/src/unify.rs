//! Unification of grammar-sized structures.

use std::collections::HashMap;
use std::io::Write;
use std::process::{Command, Stdio};

use tei_fs::{Value, ValueRef};
use treebender::NodeRef;

use crate::measure::{ROUNDS, Ratio, race, race_of_times, row, time};

pub const PAIRS: usize = 2000;
const PARTS: usize = 8;

/// Eight parts of three to five atoms each. Five of them also hold one of five shared parts.
struct Sketch {
    parts: Vec<Vec<(String, String)>>,
    shared: Vec<Vec<(String, String)>>,
}

impl Sketch {
    fn new(random: &mut fastrand::Rng, clashes: bool) -> Self {
        let mut atoms = |count: usize| -> Vec<(String, String)> {
            (0..6)
                .map(|index| (format!("feat{index}"), format!("val{index}")))
                .filter(|_| random.usize(..6) < count)
                .chain([("cat".into(), "np".into())])
                .collect()
        };
        let mut sketch =
            Self { parts: (0..PARTS).map(|_| atoms(2)).collect(), shared: (0..5).map(|_| atoms(1)).collect() };
        if clashes {
            sketch.parts[random.usize(..PARTS)].last_mut().unwrap().1 = "vp".into();
        }
        sketch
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

fn sketches(count: usize) -> Vec<[Sketch; 2]> {
    let mut random = fastrand::Rng::with_seed(24610);
    (0..count).map(|index| [Sketch::new(&mut random, false), Sketch::new(&mut random, index % 2 == 1)]).collect()
}

pub fn pairs(count: usize) -> Vec<[Value; 2]> {
    sketches(count).iter().map(|pair| pair.each_ref().map(Sketch::value)).collect()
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

fn by_nltk(sketches: &[[Sketch; 2]]) -> Option<(f64, Vec<String>)> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/nltk_unify.py");
    let mut python = Command::new("python3").arg(script).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().ok()?;
    let lines: String = sketches
        .iter()
        .flatten()
        .map(|sketch| sketch.text("=", |label| format!("({label})"), |label| format!("->({label})")) + "\n")
        .collect();
    python.stdin.take()?.write_all(lines.as_bytes()).ok()?;
    let output = String::from_utf8(python.wait_with_output().ok()?.stdout).ok()?;
    let mut lines = output.lines();
    Some((lines.next()?.parse().ok()?, lines.map(str::to_owned).collect()))
}

fn results(pairs: &[[Value; 2]]) -> Vec<String> {
    assert_eq!(successes(pairs), PAIRS / 2);
    pairs.iter().map(|[a, b]| summary(a.unify(b).ok().map(|result| leaves(result.view(), "")))).collect()
}

pub fn beside_treebender() {
    let pairs = pairs(PAIRS);
    let nodes: Vec<[NodeRef; 2]> = sketches(PAIRS).iter().map(|pair| pair.each_ref().map(Sketch::node)).collect();
    let flat = |node: NodeRef| HashMap::from(node).into_iter().map(|(path, atom)| format!("{path}={atom}")).collect();
    assert!(nodes.iter().map(|pair| summary(by_treebender(pair).map(flat))).eq(results(&pairs)));
    let times = race(ROUNDS, || successes(&pairs), || nodes.iter().filter_map(by_treebender).count());
    row("unify 2,000 pairs", "treebender, with copies of its inputs", times, Ratio::AsFast);
}

pub fn beside_nltk() {
    let sketches = sketches(PAIRS);
    let pairs = pairs(PAIRS);
    assert!(by_nltk(&sketches).expect("NLTK runs").1 == results(&pairs));
    // The script too gives the best of three.
    let ours = || (0..3).map(|_| time(|| successes(&pairs))).fold(f64::MAX, f64::min);
    row(
        "unify 2,000 pairs",
        "NLTK's `featstruct`",
        race_of_times(5, ours, || by_nltk(&sketches).unwrap().0),
        Ratio::AsFast,
    );
}
