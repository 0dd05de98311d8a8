use tei_fs::FeatureStructure;

#[derive(FeatureStructure)]
struct DefaultOutsideRange {
    #[fs(range = "int(1..3)", default = "4")]
    person: u8,
}

#[derive(FeatureStructure)]
enum Number {
    Sg,
}

#[derive(FeatureStructure)]
struct DefaultOutsideEnum {
    #[fs(default = "Du")]
    number: Number,
}

#[derive(FeatureStructure)]
#[fs(cond("[a: +", "[a: +]"))]
struct BadNotation {
    a: bool,
}

#[derive(FeatureStructure)]
#[fs(cond("[invv: +]", "[inv: +]"))]
struct UnknownFeatureInRule {
    inv: bool,
}

fn main() {}
