"""The class `Table`."""

from __future__ import annotations

import html
import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Literal

from ._native import Rows, Source
from ._options import Path

if TYPE_CHECKING:
    from pandas import DataFrame as _DataFrame

# How many rows a notebook shows.
_ROWS_SHOWN = 10


def _format_of(path: str) -> str:
    """The format that a file's name suggests."""
    suffix = os.path.splitext(path)[1].lower().removeprefix(".")
    if suffix == "jsonl":
        return "json"
    if suffix in ("parquet", "xlsx", "gz"):
        raise ValueError(f"write() makes no .{suffix} file: use to_pandas(), and write the data frame")
    return suffix if suffix in ("csv", "json", "conllu", "html") else "tsv"


class Table:
    """The words of a corpus as a table. `Corpus.table` makes one.

    Cells are strings, and an empty one is null. `sentence.number` and `sentence.position` are integers.
    It holds no rows: the corpus is read each time that the table is consumed, by `to_pandas()`, `write()`,
    or any library that takes an Arrow stream, as in `polars.DataFrame(table)` and `pyarrow.table(table)`.
    """

    def __init__(self, source: Callable[[], Source], columns: list[str] | None, fields: list[tuple[str, str]]) -> None:
        if columns == []:
            raise ValueError("a table needs at least one column: pass None for the default ones")
        self._source = source
        self._named_columns = columns
        self._columns = columns
        self._fields = fields
        # A faulty pattern or path is raised now, at the line that has it.
        source().rows(columns or [], are_named=True)

    @property
    def columns(self) -> list[str]:
        """The names of the columns. If none were named, a first pass over the corpus finds them."""
        if self._columns is None:
            self._columns = self._source().default_columns()
        return list(self._columns)

    def _rows(self) -> Rows:
        return self._source().rows(self.columns, are_named=self._named_columns is not None)

    def to_pandas(self) -> _DataFrame:
        """The table as a data frame. It needs pandas and pyarrow, which `pip install "tei-fs[pandas]"` brings."""
        try:
            import pandas
            import pyarrow
        except ImportError as error:
            raise ImportError("to_pandas() needs two more packages: pip install pandas pyarrow") from error
        # pandas would make floats of a column of integers that has an empty cell.
        integers = {pyarrow.int64(): pandas.Int64Dtype()}
        return pyarrow.table(self._rows().read()).to_pandas(types_mapper=integers.get)

    def write(self, path: Path, format: Literal["tsv", "csv", "json", "conllu", "html"] | None = None) -> None:
        """Write a file as `tei-fs words --format` does. The default format follows the file's name, or is TSV."""
        file = os.fsdecode(path)
        self._source().write(file, format or _format_of(file), self._named_columns or [], self._fields)

    def __arrow_c_schema__(self) -> object:
        return self._rows().schema()

    def __arrow_c_stream__(self, requested_schema: object | None = None) -> object:
        # The protocol lets a producer pass over the requested schema, and leaves the cast to the consumer.
        return self._rows().stream()

    def __repr__(self) -> str:
        columns = "its default columns" if self._columns is None else ", ".join(self._columns)
        return f"<tei_fs.Table of {columns}>"

    def _repr_html_(self) -> str:
        rows = self._rows().head(_ROWS_SHOWN + 1)
        if len(rows) > _ROWS_SHOWN:
            rows[-1] = ["…"] * len(self.columns)
        head = _html_row("th", self.columns)
        body = "".join(_html_row("td", row) for row in rows)
        return f"<table><thead>{head}</thead><tbody>{body}</tbody></table>"


def _html_row(element: str, cells: list[str]) -> str:
    return "<tr>" + "".join(f"<{element}>{html.escape(cell)}</{element}>" for cell in cells) + "</tr>"
