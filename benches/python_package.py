"""Measures the Python package beside its peers. The first argument names the job.

`frame ours|lxml FILE` prints the seconds that a data frame takes, and a digest of its cells.
`unify` reads pairs of NLTK structures from standard input, two lines a pair, and prints the best seconds of each side.
`duckdb FILE` counts the words of a corpus by tag, and prints their number.
"""

import sys
import time
from collections.abc import Callable
from typing import Any

import tei_fs

XML_ID = "{http://www.w3.org/XML/1998/namespace}id"
FEATURES = [f"n{number}" for number in range(8)]
COLUMNS = ["sentence", "id", "text", "ana", *FEATURES]
ROUNDS = 7


def our_frame(path: str) -> Any:
    return tei_fs.Corpus(path).table(COLUMNS).to_pandas()


def lxml_frame(path: str) -> Any:
    """Does only this job on this one shape of text, and checks nothing."""
    import pandas
    from lxml import etree

    symbols: dict[str, str] = {}
    tags: dict[str, tuple[str, ...]] = {}
    rows = []
    for _, element in etree.iterparse(path, tag=("f", "fs", "s")):
        if element.tag == "f":
            symbols["#" + element.get(XML_ID)] = element[0].get("value")
        elif element.tag == "fs":
            tags["#" + element.get(XML_ID)] = tuple(symbols[pointer] for pointer in element.get("feats").split())
        else:
            sentence = element.get(XML_ID)
            for word in element:
                pointer = word.get("ana")
                rows.append((sentence, word.get(XML_ID), word.text, pointer, *tags[pointer]))
            element.clear()
    return pandas.DataFrame(rows, columns=COLUMNS)


def frame(side: str, path: str) -> None:
    # Importing pandas is no part of either side's time.
    import pandas

    start = time.perf_counter()
    words = our_frame(path) if side == "ours" else lxml_frame(path)
    print(time.perf_counter() - start)
    print(len(words), pandas.util.hash_pandas_object(words.iloc[::97].astype(object)).sum())


def best_time(job: Callable[[], object]) -> float:
    times = []
    for _ in range(ROUNDS):
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


def unified(left: tei_fs.Value, right: tei_fs.Value) -> tei_fs.Value | None:
    try:
        return left.unify(right)
    except tei_fs.Clash:
        return None


def unify() -> None:
    from nltk.featstruct import FeatStruct

    structures = [FeatStruct(line) for line in sys.stdin]
    pairs = list(zip(structures[::2], structures[1::2], strict=True))
    values = [(tei_fs.Value.from_nltk(left), tei_fs.Value.from_nltk(right)) for left, right in pairs]
    for (left, right), operands in zip(pairs, values, strict=True):
        theirs = left.unify(right)
        assert unified(*operands) == (None if theirs is None else tei_fs.Value.from_nltk(theirs))
    print(best_time(lambda: sum(unified(left, right) is None for left, right in values)))
    print(best_time(lambda: sum(left.unify(right) is None for left, right in pairs)))


def count_by_tag(path: str) -> None:
    import duckdb

    words = tei_fs.Corpus(path).table(["text", "fs.id"])
    counts = duckdb.from_arrow(words).aggregate('"fs.id", count(*)').fetchall()
    print(sum(count for _, count in counts))


if __name__ == "__main__":
    jobs: dict[str, Callable[..., None]] = {"frame": frame, "unify": unify, "duckdb": count_by_tag}
    jobs[sys.argv[1]](*sys.argv[2:])
