"""The keywords that say how files are read, checked and brought into one form."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

Path: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = Path | Iterable[Path]
Names: TypeAlias = str | Iterable[str]
Library: TypeAlias = Path | Mapping[str, Path | None]
Libraries: TypeAlias = Library | Iterable[Library]


@dataclass(frozen=True)
class Options:
    """What the native module turns into the library's options."""

    library: tuple[tuple[str | None, str], ...]
    root: tuple[str, ...]
    via: tuple[str, ...]
    text: str | None
    entities: tuple[str, ...]
    element: tuple[str, ...]
    reading: Literal["edited", "original"]
    form: str | None
    sentence: str | None
    select: str | None
    syntax: str | None
    override_ranges: bool
    no_xinclude: bool

    def seen_from(self, directory: str) -> Options:
        """The same options with their relative paths taken to start at `directory`."""
        return replace(
            self,
            library=tuple((prefix, path and os.path.join(directory, path)) for prefix, path in self.library),
            text=self.text and os.path.join(directory, self.text),
            root=under(directory, self.root),
            entities=under(directory, self.entities),
        )


def under(directory: str, paths: Iterable[str]) -> tuple[str, ...]:
    """The paths with the relative ones taken to start at `directory`."""
    return tuple(os.path.join(directory, path) for path in paths)


def path_list(paths: Paths | None) -> tuple[str, ...]:
    """No path, one path or several, as text."""
    if paths is None:
        return ()
    if isinstance(paths, (str, bytes, os.PathLike)):
        return (os.fsdecode(paths),)
    return tuple(os.fsdecode(path) for path in paths)


def name_list(names: Names | None) -> tuple[str, ...]:
    """No name, several, or one text with commas between them."""
    if names is None:
        return ()
    return tuple(names.split(",") if isinstance(names, str) else names)


def _library_list(libraries: Libraries | None) -> tuple[tuple[str | None, str], ...]:
    """Each library with the prefix that it answers for. An empty path says that there is none."""
    if libraries is None:
        return ()
    if isinstance(libraries, (str, bytes, os.PathLike)):
        return ((None, os.fsdecode(libraries)),)
    if isinstance(libraries, Mapping):
        return tuple((prefix, "" if path is None else os.fsdecode(path)) for prefix, path in libraries.items())
    return tuple(entry for library in libraries for entry in _library_list(library))


def checked(
    *,
    library: Libraries | None = None,
    root: Paths | None = None,
    via: Names | None = None,
    text: Path | None = None,
    entities: Paths | None = None,
    element: Names | None = None,
    reading: Literal["edited", "original"] = "edited",
    form: str | None = None,
    sentence: str | None = None,
    select: str | None = None,
    syntax: str | None = None,
    override_ranges: bool = False,
    no_xinclude: bool = False,
) -> Options:
    """The options for these keywords. As in the command, pointers may also reach the current directory."""
    if reading not in ("edited", "original"):
        raise ValueError(f"reading must be 'edited' or 'original', not {reading!r}")
    return Options(
        library=_library_list(library),
        root=(os.getcwd(), *path_list(root)),
        via=name_list(via),
        text=None if text is None else os.fsdecode(text),
        entities=path_list(entities),
        element=name_list(element),
        reading=reading,
        form=form,
        sentence=sentence,
        select=select,
        syntax=syntax,
        override_ranges=bool(override_ranges),
        no_xinclude=bool(no_xinclude),
    )
