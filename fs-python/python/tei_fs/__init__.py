"""TEI corpora as tables, and the feature structures that their words carry.

`Corpus` reads and searches, `Document` marks and annotates, and `Value` and `Fsd` unify and validate.

    import tei_fs

    corpus = tei_fs.Corpus("corpus.xml")
    nouns = corpus.table(["text", "lemma"], where="[pos: noun]").to_pandas()
"""

from collections.abc import Mapping as _Mapping

from ._corpus import ColumnSummary, Corpus, Description
from ._messages import (
    Clash,
    DataError,
    DeclarationError,
    Error,
    FileError,
    InputWarning,
    Invalid,
    LimitError,
    MissingFile,
    Note,
    ParseError,
    PointerError,
    Unevaluable,
)
from ._native import VERSION as __version__
from ._native import DeclaredFeature, DeclaredType, Document, Fsd, Handle, Match, Passage, Value, Word
from ._string import String
from ._table import Table

__all__ = [
    "Clash",
    "ColumnSummary",
    "Corpus",
    "DataError",
    "DeclarationError",
    "DeclaredFeature",
    "DeclaredType",
    "Description",
    "Document",
    "Error",
    "FileError",
    "Fsd",
    "Handle",
    "InputWarning",
    "Invalid",
    "LimitError",
    "Match",
    "MissingFile",
    "Note",
    "ParseError",
    "Passage",
    "PointerError",
    "String",
    "Table",
    "Unevaluable",
    "Value",
    "Word",
    "__version__",
]

_Mapping.register(Value)

# Tracebacks and pickles should name the public module, and not the file that a class stands in.
for _name in __all__:
    if getattr(globals()[_name], "__module__", __name__) != __name__:
        globals()[_name].__module__ = __name__
