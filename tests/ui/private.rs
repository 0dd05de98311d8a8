tei_fs::include_fsd!("agreement.xml");

fn main() {
    let mut person = AgreementPerson::MIN;
    person.0 = 4;
}
