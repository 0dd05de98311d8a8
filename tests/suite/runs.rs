//! Work on a whole corpus: its order, its messages, stopping it, and splitting it into shares.

use std::num::NonZeroUsize;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, mpsc};
use std::task::Poll;
use std::time::Duration;

use proptest::collection::vec;
use tei_fs::corpus::{Corpus, Event, Matches, Query, Run, Sink, Word};
use tei_fs::{Document, Validator};

use crate::support::{check, folder, fsd};

const XI: &str = "xmlns:xi='http://www.w3.org/2001/XInclude'";

fn corpus(files: &[(&str, &str)]) -> (tempfile::TempDir, Corpus) {
    let folder = folder(files);
    let corpus = Corpus::open([folder.path()]).unwrap();
    (folder, corpus)
}

fn jobs(count: usize) -> NonZeroUsize {
    count.try_into().unwrap()
}

fn lines(query: &Query, columns: &[&str]) -> Vec<String> {
    query.rows(columns).unwrap().map(|row| Vec::from_iter(row.unwrap().iter()).join(" ")).collect()
}

/// Each event as its kind, or as the item that it is.
fn shown<T: Send + std::fmt::Debug + 'static>(mut run: Run<T>) -> Vec<String> {
    let mut events = Vec::new();
    while let Poll::Ready(Some(event)) = run.next_event(Duration::MAX) {
        events.push(match event {
            Event::Item(item) => format!("{item:?}").replace('"', ""),
            other => format!("{other:?}").split('(').next().unwrap().to_owned(),
        });
    }
    events
}

#[test]
fn messages_come_as_data_in_the_order_of_the_text() {
    let (_folder, corpus) = corpus(&[
        ("1.xml", "<s><w>a</w> <w ana='#gone'>b</w></s>"),
        ("2.xml", "<s><w>cut"),
        ("3.xml", "<s><w>c<fs><f name='x'><binary value='TRUE'/></f></fs></w></s>"),
    ]);
    for count in [1, 3] {
        let events = shown(corpus.clone().jobs(jobs(count)).query().rows(["text", "nothing"]).unwrap());
        assert_eq!(events, ["[a, ]", "Fault", "[b, ]", "Failure", "[c, ]", "Warning", "Note"]);
    }
}

#[test]
fn a_query_gives_rows_counts_frequencies_and_columns() {
    let (_folder, corpus) = corpus(&[
        ("1.xml", "<s><w pos='A'>wet</w> <w pos='N' n='1'>otter</w> <w pos='A'>old</w> <w pos='N'>eel</w></s>"),
        ("2.xml", "<s><w pos='A' msd='Degree=Pos'>wet</w> <w pos='N'>eel</w> <w pos='A'>dry</w></s>"),
    ]);
    let pairs = corpus.query().pattern("<[pos: A], [pos: N]>".parse().unwrap());
    assert_eq!(lines(&pairs, &["text", "msd.Degree"]), ["wet ", "old ", "wet Pos"]);
    assert_eq!(shown(pairs.count()), ["3"]);
    assert_eq!(shown(pairs.frequencies(["text"]).unwrap()), ["([wet], 2)", "([old], 1)"]);
    assert_eq!(shown(pairs.columns()), ["file", "sentence", "id", "text", "pos", "msd.Degree"]);
    assert_eq!(shown(corpus.query().columns())[4..], ["pos", "n", "msd.Degree"]);
}

#[test]
fn a_match_has_the_words_around_it() {
    let (_folder, corpus) = corpus(&[("1.xml", "<s><w>a</w> <w>b</w> <w>c</w> <w>d</w> <w>b</w> <w>e</w></s>")]);
    let query = corpus.query().pattern("<[text: b], []>".parse().unwrap()).context(2);
    let document = corpus.documents().next().unwrap().unwrap();
    let text = |words: &[Word<'_>]| String::from_iter(words.iter().map(Word::text));
    let found: Vec<String> = query
        .matches(&document)
        .map(Result::unwrap)
        .map(|found| [found.left(), found.words(), found.right()].map(text).join("|"))
        .collect();
    assert_eq!(found, ["a|bc|db", "cd|be|"]);
}

#[test]
fn a_match_reaches_past_a_long_note() {
    let note = "<w>n</w> ".repeat(30);
    let (_folder, corpus) = corpus(&[("1.xml", &format!("<s><w>a</w><note>{note}</note> <w>b</w> <w>c</w></s>"))]);
    let query = corpus.query().pattern("<[text: a], [text: b]>".parse().unwrap()).context(1);
    assert_eq!(lines(&query, &["text"]), ["a"]);
    let document = corpus.documents().next().unwrap().unwrap();
    let found = query.matches(&document).next().unwrap().unwrap();
    assert_eq!(Vec::from_iter(found.words().iter().chain(found.right()).map(Word::text)), ["a", "b", "c"]);
}

#[test]
fn a_search_that_finds_nothing_gives_way_and_says_why() {
    let (_folder, corpus) = corpus(&[("1.xml", &format!("<s>{}</s>", "<w pos='noun'>a</w>".repeat(5000)))]);
    let query = corpus.query().pattern("[pos: nuon]".parse().unwrap());
    assert!(query.matches(&corpus.documents().next().unwrap().unwrap()).next_event().is_pending());
    let mut count = query.count();
    assert_eq!(count.by_ref().map(Result::unwrap).collect::<Vec<_>>(), [0]);
    assert!(count.warnings()[0].message().contains("did you mean `noun`"), "{count:?}");
}

#[test]
fn a_fault_in_a_library_is_given_once() {
    let text = "<s><w ana='tags.lib#t'>a</w></s>";
    let (_folder, corpus) =
        corpus(&[("1.xml", text), ("2.xml", text), ("tags.lib", "<fvLib><fs xml:id='t' type='unknown'/></fvLib>")]);
    let validator = Validator::new().fsd(fsd("<fsDecl type='known'/>"));
    assert_eq!(corpus.check(&validator).filter(Result::is_err).count(), 1);
}

#[test]
fn a_run_stays_near_its_reader_and_stops_when_it_is_dropped() {
    let (_folder, corpus) = corpus(&[("1.xml", "<p/>"), ("2.xml", "<p/>")]);
    for count in [1, 2] {
        let pushed = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&pushed);
        let (is_working, ends) = mpsc::channel::<()>();
        let mut run = corpus.clone().jobs(jobs(count)).run(move || {
            let counter = Arc::clone(&counter);
            let _held_until_the_run_ends = &is_working;
            move |_: &Document, sink: &mut Sink<'_, ()>| {
                // This would go on for ever.
                while sink.goes_on() {
                    sink.push(());
                    counter.fetch_add(1, SeqCst);
                }
                Ok(())
            }
        });
        assert!(run.next().is_some());
        std::thread::sleep(Duration::from_millis(100));
        assert!(pushed.load(SeqCst) < 100_000);
        drop(run);
        assert_eq!(ends.recv_timeout(Duration::from_secs(60)), Err(mpsc::RecvTimeoutError::Disconnected));
    }
}

