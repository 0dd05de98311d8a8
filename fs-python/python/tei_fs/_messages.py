"""The exceptions and the warnings. The native module makes them from those of the library."""

from __future__ import annotations

import errno
import inspect
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._native import Value


class _Message(Exception):
    """Something that is said about a place in the input."""

    def __init__(
        self,
        message: str,
        *,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        path: Sequence[str] = (),
    ) -> None:
        Exception.__init__(self, message)
        self.message = message
        self.file = file
        self.line = line
        self.column = column
        self.path = list(path)

    def __str__(self) -> str:
        parts = []
        if self.file is not None and self.line is not None:
            parts.append(f"{self.file}:{self.line}:{self.column}")
        elif self.file is not None:
            parts.append(self.file)
        elif self.line is not None:
            parts.append(f"line {self.line}, column {self.column}")
        if self.path:
            parts.append(f"at {'/'.join(self.path)}")
        return ": ".join([*parts, self.message])

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.message,), self.__dict__


class Error(_Message):
    """What went wrong, and where.

    Attributes:
        message: What went wrong, and how to mend it.
        file, line, column: The place of the fault, each None if it is unknown.
        path: The names of the features that lead to the fault, outermost first.
        declared_at: The place of the declaration that was broken, or None.
        others: The faults that were found together with this one.
    """

    declared_at: str | None = None
    others: Sequence[Error] = ()

    def __str__(self) -> str:
        text = super().__str__()
        if self.declared_at is not None:
            text += f" (declared at {self.declared_at})"
        return "\n".join([text, *map(str, self.others)])


class FileError(Error, OSError):
    """Reading or writing a file failed."""


class MissingFile(FileError, FileNotFoundError):
    """A file does not exist."""

    def __init__(self, message: str, **details: Any) -> None:
        super().__init__(message, **details)
        self.errno = errno.ENOENT
        self.filename = self.file


class ParseError(Error, ValueError):
    """The input is not well-formed XML, not TEI's markup, or not text notation."""


class PointerError(Error):
    """A pointer or an id leads nowhere, or somewhere that it may not."""


class DataError(Error, ValueError):
    """A value or an edit does not fit where it is wanted."""


class Clash(Error):
    """Two values do not unify. `values` has the two parts that clash, which lie at `path`."""

    values: tuple[Value, Value] | None = None


class Invalid(Error):
    """A structure breaks its declaration."""


class DeclarationError(Error):
    """The feature system declaration is itself faulty."""


class Unevaluable(Error):
    """The operation has no answer, such as unifying `default` before completion."""


class LimitError(Error):
    """The input is past one of the limits, such as that on nesting."""


class InputWarning(_Message, UserWarning):
    """Something odd that was read all the same. It has the place of the first case, and a `count` of them."""

    def __init__(self, message: str, *, count: int = 1, **details: Any) -> None:
        super().__init__(message, **details)
        self.count = count

    def __str__(self) -> str:
        more = f" (and {self.count - 1} more like it)" if self.count > 1 else ""
        return super().__str__() + more


class Note(InputWarning):
    """A warning about something that may well be meant."""


_BY_CATEGORY: dict[str, type[Error]] = {
    "Io": FileError,
    "Syntax": ParseError,
    "Eof": ParseError,
    "Markup": ParseError,
    "Pointer": PointerError,
    "Data": DataError,
    "Clash": Clash,
    "Invalid": Invalid,
    "Declaration": DeclarationError,
    "Unevaluable": Unevaluable,
    "Limit": LimitError,
}


def error_class(category: str, io_error_kind: str | None) -> type[Error]:
    """The class for an error of the library."""
    return MissingFile if io_error_kind == "NotFound" else _BY_CATEGORY.get(category, Error)


def issue(warning: InputWarning) -> None:
    """Issue a warning at the line that has called this package."""
    level = 1
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(warning, stacklevel=level)
