"""The class `Corpus`."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal, TypedDict

from ._messages import Error
from ._native import Document, Fsd, Match, Source, Value, Word
from ._options import Libraries, Names, Options, Path, Paths, checked, name_list, path_list, under
from ._table import Table


class ColumnSummary(TypedDict):
    """A column that can be asked for, with the number of words that fill it and a few of its values."""

    name: str
    filled: int
    examples: list[str]


class Description(TypedDict):
    """What a corpus holds."""

    files: int
    sentences: int
    words: int
    columns: list[ColumnSummary]


@dataclass(frozen=True)
class Settings:
    """All that is needed to open a corpus again, also in another process."""

    paths: tuple[str, ...]
    options: Options
    # A share from `split` has only a stretch of its files.
    bounds: tuple[int, int | None]
    fsd: Fsd | None
    type: str | None
    complete: bool
    fields: tuple[tuple[str, str], ...]
    errors: Literal["raise", "warn"]
    jobs: int | None
    # Relative paths start here.
    directory: str

    def with_absolute_paths(self) -> Settings:
        """The settings in a form that does not depend on the current directory."""
        return replace(self, paths=under(self.directory, self.paths), options=self.options.seen_from(self.directory))


def _declaration(fsd: Fsd | Paths | None, options: Options) -> Fsd | None:
    """The declaration that an argument stands for."""
    if fsd is None or isinstance(fsd, Fsd):
        return fsd
    keywords = asdict(options)
    keywords["library"] = [path if prefix is None else {prefix: path} for prefix, path in options.library]
    return Fsd(*path_list(fsd), **keywords)


class Corpus:
    """Files and directories, with all that they include. They are read each time that they are asked.

    Each keyword but the last two is a flag of the command `tei-fs words`.

    Args:
        paths: XML files, gzipped ones, or directories.
        library: A file of tags, several, or a dict from a prefix to its file. None as that file says that
            the prefix leads to no structures, and `{"": None}` that ids which the input lacks are plain tags.
        root: More directories that pointers may reach, besides the input's and the current one.
        via: More attributes that point at analyses, as `ana` does.
        text: The file whose characters are counted by offsets.
        entities: Local copies of the entity sets that a DOCTYPE names.
        element: The elements that are words, in place of `w` and `pc`.
        reading: Whose text to take where an edition has two.
        form: The attribute, tier or child that has a word's text.
        sentence: The element that is a sentence, in place of `s`.
        select: The feature of an analysis that points at its right reading.
        syntax: The type of the `linkGrp` elements that hold dependencies.
        override_ranges: Let a subtype's range stand alone where it does not overlap its base's.
        no_xinclude: Apply no `xi:include`.
        fsd: The declaration or its files, in place of each file's own.
        type: The type of untyped analyses.
        complete: Fill in what ranges, defaults and rules add.
        field: For CoNLL-U, the column that fills `lemma`, `upos` or `xpos`.
        errors: With "warn", a word with a faulty analysis keeps its row, and gets a warning.
        jobs: How many files are read at once. The default is one for each core.
    """

    def __init__(
        self,
        *paths: Paths,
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
        fsd: Fsd | Paths | None = None,
        type: str | None = None,
        complete: bool = False,
        field: Mapping[str, str] | None = None,
        errors: Literal["raise", "warn"] = "raise",
        jobs: int | None = None,
    ) -> None:
        files = tuple(file for path in paths for file in path_list(path))
        if not files:
            raise TypeError("Corpus() needs at least one path")
        if errors not in ("raise", "warn"):
            raise ValueError(f"errors must be 'raise' or 'warn', not {errors!r}")
        if jobs is not None and jobs < 1:
            raise ValueError(f"jobs must be at least 1, not {jobs}")
        options = checked(
            library=library,
            root=root,
            via=via,
            text=text,
            entities=entities,
            element=element,
            reading=reading,
            form=form,
            sentence=sentence,
            select=select,
            syntax=syntax,
            override_ranges=override_ranges,
            no_xinclude=no_xinclude,
        )
        self._settings = Settings(
            paths=files,
            options=options,
            bounds=(0, None),
            fsd=_declaration(fsd, options),
            type=type,
            complete=bool(complete),
            fields=tuple((field or {}).items()),
            errors=errors,
            jobs=jobs,
            directory=os.getcwd(),
        )
        self._opened: Source | None = None
        # Opening now raises for a missing file at the line that names it.
        self._source()

    @classmethod
    def _of(cls, settings: Settings) -> Corpus:
        """A corpus that is opened when it is first read, which may be on another machine."""
        corpus = cls.__new__(cls)
        corpus._settings = settings
        corpus._opened = None
        return corpus

    def _source(self) -> Source:
        """The open corpus. Its relative paths keep their meaning if the current directory changes."""
        if os.getcwd() != self._settings.directory:
            settings = replace(self._settings.with_absolute_paths(), directory=os.getcwd())
            self._opened = None
            self._settings = settings
        source = self._opened
        if source is None:
            source = self._opened = Source(self._settings, self._settings.fsd)
        return source

    def _matching(self, pattern: str | Value | Mapping[str, Any] | None, certain: bool) -> Source:
        if pattern is None:
            return self._source()
        return self._source().matching(pattern if isinstance(pattern, str) else str(Value(pattern)), certain)

    def table(
        self,
        columns: Names | None = None,
        *,
        where: str | Value | Mapping[str, Any] | None = None,
        certain: bool = False,
    ) -> Table:
        """The words as a table, with the columns and cells of `tei-fs words`.

        Args:
            columns: Such as `["text", "msd.Case", "in.u.who.sex"]`. The default is every attribute and feature.
            where: A pattern. The table then has a row for the first word of each match.
            certain: Take only words of which every reading matches.
        """
        names = None if columns is None else list(name_list(columns))
        return Table(lambda: self._matching(where, certain), names, list(self._settings.fields))

    def words(self) -> Iterator[Word]:
        """Each word, in the order of the text."""
        return self._source().words()

    def find(
        self, pattern: str | Value | Mapping[str, Any], *, certain: bool = False, context: int = 5
    ) -> Iterator[Match]:
        """Each match of a pattern, such as `<[pos: adj], [pos: noun]>`, with `context` words on each side."""
        if context < 0:
            raise ValueError(f"context must be at least 0, not {context}")
        return self._explained(self._matching(pattern, certain), context)

    @staticmethod
    def _explained(source: Source, context: int) -> Iterator[Match]:
        """The matches. If there are none, a count gives the note that says why."""
        has_matched = False
        for match in source.matches(context):
            has_matched = True
            yield match
        if not has_matched:
            source.explain()

    def count(self, pattern: str | Value | Mapping[str, Any] | None = None, *, certain: bool = False) -> int:
        """How many matches a pattern has. Without one, how many words there are."""
        return self._matching(pattern, certain).count()

    def check(self, fsd: Fsd | Paths | None = None, *, strict: bool = False) -> list[Error]:
        """The errors in the markup, in the pointers, and against `fsd` or else the corpus's declaration.

        With `strict`, a structure must also have all that a rule or an obligation demands.
        """
        declaration = self._settings.fsd if fsd is None else _declaration(fsd, self._settings.options)
        return self._source().check(declaration, strict)

    def infer(self) -> Fsd:
        """The declaration that all structures obey. Untyped ones are declared as the corpus's `type`, or `fs`."""
        return self._source().infer(self._settings.type or "fs")

    def describe(self) -> Description:
        """How many files, sentences and words there are, and each column that can be asked for."""
        description: Description = json.loads(self._source().describe())
        return description

    def documents(self) -> Iterator[Document]:
        """Each document, to be edited. An included text is a document of its own."""
        return self._source().documents()

    def split(self, n: int) -> list[Corpus]:
        """At most `n` corpora that together have each word once, in order.

        Each still sees the headers above it, and can be pickled for another process or machine.
        """
        if n < 1:
            raise ValueError(f"n must be at least 1, not {n}")
        shares = self._source().split(n)
        return [self._of(replace(self._settings, paths=tuple(files), bounds=bounds)) for files, bounds in shares]

    def __reduce__(self) -> tuple[Any, ...]:
        return Corpus._of, (self._settings.with_absolute_paths(),)

    def __repr__(self) -> str:
        first, *others = self._settings.paths
        return f"<tei_fs.Corpus {first!r}{f' and {len(others)} more' if others else ''}>"
