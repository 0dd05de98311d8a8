"""NLTK's feature structures as plain data, and back."""

from __future__ import annotations

import itertools
from typing import Any

from nltk.featstruct import TYPE, FeatDict, FeatList, Feature
from nltk.sem.logic import Variable

from ._messages import DataError


def to_plain(structure: Any) -> Any:
    """A `FeatStruct` as plain data. It keeps a list of what is left to do, since the depth has no bound yet."""
    copies: dict[int, Any] = {}
    labels: dict[Variable, int] = {}
    unfilled: list[Any] = []

    def copy(part: Any) -> Any:
        if isinstance(part, Variable):
            return {"@label": labels.setdefault(part, len(labels) + 1)}
        if isinstance(part, (dict, list)):
            if id(part) not in copies:
                copies[id(part)] = {} if isinstance(part, dict) else []
                unfilled.append(part)
            return copies[id(part)]
        if isinstance(part, (str, int, float)):
            return part
        raise DataError(f"expected a structure, a list, a variable or an atom, found NLTK's value {part!r}")

    root = copy(structure)
    while unfilled:
        part = unfilled.pop()
        if isinstance(part, list):
            copies[id(part)].extend(copy(member) for member in part)
        else:
            copies[id(part)].update((_key(feature), copy(value)) for feature, value in part.items())
    return root


def _key(feature: Any) -> Any:
    """The key in plain data for an NLTK feature."""
    if feature == TYPE:
        return "@type"
    if isinstance(feature, Feature):
        return repr(feature)
    return f"@{feature}" if isinstance(feature, str) and feature.startswith("@") else feature


# Keys that stand for a kind of value which NLTK does not have.
_UNHELD = {
    "@alt": "an alternation",
    "@bag": "a bag",
    "@default": "a default",
    "@merge": "a merge",
    "@min": "an interval",
    "@not": "a negation",
    "@pointer": "a pointer",
    "@set": "a set",
}


def from_plain(data: Any) -> Any:
    """Plain data as a `FeatStruct`. Any value becomes a variable, and attributes but the type are left out."""
    copies: dict[int, Any] = {}
    labelled: dict[int, Any] = {}
    numbers = itertools.count(1)

    def copy(part: Any, path: list[str]) -> Any:
        if part is None:
            return Variable(f"?x{next(numbers)}")
        if not isinstance(part, (dict, list)):
            return part
        if id(part) in copies:
            return copies[id(part)]
        if isinstance(part, list):
            members = copies[id(part)] = FeatList()
            members.extend([copy(member, path) for member in part])
            return members
        if "@label" in part:
            if part["@label"] not in labelled:
                labelled[part["@label"]] = copy(part.get("@value"), path)
            return labelled[part["@label"]]
        structure = copies[id(part)] = FeatDict()
        for key, value in part.items():
            if key in _UNHELD:
                raise DataError(f"NLTK cannot hold {_UNHELD[key]}", path=path)
            if key == "@type":
                structure[TYPE] = value
            elif key.startswith("@@") or not key.startswith("@"):
                name = key.removeprefix("@")
                structure[name] = copy(value, [*path, name])
        return structure

    return copy(data, [])
