"""Interrupts, threads, abandoned work, and input past the limits."""

import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pyarrow
import pytest
import tei_fs
from nltk.featstruct import FeatStruct
from tei_fs import Value


@pytest.fixture
def endless(write):
    """A corpus of a thousand million words, which no test could read to its end."""
    name = write("<s>" + "<w>a</w> " * 50_000 + "</s>")
    return tei_fs.Corpus(*[name] * 20_000, no_xinclude=True)


@pytest.mark.parametrize(
    "work",
    [
        lambda corpus: corpus.count(),
        lambda corpus: corpus.check(),
        lambda corpus: corpus.describe(),
        lambda corpus: corpus.infer(),
        lambda corpus: corpus.table().columns,
        lambda corpus: corpus.table(["text"]).to_pandas(),
        lambda corpus: corpus.table(["text"]).write("words.tsv"),
        lambda corpus: next(corpus.find("[text: b]")),
    ],
)
def test_ctrl_c_stops_long_work(endless, work):
    # The timer's thread can send the signal only if the work has released the interpreter's lock.
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        work(endless)
    timer.join()


def test_two_threads_read_one_corpus_at_once(endless):
    both_have_started = threading.Barrier(2)

    def read(_):
        batches = pyarrow.RecordBatchReader.from_stream(endless.table(["text"]))
        first = batches.read_next_batch()
        both_have_started.wait()
        return [set(batch["text"].to_pylist()) for batch in (first, batches.read_next_batch())]

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(read, range(2))) == [[{"a"}, {"a"}]] * 2


def test_threads_share_an_iterator_and_a_document(write):
    name = write("<s>" + " ".join(f"<w>{number}</w>" for number in range(3000)) + "</s>")
    document = tei_fs.Document.open(name)
    words = tei_fs.Corpus(name).words()

    def number_words(_):
        for word in words:
            document.set_attribute(word, "n", word["text"])

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(number_words, range(4)))
    assert [word["n"] for word in document.words()] == [str(number) for number in range(3000)]


HALF_READ = """
import os, pyarrow, time, tei_fs

def threads():
    return len(os.listdir("/proc/self/task")) if os.path.isdir("/proc/self/task") else 0

corpus = tei_fs.Corpus(*["written.xml"] * 20_000, no_xinclude=True)
before = threads()
batches = pyarrow.RecordBatchReader.from_stream(corpus.table(["text"]))
batches.read_next_batch()
del batches
while threads() > before:
    time.sleep(0.01)
left_open = corpus.words()
print(next(left_open))
"""


def test_a_table_dropped_half_read_stops_its_threads(endless):
    run = subprocess.run([sys.executable, "-c", HALF_READ], capture_output=True, text=True, timeout=300)
    assert (run.returncode, run.stdout, run.stderr) == (0, "a\n", "")


def nested(wrap, depth):
    data = "a"
    for _ in range(depth):
        data = wrap(data)
    return data


@pytest.mark.parametrize(
    "make",
    [
        lambda: Value(nested(lambda inner: [inner], 100_000)),
        lambda: Value(nested(lambda inner: {"a": inner}, 100_000)),
        lambda: Value(nested(lambda inner: {"@not": inner}, 100_000)),
        lambda: Value(nested(lambda inner: (inner, inner), 100)),
        lambda: nested(lambda inner: Value([inner]), 1000),
        lambda: Value.from_nltk(nested(lambda inner: FeatStruct(a=inner), 5000)),
        lambda: Value.parse("<" * 100_000),
        lambda: Value.from_xml("<vColl>" * 100_000 + "</vColl>" * 100_000),
    ],
)
def test_input_past_the_limits_is_an_error(make):
    with pytest.raises(tei_fs.LimitError):
        make()


def test_input_within_the_limit_is_read():
    data = nested(lambda inner: {"a": inner}, 250)
    assert Value(data).to_python() == data


def test_a_long_chain_of_shared_values_is_an_error():
    # Each link holds the one before it, so the chain is deep only when it is read from its end.
    chain = [[]]
    for _ in range(50_000):
        chain.append([chain[-1]])
    with pytest.raises(tei_fs.Error, match="nesting depth"):
        Value({"links": chain, "end": chain[-1]})["end"]
    with pytest.raises(tei_fs.Error, match="nesting depth"):
        Value({"links": chain, "end": {"is": chain[-1]}})["end"].to_python()


def test_lists_that_double_are_shared_and_not_copied():
    back = Value(nested(lambda inner: [inner, inner], 100)).to_python()
    assert back[0] is back[1]