#[test]
fn a_second_thread_for_one_file_gets_each_word_in_order() {
    let numbers = Vec::from_iter((0..10_000).map(|number| number.to_string()));
    let xml = format!("<p><w>{}</w></p>", numbers.join("</w> <w>"));
    let (_folder, corpus) = corpus(&[("text.xml", &xml)]);
    for count in [1, 2] {
        let run = corpus.clone().jobs(jobs(count)).query().run(None, || {
            |matches: &mut Matches<'_>, sink: &mut Sink<'_, (String, bool)>| {
                let finder = std::thread::current().id();
                matches.each_word_in_relay(sink, |word, sink| {
                    sink.push((word.text().to_owned(), std::thread::current().id() != finder));
                })
            }
        });
        let expected = numbers.iter().map(|number| (number.clone(), count == 2));
        assert!(run.map(Result::unwrap).eq(expected));
    }
}

#[test]
#[should_panic(expected = "the worker's own panic")]
fn a_panic_in_a_worker_reaches_the_reader() {
    let (_folder, corpus) = corpus(&[("1.xml", "<p/>"), ("2.xml", "<p/>")]);
    let worker = |_: &Document, _: &mut Sink<'_, ()>| panic!("the worker's own panic");
    shown(corpus.jobs(jobs(2)).run(move || worker));
}

/// For each input, the number of words in each of its parts. An input with none is a plain text.
fn nested_files(inputs: &[Vec<usize>]) -> Vec<(String, String)> {
    let mut files = Vec::new();
    for (input, parts) in inputs.iter().enumerate() {
        let mut content = format!("<s><w>{input}</w></s>");
        for (part, &length) in parts.iter().enumerate() {
            let words: String = (0..length).map(|word| format!("<w ana='#t'>{input}.{part}.{word}</w>")).collect();
            files.push((format!("parts/{input}.{part}.xml"), format!("<TEI><s>{words}</s></TEI>")));
            content += &format!("<xi:include href='parts/{input}.{part}.xml'/><s><w>after{part}</w></s>");
        }
        let header = format!("<teiHeader><fs xml:id='t'><f name='root'>{input}</f></fs></teiHeader>");
        files.push((format!("{input}.xml"), format!("<teiCorpus {XI}>{header}{content}</teiCorpus>")));
    }
    files
}

#[test]
fn shares_have_each_word_once_and_can_be_opened_again() {
    check(40, (vec(vec(0..30_usize, 0..5), 1..4), 1..7_usize), |(inputs, count)| {
        let files = nested_files(&inputs);
        let (_folder, whole) = corpus(&Vec::from_iter(files.iter().map(|(name, text)| (name.as_str(), text.as_str()))));
        let words = |corpus: &Corpus| lines(&corpus.query(), &["text", "root"]);
        let shares = whole.split(jobs(count)).unwrap();
        assert!(shares.len() <= count);
        assert_eq!(Vec::from_iter(shares.iter().flat_map(words)), words(&whole));
        for share in shares {
            let reopened = Corpus::open(share.files().map(Result::unwrap)).unwrap().within(share.bounds());
            assert_eq!(words(&reopened), words(&share));
            assert_eq!(Vec::from_iter(share.split(jobs(2)).unwrap().iter().flat_map(words)), words(&share));
        }
    });
}

#[test]
fn equal_parts_are_shared_out_equally() {
    let files = nested_files(&[vec![5; 6]]);
    let (_folder, whole) = corpus(&Vec::from_iter(files.iter().map(|(name, text)| (name.as_str(), text.as_str()))));
    let count = |share: &Corpus| share.query().count().next().unwrap().unwrap();
    assert_eq!(Vec::from_iter(whole.split(jobs(3)).unwrap().iter().map(count)), [13, 12, 12]);
    assert!(Corpus::open(["-"]).unwrap().split(jobs(2)).is_err());
}
