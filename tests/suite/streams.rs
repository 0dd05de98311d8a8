//! `Reader` and `Writer`.

use std::io::Read;

use tei_fs::{Document, Reader, Value, Writer};

use crate::reading::SAMPLE;
use crate::support::{markup, v};

struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

#[test]
fn input_may_be_cut_at_any_byte() {
    let xml = SAMPLE.replace(" feats=\"#noun\"", "").replace('\n', "\r\n").replace("</fs>", "</fs>\u{FEFF}<fs>x</fs>");
    let show = |item: tei_fs::Result<Value>| format!("{item:?}");
    let whole: Vec<_> = Document::parse(&xml).unwrap().structures().map(show).collect();
    assert_eq!(Reader::new(Trickle(xml.as_bytes())).map(show).collect::<Vec<_>>(), whole);
    assert_eq!(whole.len(), 2);
}

#[test]
fn pointers_reach_the_structure_and_libraries_passed_or_given() {
    let xml = markup(
        "<TEI><fLib><f xml:id='a' name='a'>«1»</f></fLib>
         <fs feats='#a #given'><f name='b' fVal='#own'/><f name='c'><symbol xml:id='own' value='x'/></f></fs>
         <fs feats='#later'/><fLib><f xml:id='later' name='z'/></fLib></TEI>",
    );
    let library = Document::parse("<fLib><f xml:id='given' name='g'/></fLib>").unwrap();
    let read: Vec<_> = Reader::new(xml.as_bytes()).with_library(library).collect();
    assert_eq!(read[0].as_ref().unwrap(), &v("[a: 1, g: _, b: x, c: x]"));
    assert!(read[1].as_ref().unwrap_err().message().contains("`Document`"));
}

#[test]
fn a_writers_library_reads_back_and_a_failure_leaves_no_trace() {
    let mut writer = Writer::pretty(Vec::new()).strict(true);
    let values = [v("[a: #1 x, b: #1]"), v("t[]")];
    writer.write(&values[0]).unwrap();
    assert!(writer.write(&v("[a: 'two words']")).is_err() && writer.write(&3).is_err());
    writer.write(&values[1]).unwrap();
    assert_eq!(Reader::new(&writer.finish().unwrap()[..]).map(Result::unwrap).collect::<Vec<_>>(), values);
}

#[test]
fn a_reader_can_cross_threads_and_catch_unwind() {
    let reader = Reader::new(&b"<fs/>"[..]);
    assert!(std::panic::catch_unwind(|| reader.warnings().is_empty()).unwrap());
    assert_eq!(std::thread::spawn(|| std::panic::catch_unwind(|| reader.count()).unwrap()).join().unwrap(), 1);
}
