use tei_fs::FeatureStructure;

#[derive(FeatureStructure)]
enum Number {
    Sg,
}

#[derive(FeatureStructure)]
struct NoDefault {
    #[fs(default)]
    number: Number,
}

#[derive(FeatureStructure)]
struct FlattenedEnum {
    #[fs(flatten)]
    number: Number,
}

fn main() {}
