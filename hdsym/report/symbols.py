"""The symbol of a set: a capital letter with a subscript, such as E_2. No other text of an author's enters a theorem.

Every report is written about X, and `called` then puts the symbol in its place.
"""

import os
import re
from collections.abc import Sequence
from itertools import count

from hdsym.model.certificate import CertificateData, state_subject
from hdsym.model.errors import InputError, excerpt
from hdsym.report.document import Block, respelled
from hdsym.report.theorem import MarkedNotation
from hdsym.report.typesetting import GREEK_CAPITALS

_LETTER = "|".join([*GREEK_CAPITALS, "[A-Z]"])
_SYMBOL = re.compile(rf"({_LETTER})(?:(?:_|(?=[0-9]))([0-9]{{1,8}}|[0-9A-Za-z]{{1,4}}))?")
_ALWAYS_TAKEN = {"I", "J", "L", "T"}


def symbol_in(text: str) -> str | None:
    """E_2 for "E_2" or "E2", and None for what is not a symbol."""
    match = _SYMBOL.fullmatch(text)
    return match and "_".join(filter(None, match.groups()))


def symbols_for(
    sources: Sequence[object], certificates: Sequence[CertificateData], given: str | Sequence[str] | None = None
) -> list[str]:
    """Those that are `given`, in a list or joined by commas. Or else from the names of the sources that are files, so
    that e2.json gives E_2; where that gives none that is free, X for a single set, and X_k for the kth of several."""
    if given is not None:
        return _checked(given.split(",") if isinstance(given, str) else given, certificates)
    paths = (os.fspath(each) if isinstance(each, str | os.PathLike) else "" for each in sources)
    stems = (os.path.splitext(os.path.basename(path))[0] for path in paths)
    wanted = [symbol_in(stem[:1].upper() + stem[1:]) for stem in stems]
    symbols: list[str] = []
    for k, (symbol, certificate) in enumerate(zip(wanted, certificates, strict=True), 1):
        if not symbol or wanted.count(symbol) > 1 or _is_taken(symbol, certificate):
            numbered = (f"X_{n}" for n in count(k) if f"X_{n}" not in (*wanted, *symbols))
            symbol = "X" if len(wanted) == 1 else next(numbered)
        symbols.append(symbol)
    return symbols


def _checked(texts: object, certificates: Sequence[CertificateData]) -> list[str]:
    if not (isinstance(texts, Sequence) and len(texts) == len(certificates)):
        raise InputError(f"give one symbol for each certificate, {len(certificates)} in all, such as E_2,Y")
    symbols: list[str] = []
    for text, certificate in zip(texts, certificates, strict=True):
        if not (isinstance(text, str) and (symbol := symbol_in(text.strip()))):
            raise InputError(
                f"the symbol {excerpt(text)} must be a capital letter, perhaps with a subscript of up to eight digits "
                "or four letters, such as Y, E_2, K_even or Lambda_1"
            )
        if symbol in symbols or _is_taken(symbol, certificate):
            raise InputError(f"the symbol {symbol} already has another meaning in this text; choose another")
        symbols.append(symbol)
    return symbols


def _is_taken(symbol: str, certificate: CertificateData) -> bool:
    """Whether its letter stands for something else in the theorem, or in the passage from the set to its maps."""
    text = state_subject(certificate, MarkedNotation()) + certificate.description.derivation(certificate.layout)
    letters = set(re.findall(_LETTER, " ".join(text.split("$")[1::2]))) - {"X"}
    return symbol.partition("_")[0] in letters | _ALWAYS_TAKEN


def called(symbol: str, blocks: Sequence[Block]) -> list[Block]:
    """The same blocks, about the set of that symbol."""
    return [block if symbol == "X" else respelled(block, r"\bX\b", symbol) for block in blocks]
