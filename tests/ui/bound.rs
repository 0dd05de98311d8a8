use tei_fs::FeatureStructure;

#[derive(FeatureStructure)]
#[fs(fsd = "../../../../tests/data/agreement.xml", type = "agreement")]
struct UnknownFeature {
    preson: u8,
}

#[derive(FeatureStructure)]
#[fs(fsd = "../../../../tests/data/agreement.xml", type = "agreement")]
struct WrongKind {
    person: String,
}

#[derive(FeatureStructure)]
#[fs(fsd = "../../../../tests/data/grammar.xml", type = "noun")]
struct MissingObligatory {}

fn main() {}
