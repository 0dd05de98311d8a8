use tei_fs::FeatureStructure;

#[derive(FeatureStructure)]
struct UnquotedDefault {
    #[fs(default = "unknown")]
    lemma: String,
}

#[derive(FeatureStructure)]
struct UnquotedWords {
    #[fs(default = "not known")]
    lemma: String,
}

#[derive(FeatureStructure)]
struct DefaultOfAnotherKind {
    #[fs(default = Vec::new())]
    forms: Vec<String>,
}

#[derive(FeatureStructure)]
struct Agreement {
    num: u8,
}

#[derive(FeatureStructure)]
struct FlattenedTwice {
    num: u8,
    #[fs(flatten)]
    agr: Agreement,
}

#[derive(FeatureStructure)]
#[fs(cond("[nmu: 1]", "[num: 1]"))]
struct UnknownBesideFlattened {
    #[fs(flatten)]
    agr: Agreement,
}

#[derive(FeatureStructure)]
struct FlattenedWithName {
    #[fs(flatten, name = "a")]
    agr: Agreement,
}

#[derive(FeatureStructure)]
struct StructureAsAttribute {
    #[fs(attribute = "n")]
    agr: Agreement,
}

#[derive(FeatureStructure)]
struct TypeAsAttribute {
    #[fs(attribute = "type")]
    kind: String,
}

#[derive(FeatureStructure)]
struct BadAttributeName {
    #[fs(attribute = "@n")]
    n: String,
}

#[derive(FeatureStructure)]
struct AttributeWithoutName {
    #[fs(attribute)]
    n: String,
}

#[derive(FeatureStructure)]
struct AttributeTwice {
    #[fs(id)]
    id: String,
    #[fs(attribute = "xml:id")]
    again: String,
}

tei_fs::include_fsd!([]);

fn main() {}
