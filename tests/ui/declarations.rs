tei_fs::include_fsd!("missing.xml");
tei_fs::include_fsd!("bad_xml.xml");
tei_fs::include_fsd!("unknown_base.xml");
tei_fs::include_fsd!("agreement.xml", rename(Nothing = Other));
tei_fs::include_fsd!("agreement.xml", unspecified);

fn main() {}
