#[derive(tei_fs::FeatureStructure)]
struct Renamed {
    #[serde(rename = "x")]
    lemma: String,
}

fn main() {}
