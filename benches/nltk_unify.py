"""Times NLTK on the pairs of structures that arrive on standard input, two lines a pair.

Prints the best time in seconds, and then each pair's sorted paths and values, or "clash".
"""

import sys
import time
from collections.abc import Iterator

from nltk.featstruct import FeatStruct


def leaves(structure: FeatStruct, prefix: str = "") -> Iterator[str]:
    for name, value in structure.items():
        if isinstance(value, FeatStruct):
            yield from leaves(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}={value}"


def main() -> None:
    structures = [FeatStruct(line) for line in sys.stdin]
    pairs = list(zip(structures[::2], structures[1::2], strict=True))
    times = []
    for _ in range(3):
        start = time.perf_counter()
        results = [a.unify(b) for a, b in pairs]
        times.append(time.perf_counter() - start)
    print(min(times))
    for result in results:
        print("clash" if result is None else " ".join(sorted(leaves(result))))


if __name__ == "__main__":
    main()
