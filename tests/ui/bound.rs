use tei_fs::FeatureStructure;

#[derive(FeatureStructure)]
#[fs(fsd = "agreement.xml", type = "agreement")]
struct UnknownFeature {
    preson: u8,
}

#[derive(FeatureStructure)]
#[fs(fsd = "agreement.xml", type = "agreement")]
struct WrongKind {
    person: String,
}

#[derive(FeatureStructure)]
#[fs(fsd = "grammar.xml", type = "noun")]
struct MissingObligatory {}

fn main() {}
