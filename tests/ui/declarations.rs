// trybuild compiles this in `target/tests/trybuild/tei-fs`.
tei_fs::include_fsd!("missing.xml");
tei_fs::include_fsd!("../../../../tests/ui/bad_xml.xml");
tei_fs::include_fsd!("../../../../tests/ui/unknown_base.xml");
tei_fs::include_fsd!("../../../../tests/data/agreement.xml", rename(Nothing = Other));
tei_fs::include_fsd!("../../../../tests/data/agreement.xml", unspecified);

fn main() {}
