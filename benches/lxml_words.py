"""Does the job of `tei-fs annotations`, `words` or `find --count` on the benchmark's text, with lxml.

python3 lxml_words.py annotations|words|find FILE
"""

import sys
from collections.abc import Iterator

from lxml import etree

ID = "{http://www.w3.org/XML/1998/namespace}id"
Tag = dict[str, str]


def words(path: str, tags: dict[str, Tag]) -> Iterator[etree._Element]:
    """Yields each word, and fills `tags` from the libraries that come before the words."""
    features: dict[str, tuple[str, str]] = {}
    for _, element in etree.iterparse(path, tag=("f", "fs", "w", "s")):
        if element.tag == "w":
            yield element
        elif element.tag == "s":
            element.clear()
        elif element.tag == "f":
            features["#" + element.get(ID)] = (element.get("name"), element[0].get("value"))
        else:
            tags["#" + element.get(ID)] = dict(features[pointer] for pointer in element.get("feats").split())


def main(job: str, path: str) -> None:
    tags: dict[str, Tag] = {}
    formatted: dict[str, str] = {}
    write = sys.stdout.write
    if job == "find":
        print(sum(tags[word.get("ana")]["n0"] == "v1" for word in words(path, tags)))
    elif job == "annotations":
        for word in words(path, tags):
            ana = word.get("ana")
            if ana not in formatted:
                formatted[ana] = ", ".join(f"{name}: {value}" for name, value in tags[ana].items())
            write(f"{word.get(ID)}\t{word.text}\t[{formatted[ana]}]\n")
    else:
        write("\t".join(["file", "sentence", "id", "text", "ana", *(f"n{index}" for index in range(8))]) + "\n")
        for word in words(path, tags):
            ana = word.get("ana")
            if ana not in formatted:
                formatted[ana] = "\t".join(tags[ana].values())
            write(f"{path}\t{word.getparent().get(ID)}\t{word.get(ID)}\t{word.text}\t{ana}\t{formatted[ana]}\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
