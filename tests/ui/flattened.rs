use tei_fs::FeatureStructure;

#[derive(FeatureStructure)]
struct Inner {
    #[fs(attribute = "n")]
    n: String,
    #[fs(id)]
    id: String,
}

#[derive(FeatureStructure)]
struct Middle {
    #[fs(flatten)]
    inner: Inner,
}

#[derive(FeatureStructure)]
struct Numbered {
    #[fs(attribute = "n")]
    n: String,
    #[fs(flatten)]
    inner: Inner,
}

#[derive(FeatureStructure)]
enum Named {
    Only {
        #[fs(attribute = "xml:id")]
        name: String,
        #[fs(flatten)]
        middle: Middle,
    },
}

fn main() {}
