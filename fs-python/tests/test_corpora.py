import inspect
import os
import pickle
import re
import subprocess
import sys

import pytest
import tei_fs


def texts(words):
    return [word.text for word in words]


def test_there_is_a_keyword_for_each_flag_of_words():
    usage = subprocess.run([sys.executable, "-m", "tei_fs", "words", "--help"], capture_output=True, text=True).stdout
    flags = {flag.replace("-", "_") for flag in re.findall(r"^ +(?:-\w, )?--([\w-]+)", usage, re.MULTILINE)}
    keywords = set(inspect.signature(tei_fs.Corpus).parameters)
    assert flags - keywords == {"columns", "format", "help", "message_format"}


def test_a_document_from_standard_input_is_not_saved_to_a_file(tmp_path):
    program = "import tei_fs; next(iter(tei_fs.Corpus('-').documents())).save()"
    run = subprocess.run(
        [sys.executable, "-c", program], input="<w>a</w>", cwd=tmp_path, capture_output=True, text=True
    )
    assert "comes from no file" in run.stderr
    assert not list(tmp_path.iterdir())


def test_the_command_gives_its_exit_status(data):
    statuses = [
        subprocess.run([sys.executable, "-m", "tei_fs", "find", pattern, "text.xml"], capture_output=True).returncode
        for pattern in ["[pos: noun]", "[pos: none]", "["]
    ]
    assert statuses == [0, 1, 2]


def test_a_word_tells_of_itself(data):
    word = list(tei_fs.Corpus(data / "text.xml").words())[7]
    assert (word.text, word.id, word.element, word.file) == ("fish", "s2.2", "w", str(data / "text.xml"))
    assert ">fish<" in (data / "text.xml").read_text().splitlines()[word.line - 1]
    assert word.analyses == [tei_fs.Value.parse("word[pos: noun, agr: agreement[number: sg | pl]]")]
    assert (word["agr.number"], word["sentence.position"], word.get("tense", "none")) == ("sg|pl", 2, "none")
    assert "lemma" in word
    with pytest.raises(KeyError):
        word["tense"]


def test_a_word_raises_for_a_faulty_analysis_when_asked(write):
    [word] = tei_fs.Corpus(write('<s><w lemma="a" ana="#gone">A</w></s>')).words()
    assert word["lemma"] == "a"
    with pytest.raises(tei_fs.PointerError):
        word.get("pos")


def test_a_match_has_its_context(data):
    [match] = tei_fs.Corpus("text.xml").find("<[pos: adj], [pos: noun]>", context=2)
    assert [texts(match.left), texts(match.words), texts(match.right)] == [
        ["The"],
        ["old", "heron"],
        ["waited", "patiently"],
    ]


def test_a_search_that_finds_nothing_says_why(data):
    with pytest.warns(tei_fs.Note, match="lemma"):
        assert list(tei_fs.Corpus("text.xml").find("[lema: fish]")) == []


@pytest.mark.parametrize(
    ("xml", "keywords", "expected"),
    [
        ("<s><w><choice><sic>teh</sic><corr>the</corr></choice></w></s>", {"reading": "original"}, ["teh"]),
        ("<s><tok>a</tok> <w>b</w> <m>c</m></s>", {"element": ["tok", "m"]}, ["a", "c"]),
        ("<s><w norm='the'>ye</w></s>", {"form": "norm"}, ["the"]),
        ("<s><w ana='#n1'>a</w></s>", {"library": {"": None}}, ["a"]),
    ],
)
@pytest.mark.filterwarnings("ignore::tei_fs.Note")
def test_keywords_reach_the_library(write, xml, keywords, expected):
    assert tei_fs.Corpus(write(xml), **keywords).table(["text"]).to_pandas()["text"].tolist() == expected


def test_complete_uses_the_declaration(data):
    corpus = tei_fs.Corpus("text.xml", fsd="tags.xml", complete=True, errors="warn")
    with pytest.warns(tei_fs.InputWarning, match="is broken"):
        assert list(corpus.words())[3]["pos"] == "verb"


def test_check_lists_the_errors(data):
    [error] = tei_fs.Corpus("text.xml").check("tags.xml")
    assert isinstance(error, tei_fs.Invalid)
    assert (error.file, error.path, error.declared_at[:9]) == ("text.xml", ["pos"], "tags.xml:")
    assert tei_fs.Corpus("text.xml").check(tei_fs.Corpus("text.xml").infer()) == []


@pytest.mark.parametrize("count", [1, 2, 3, 100])
def test_shares_have_each_word_once_in_any_directory(data, tmp_path, count):
    corpus = tei_fs.Corpus("parts/corpus.xml", "text.xml", library={"tag": "tagset.xml"})
    expected = [(word.text, word.get("pos")) for word in corpus.words()]
    pickled = pickle.dumps(corpus.split(count))
    os.chdir(tmp_path)
    shares = pickle.loads(pickled)
    assert min(count, 2) <= len(shares) <= count
    assert [(word.text, word.get("pos")) for share in shares for word in share.words()] == expected


def test_a_corpus_outlives_a_change_of_directory(data):
    table = tei_fs.Corpus("text.xml").table(["text"])
    os.chdir("parts")
    assert len(table.to_pandas()) == 19


def test_each_document_can_be_edited_and_saved(data):
    corpus = tei_fs.Corpus("parts/corpus.xml", library="tagset.xml")
    for document in corpus.documents():
        for word in document.words():
            document.set_attribute(word, "n", word.text.lower())
        document.save()
    assert all(word["n"] == word.text.lower() for word in corpus.words())
    assert corpus.count() == 4
