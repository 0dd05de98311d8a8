import csv
import io
import pickle
import subprocess
import sys
import warnings

import duckdb
import polars
import pyarrow
import pytest
import tei_fs

DANGLING = '<s><w ana="#gone">a</w> <w ana="#lost">b</w></s>'


def command(*arguments):
    return subprocess.run([sys.executable, "-m", "tei_fs", *arguments], capture_output=True, check=True).stdout


def rows(table):
    return [tuple(row.values()) for row in pyarrow.table(table).to_pylist()]


CONSUMERS = {
    "pandas": lambda table: rows(pyarrow.Table.from_pandas(table.to_pandas())),
    "polars": lambda table: polars.DataFrame(table).rows(),
    "pyarrow": rows,
    "duckdb": lambda words: duckdb.sql("from words").fetchall(),
}


@pytest.mark.parametrize("consumer", CONSUMERS)
@pytest.mark.parametrize("file", ["text.xml", "msd.xml"])
def test_each_library_gets_the_cells_of_the_command(data, consumer, file):
    header, *printed = csv.reader(io.StringIO(command("words", file).decode()), delimiter="\t")
    table = tei_fs.Corpus(file).table()
    assert table.columns == header
    assert CONSUMERS[consumer](table) == [tuple(cell or None for cell in row) for row in printed]


@pytest.mark.parametrize("consumer", CONSUMERS)
def test_words_that_look_like_other_things_stay_text(write, consumer):
    corpus = tei_fs.Corpus(write("<s><w>null</w> <w n='1'>NA</w> <w>007</w></s>"))
    table = corpus.table("text,n,sentence.position")
    assert CONSUMERS[consumer](table) == [("null", None, 1), ("NA", "1", 2), ("007", None, 3)]


def test_a_table_is_read_anew_each_time(write):
    table = tei_fs.Corpus(write("<s><w>old</w></s>")).table(["text"])
    assert rows(table) == rows(table) == [("old",)]
    write("<s><w>new</w></s>")
    assert rows(table) == [("new",)]


def test_a_table_of_several_batches_keeps_its_order(write):
    numbers = [str(number) for number in range(70_000)]
    table = tei_fs.Corpus(write("<s>" + " ".join(f"<w>{number}</w>" for number in numbers) + "</s>")).table(["text"])
    assert pyarrow.table(table)["text"].num_chunks > 1
    assert table.to_pandas()["text"].tolist() == numbers


def test_where_gives_the_first_word_of_each_match(data):
    corpus = tei_fs.Corpus("text.xml")
    assert rows(corpus.table(["text"], where="<[pos: adj], [pos: noun]>")) == [("old",)]
    plural = {"pos": "noun", "agr": {"number": "pl"}}
    assert rows(corpus.table(["text"], where=plural, certain=True)) == [("reeds",)]


def test_a_table_with_no_rows_has_its_columns_and_a_note(data):
    with pytest.warns(tei_fs.Note, match="noun"):
        frame = tei_fs.Corpus("text.xml").table(["text"], where="[pos: nuon]").to_pandas()
    assert frame.shape == (0, 1)


@pytest.mark.parametrize("name", ["words.tsv", "words.csv", "words.json", "words.conllu", "words.html"])
def test_write_gives_the_formats_of_the_command(data, name):
    tei_fs.Corpus("text.xml").table().write(name)
    assert (data / name).read_bytes() == command("words", "text.xml", "--format", name.removeprefix("words."))


def test_field_fills_a_column_of_conllu(write, data):
    tei_fs.Corpus(write("<s><w hw='otter'>Otters</w></s>"), field={"lemma": "hw"}).table().write("out", "conllu")
    assert "1\tOtters\totter\t" in (data / "out").read_text()


def test_a_faulty_analysis_raises_when_it_is_read(write):
    corpus = tei_fs.Corpus(write(DANGLING))
    table = corpus.table()
    for read in [table.to_pandas, lambda: table.write("out.tsv"), lambda: list(corpus.find("[]")), corpus.count]:
        with pytest.raises(tei_fs.PointerError) as raised:
            read()
        assert (raised.value.file, raised.value.line, raised.value.column) == ("written.xml", 1, 4)
    for consumer in ["polars", "pyarrow", "duckdb"]:
        with pytest.raises(Exception, match="`#gone` leads nowhere"):
            CONSUMERS[consumer](table)


def test_with_errors_warn_the_row_stays(write):
    with pytest.warns(tei_fs.InputWarning, match="1 more like it") as caught:
        assert rows(tei_fs.Corpus(write(DANGLING), errors="warn").table(["text"])) == [("a",), ("b",)]
    assert len(caught) == 1


def test_a_warning_comes_once_and_names_the_keyword(data):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        tei_fs.Corpus("parts/corpus.xml").table().to_pandas()
    [warning] = caught
    assert 'library={"tag": FILE}' in str(warning.message)
    assert "--" not in str(warning.message)
    assert (warning.message.count, warning.filename) == (4, __file__)


def test_mistakes_are_raised_at_the_line_that_has_them(data):
    with pytest.raises(FileNotFoundError) as raised:
        tei_fs.Corpus("nowhere.xml")
    assert isinstance(raised.value, tei_fs.Error)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)
    with pytest.raises(tei_fs.ParseError):
        tei_fs.Corpus("text.xml").table(where="[pos: ")
    with pytest.raises(ValueError, match="original"):
        tei_fs.Corpus("text.xml", reading="first")


def test_a_notebook_shows_the_first_rows_as_text(write):
    page = tei_fs.Corpus(write("<s>" + "<w>&lt;b></w> " * 30 + "</s>")).table(["text"])._repr_html_()
    assert page.count("<td>&lt;b&gt;</td>") == 10
    assert "…" in page
