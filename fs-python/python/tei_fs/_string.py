"""Telling a string from a symbol in plain data."""


class String(str):
    """Text that is a TEI `string`. A plain `str` is a `symbol`, unless it is empty or has white space."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"String({super().__repr__()})"
