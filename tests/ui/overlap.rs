#![deny(deprecated)]

#[derive(tei_fs::FeatureStructure)]
enum Person {
    Small(u8),
    Large(u32),
}

#[derive(tei_fs::FeatureStructure)]
#[fs(fsd = "agreement.xml", type = "agreement")]
struct Agreement {
    person: Person,
}

fn main() {}
