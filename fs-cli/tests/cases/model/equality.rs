//! Equality but for the order of features, the names of labels, and the order in alternations, sets and bags.

use super::{Graph, Value};

impl PartialEq for Graph {
    fn eq(&self, other: &Self) -> bool {
        let goals = vec![Goal::Same(&self.root, &other.root)];
        Search { left: self, right: other, goals, paired_labels: Vec::new() }.succeeds()
    }
}

impl Graph {
    /// Looks through labels that stand at only one place, since those share nothing.
    fn without_idle_labels<'a>(&'a self, mut value: &'a Value) -> &'a Value {
        while let Value::Label(name) = value
            && self.labels[name].uses == 1
        {
            value = &self.labels[name].value;
        }
        value
    }
}

/// What remains to be shown. It is cloned at each choice, since a choice pairs labels for all that follows.
#[derive(Clone)]
struct Search<'a> {
    left: &'a Graph,
    right: &'a Graph,
    goals: Vec<Goal<'a>>,
    paired_labels: Vec<(&'a str, &'a str)>,
}

#[derive(Clone)]
enum Goal<'a> {
    Same(&'a Value, &'a Value),
    SameInAnyOrder(&'a [Value], Vec<&'a Value>),
}

impl<'a> Search<'a> {
    fn succeeds(mut self) -> bool {
        while let Some(goal) = self.goals.pop() {
            match goal {
                Goal::Same(left, right) => {
                    if !self.compare(left, right) {
                        return false;
                    }
                }
                Goal::SameInAnyOrder([], _) => {}
                Goal::SameInAnyOrder([first, rest @ ..], candidates) => {
                    return (0..candidates.len()).any(|index| {
                        let mut others = candidates.clone();
                        let chosen = others.remove(index);
                        let mut branch = self.clone();
                        branch.goals.extend([Goal::SameInAnyOrder(rest, others), Goal::Same(first, chosen)]);
                        branch.succeeds()
                    });
                }
            }
        }
        true
    }

    /// Whether the two agree at the top. What they hold becomes further goals.
    fn compare(&mut self, left: &'a Value, right: &'a Value) -> bool {
        match (self.left.without_idle_labels(left), self.right.without_idle_labels(right)) {
            (Value::Label(left), Value::Label(right)) => self.pair_labels(left, right),
            (
                Value::Structure { type_name, features },
                Value::Structure { type_name: right_type, features: right_features },
            ) => type_name == right_type && self.compare_features(features, right_features),
            (Value::Collection { org, members }, Value::Collection { org: right_org, members: right_members })
                if org != "list" =>
            {
                org == right_org && self.compare_in_any_order(members, right_members)
            }
            (Value::Collection { org, members }, Value::Collection { org: right_org, members: right_members })
            | (Value::Merge { org, members }, Value::Merge { org: right_org, members: right_members }) => {
                org == right_org && self.compare_in_order(members, right_members)
            }
            (Value::Alternation(left), Value::Alternation(right)) => self.compare_in_any_order(left, right),
            (Value::Not(left), Value::Not(right)) => self.compare(left, right),
            (left, right) => left == right,
        }
    }

    fn pair_labels(&mut self, left: &'a str, right: &'a str) -> bool {
        if let Some(&pair) = self.paired_labels.iter().find(|pair| pair.0 == left || pair.1 == right) {
            return pair == (left, right);
        }
        self.paired_labels.push((left, right));
        self.goals.push(Goal::Same(&self.left.labels[left].value, &self.right.labels[right].value));
        true
    }

    fn compare_features(&mut self, left: &'a [(String, Value)], right: &'a [(String, Value)]) -> bool {
        for (name, value) in left {
            let Some((_, partner)) = right.iter().find(|(other, _)| other == name) else { return false };
            self.goals.push(Goal::Same(value, partner));
        }
        left.len() == right.len()
    }

    fn compare_in_order(&mut self, left: &'a [Value], right: &'a [Value]) -> bool {
        self.goals.extend(left.iter().zip(right).map(|(left, right)| Goal::Same(left, right)));
        left.len() == right.len()
    }

    fn compare_in_any_order(&mut self, left: &'a [Value], right: &'a [Value]) -> bool {
        self.goals.push(Goal::SameInAnyOrder(left, right.iter().collect()));
        left.len() == right.len()
    }
}

#[test]
fn only_order_and_the_names_of_labels_are_free() {
    let equal = [
        ("[a: x, b: y | z]", "[b: z | y, a: x]"),
        ("[a: #1 x, b: #1]", "[a: #2, b: #2 x]"),
        ("[a: #1 x]", "[a: x]"),
        ("[s: {#1, #2}, a: #1, b: #2]", "[a: #1, b: #2, s: {#2, #1}]"),
        ("#1 [next: #1]", "#2 [next: #2]"),
        ("1.5e1..61/2", "15..30.5"),
    ];
    for (left, right) in equal {
        assert_eq!(Graph::from_notation(left), Graph::from_notation(right));
    }
    let different = [
        ("x", "\"x\""),
        ("x", "`x`"),
        ("~x", "~y"),
        ("t[]", "[]"),
        ("[a: _]", "[]"),
        ("<x, y>", "<y, x>"),
        ("<x>", "<x, x>"),
        ("{x}", "{|x|}"),
        ("{|x, x, y|}", "{|x, y, y|}"),
        ("merge{x, y}", "merge{y, x}"),
        ("1..3", "int(1..3)"),
        ("9007199254740993", "9007199254740992"),
        ("[a: #1 x, b: #1]", "[a: x, b: x]"),
        ("<#1, #2, #1, #2>", "<#1, #2, #2, #1>"),
    ];
    for (left, right) in different {
        assert_ne!(Graph::from_notation(left), Graph::from_notation(right));
        assert_ne!(Graph::from_notation(right), Graph::from_notation(left));
    }
}
