import pytest
import tei_fs
from tei_fs import Document

EDITION = "<TEI><text><body><p>Žába 🐸 <hi>s</hi>káče</p></body></text></TEI>"


def test_offsets_count_characters():
    document = Document.parse(EDITION)
    [passage] = document.passages()
    handles = [document.mark(passage, "w", start, end) for start, end in [(7, 12), (0, 4), (5, 6)]]
    assert "<p><w>Žába</w> <w>🐸</w> <w><hi>s</hi>káče</w></p>" in str(document)
    assert document.word(tei_fs.Handle(str(handles[0]))).text == "skáče"
    for word in document.words():
        document.unmark(word)
    assert str(document) == EDITION


@pytest.mark.parametrize(("start", "end"), [(0, 13), (-1, 2), (3, 3), (4, 2)])
def test_a_bad_range_changes_nothing(start, end):
    document = Document.parse(EDITION)
    with pytest.raises(tei_fs.DataError):
        document.mark(next(document.passages()), "w", start, end)
    assert str(document) == EDITION


def test_a_new_document_is_annotated_and_saved(data):
    document = Document.new("Birds")
    herons, wait, _ = document.add_sentence(["Herons", "wait", "."])
    document.annotate(herons, {"@type": "word", "pos": "noun"})
    document.annotate_all(wait, [tei_fs.Value.parse("word[pos: verb]"), {"@type": "word", "pos": "noun"}])
    document.set_fsd(tei_fs.Fsd("tags.xml"))
    document.save_as("new.xml")
    corpus = tei_fs.Corpus("new.xml")
    assert [word.get("pos") for word in corpus.words()] == ["noun", "verb|noun", None]
    assert corpus.check() == []
    assert "word" in Document.open("new.xml").fsd()


def test_words_stay_as_they_were_listed(data):
    document = Document.open("text.xml")
    words = list(document.words())
    document.annotate("s1.1", {"pos": "article"})
    assert (words[0]["pos"], document.word(words[0])["pos"]) == ("det", "article")


def test_replace_reaches_each_word_with_that_tag(data):
    document = Document.open("text.xml")
    document.replace("det", {**document.get("det"), "pos": "article"})
    assert [word.text for word in document.words() if word.get("pos") == "article"] == ["The", "the"]


def test_a_word_of_another_document_is_refused(data):
    with pytest.raises(tei_fs.Error):
        Document.open("msd.xml").annotate(next(Document.open("text.xml").words()), {"pos": "noun"})


def test_one_thing_in_place_of_a_list_is_refused():
    document = Document.new("Birds")
    with pytest.raises(TypeError, match="list of words"):
        document.add_sentence("Herons wait")
    with pytest.raises(TypeError, match="list of analyses"):
        document.annotate_all("w1", {"pos": "noun"})
    with pytest.raises(TypeError, match="libary"):
        Document.new("Birds", libary="tags.xml")
