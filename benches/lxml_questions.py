"""Does the job of `tei-fs words --columns text,lemma,in.u.who.sex,dep.head.lemma` with lxml.

python3 lxml_questions.py ROOT
"""

import sys
from pathlib import Path

from lxml import etree

TEI = "{http://www.tei-c.org/ns/1.0}"
ID = "{http://www.w3.org/XML/1998/namespace}id"
INCLUDE = "{http://www.w3.org/2001/XInclude}include"


def write_sentence(sentence: etree._Element, sex: str) -> None:
    words = list(sentence.iter(TEI + "w", TEI + "pc"))
    lemmas = {"#" + word.get(ID): word.get("lemma", "") for word in words}
    head_lemmas = {}
    for link in sentence.iter(TEI + "link"):
        head, argument = link.get("target").split()
        head_lemmas[argument[1:]] = lemmas.get(head, "")
    rows = [f"{word.text}\t{word.get('lemma', '')}\t{sex}\t{head_lemmas[word.get(ID)]}\n" for word in words]
    sys.stdout.write("".join(rows))


def main(path: Path) -> None:
    root = etree.parse(path)
    sexes = {"#" + person.get(ID): person.find(TEI + "sex").get("value") for person in root.iter(TEI + "person")}
    print("text\tlemma\tin.u.who.sex\tdep.head.lemma")
    for include in root.iter(INCLUDE):
        for speech in etree.parse(path.parent / include.get("href")).iter(TEI + "u"):
            for sentence in speech.iter(TEI + "s"):
                write_sentence(sentence, sexes[speech.get("who")])


if __name__ == "__main__":
    main(Path(sys.argv[1]))
