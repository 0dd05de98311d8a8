//! Completion decides simple cases of subsumption and unification by itself. These tie it to the logic.

use tei_fs::Fs;

use crate::support::{check_valid, fsd, notation, parsed, unified, v};

const ATOMS: &[&str] = &["_", "a", "b", "a", "a | b", "\"a\"", "+", "2", "1..3", "int(2..5)", "[]", "`a`"];

/// A rule, in a type whose features take any value and may hold the types `t` and `u`.
fn declared(when: &Fs, then: &Fs) -> tei_fs::Fsd {
    let features = ["p", "q", "r", "x", "fired"].map(|name| format!("<fDecl name='{name}'/>")).concat();
    let [when, then] = [when, then].map(|side| tei_fs::to_string(side).unwrap());
    let rule = format!("<fsConstraints><cond>{when}<then/>{then}</cond></fsConstraints>");
    fsd(&format!(
        "<fsDecl type='t'>{features}</fsDecl><fsDecl type='u'>{features}</fsDecl><fsDecl type='top'>{features}{rule}</fsDecl>"
    ))
}

fn values() -> impl proptest::strategy::Strategy<Value = tei_fs::Value> {
    use proptest::strategy::Strategy;
    // Bare text outside a feature cannot be written into a declaration.
    parsed(notation(ATOMS, &["a", "b", "2"])).prop_filter("it has no markup", |value| {
        let holder = Fs::new().with("x", value);
        tei_fs::from_str::<Fs>(&tei_fs::to_string(&holder).unwrap()).is_ok_and(|read| read == holder)
            && value.unify(&v("_")).is_ok()
    })
}

#[test]
fn a_rule_fires_exactly_when_its_condition_subsumes() {
    check_valid(800, 8, (values(), values()), |(wanted, own)| {
        let fsd = declared(&Fs::new().with("x", &wanted), &Fs::new().with("fired", true));
        let completed = fsd.complete(&Fs::typed("top").with("x", &own)).unwrap();
        let has_fired = completed.alternatives().all(|reading| reading.get("fired").is_some());
        assert_eq!(has_fired, wanted.subsumes(&own).unwrap(), "{wanted} over {own}");
        has_fired
    });
}

#[test]
fn a_rule_adds_exactly_what_unification_does() {
    check_valid(800, 15, (values(), values()), |(demand, own)| {
        let then = Fs::new().with("x", &demand);
        let structure = Fs::typed("top").with("x", &own);
        match (declared(&Fs::new(), &then).complete(&structure), unified(&structure, &then)) {
            (Ok(completed), Some(expected)) => {
                completed.subsumes(&expected).unwrap() && expected.subsumes(&completed).unwrap()
                    || panic!("{completed} is not {expected}")
            }
            (Err(_), None) => false,
            (completed, expected) => panic!("{own} with {demand}: {completed:?} is not {expected:?}"),
        }
    });
}

#[test]
fn a_rule_that_demands_nothing_new_ends() {
    let fsd = declared(&Fs::new(), &"[x: a | _]".parse().unwrap());
    assert_eq!(fsd.complete(&v("top[x: _]")).unwrap(), v("top[x: _]"));
}

#[test]
fn a_chain_of_rules_completes_in_any_order() {
    let rules = (0..60).map(|index| format!("<cond>«[f{index}: +]»<then/>«[f{}: +]»</cond>", index + 1));
    let features =
        String::from_iter((0..=60).map(|index| format!("<fDecl name='f{index}'><vRange><binary/></vRange></fDecl>")));
    for rules in [String::from_iter(rules.clone()), String::from_iter(rules.rev())] {
        let fsd = fsd(&format!("<fsDecl type='t'>{features}<fsConstraints>{rules}</fsConstraints></fsDecl>"));
        assert_eq!(fsd.complete(&v("t[f0: +]")).unwrap().features().len(), 61);
        assert_eq!(fsd.complete(&v("t[f0: +, f50: -]")).unwrap_err().iter().count(), 1);
    }
}

#[test]
fn a_long_range_is_counted_and_the_nearest_is_found() {
    let symbols = Vec::from_iter((0..1000).map(|index| format!("word{}", index * 1111))).join(" | ");
    let fsd = fsd(&format!("<fsDecl type='t'><fDecl name='a'><vRange>«{symbols} | 1»</vRange></fDecl></fsDecl>"));
    let error = fsd.validate(&v("t[a: wrod555500]")).unwrap_err();
    assert_eq!(
        error.message(),
        "wrod555500 is outside the range, which allows 1000 symbols and 1; did you mean `word555500`?"
    );
}
