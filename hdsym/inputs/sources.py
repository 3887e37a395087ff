"""Whatever stands for a system or a certificate, to the reader of its kind. Nothing here judges a certificate."""

import os
import re
from typing import Any, NamedTuple

from hdsym.inputs.files import FilePath, read_text, shown, suffix_of
from hdsym.inputs.fractint import fractint_system
from hdsym.inputs.systems import describe
from hdsym.inputs.tables import Table, is_json, parse_table, plain_key
from hdsym.inputs.values import number_text
from hdsym.inputs.word_lists import parse_word_list
from hdsym.model import limits
from hdsym.model.certificate import FORMAT, json_text, read_certificate, read_header
from hdsym.model.description import Description
from hdsym.model.errors import InputError, excerpt
from hdsym.model.measure import read_measure
from hdsym.model.parameter import has_parameter, read_parameter_certificate

_FILE_NAME = r"/|^[A-Za-z]:|^\.+\\|[^.]\.[A-Za-z]\w*$"
_NEEDS_A_FILE = {"(?i)apollon|gasket": "apollonian = true", r"(?i)julia|z(\^|\*\*|²)": 'a line like julia = "z^2 - 1"'}


class Source(NamedTuple):
    description: Description
    digits: int | None = None  # The accuracy that a word list asks for.


def _path_and_entry(source: FilePath) -> tuple[FilePath, str]:
    """FILE.ifs#NAME is one entry of a file of Fractint."""
    path, _, entry = os.fspath(source).rpartition("#")
    return (path, entry) if suffix_of(path) == ".ifs" and not os.path.exists(source) else (source, "")


def is_file(source: str) -> bool:
    """Whether text that stands for a system is the path of a file. A pipe is a file too."""
    return os.path.exists(path := _path_and_entry(source)[0]) and not os.path.isdir(path)


def read_source(source: FilePath) -> Source:
    """A str is an existing file or else an alphabet. Any other path is a file."""
    path, entry = _path_and_entry(source)
    if not isinstance(source, str) or is_file(source) or entry:
        suffix = suffix_of(path)
        return parse_source(read_text(path, code_page=suffix == ".ifs"), suffix, entry)
    try:
        return Source(describe({"alphabet": source}))
    except InputError as error:
        if os.path.isdir(source) or (re.search(_FILE_NAME, source[-300:]) and not re.fullmatch(r"[0-9/, ]+", source)):
            problem = "it is a folder" if os.path.isdir(source) else "no such file"
            raise InputError(f"cannot read {shown(source)}: {problem}") from None
        for pattern, line in _NEEDS_A_FILE.items():
            if re.search(pattern, source[:300]):
                raise InputError(f"{excerpt(source)} is not a file or an alphabet; write a file with {line}") from None
        cause = str(error).removeprefix("alphabet: ")
        raise InputError(f"{excerpt(source)} is not a file, and as an alphabet: {cause}") from None


def parse_source(text: str, suffix: str = "", entry: str = "") -> Source:
    """A system file, a word list, or a certificate of either kind.

    A certificate is read whole, since a key of the system may have strayed into any of its tables.
    """
    if suffix in (".data", ".day"):
        keys, accuracy = parse_word_list(text, suffix)
        return Source(describe(keys), accuracy)
    if suffix == ".ifs":
        return Source(describe(fractint_system(text, entry)))
    from hdsym.inputs.hand_written import BOUND_KEYS, hand_written_certificate, split_file

    table = parse_table(text, suffix)
    if _has_format(table):
        table = _as_strings(table)
        if read_header(table) == "spectrum":
            raise InputError("this certificate is about the Markov spectrum, not about one system")
        if has_parameter(table):
            return Source(read_parameter_certificate(table).description)
        return Source((read_measure if table.get("claim") == "measure" else read_certificate)(table).description)
    if set(BOUND_KEYS).isdisjoint(map(plain_key, table)):
        return Source(split_file(table)[0])
    return Source(hand_written_certificate(table).description)


def read_system(source: FilePath) -> Description:
    return read_source(source).description


def certificate_text(path: FilePath) -> str:
    text, suffix = read_text(path), suffix_of(path)
    if suffix in (".data", ".day", ".ifs"):
        what = "an .ifs file" if suffix == ".ifs" else "a word list"
        raise InputError(f"{what} is a system, not a certificate; `hdsym prove` makes a certificate from it")
    return as_json_format(text, suffix)


def as_json_format(text: str, suffix: str = "") -> str:
    """Text that is already in the format is returned as it is, unparsed: it may be long, and of any claim."""
    if is_json(text) and re.search(rf'"format"\s*:\s*"{FORMAT}"', text):
        return text
    from hdsym.inputs.hand_written import hand_written_certificate

    table = parse_table(text, suffix)
    if _has_format(table):  # JSON with escapes in its `format` is still for the strict reader alone.
        return text if is_json(text) else json_text(_as_strings(table)) + "\n"
    return hand_written_certificate(table).to_text()


def _has_format(table: Table) -> bool:
    return "format" in map(plain_key, table)


def _as_strings(value: Any, depth: int = 0) -> Any:
    """A table in the certificate format, with any bare whole numbers as the strings that the format wants."""
    if depth > limits.FORMULA_DEPTH.most:
        raise InputError("the file is nested too deeply")
    if isinstance(value, dict):
        return {key: _as_strings(item, depth + 1) for key, item in value.items()}
    if isinstance(value, list):
        return [_as_strings(item, depth + 1) for item in value]
    return value if isinstance(value, str | bool) else number_text(value)
