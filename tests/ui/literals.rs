fn main() {
    let lemma = "dog";
    tei_fs::fs!("noun[num: sg");
    tei_fs::fs!("noun[lemma: $lema]");
    tei_fs::fs!("[a: #1 $lemma, b: #1 x]");
    tei_fs::fs!("[a: $crate]");
}
