"""Whatever stands for a system on the command line or in a manifest: an alphabet, or a file of any kind."""

import os
import re
from typing import NamedTuple

from hdsym.inputs.files import FilePath, read_text, shown, suffix_of
from hdsym.inputs.fractint import fractint_system
from hdsym.inputs.systems import describe
from hdsym.inputs.tables import as_strings, has_format, parse_table, plain_key
from hdsym.inputs.word_lists import parse_word_list
from hdsym.model.certificate import read_certificate, read_header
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
    if has_format(table):
        table = as_strings(table)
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
