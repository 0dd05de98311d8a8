"""Does the job of `tei-fs words --columns` on the benchmark's parliamentary corpus, with lxml.

python3 lxml_parliament.py ROOT
"""

import sys
from pathlib import Path

from lxml import etree

ID = "{http://www.w3.org/XML/1998/namespace}id"
TEI = "{http://www.tei-c.org/ns/1.0}"


def main(root: Path) -> None:
    write = sys.stdout.write
    write("sentence\tid\ttext\tlemma\tmsd.UPosTag\tmsd.Case\n")
    cells: dict[str, str] = {}
    for include in etree.parse(root).iter("{http://www.w3.org/2001/XInclude}include"):
        for _, sentence in etree.iterparse(root.parent / include.get("href"), tag=TEI + "s"):
            sentence_id = sentence.get(ID)
            for word in sentence.iter(TEI + "w", TEI + "pc"):
                msd = word.get("msd")
                if msd not in cells:
                    features = dict(pair.split("=") for pair in msd.split("|"))
                    cells[msd] = f"{features['UPosTag']}\t{features.get('Case', '')}"
                write(f"{sentence_id}\t{word.get(ID)}\t{word.text}\t{word.get('lemma', '')}\t{cells[msd]}\n")
            sentence.clear()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
