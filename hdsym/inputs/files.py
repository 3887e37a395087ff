"""Bytes on disk to text, and back. Every reader of a user's file comes through `read_text`."""

import json
import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from hdsym.inputs.values import remark
from hdsym.model import limits
from hdsym.model.errors import InputError, excerpt

FilePath = str | os.PathLike[str]

_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or an office document",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF-": "a PDF",
    b"{\\rtf": "rich text (RTF)",
    b"\xd0\xcf\x11\xe0": "an office document",
}
_STREAMS: dict[FilePath, int] = {"/dev/stdout": 1, "/dev/stderr": 2}  # They may lead to a log that is appended to.
_BLOCK = 2**20


def shown(path: FilePath) -> str:
    """A path for a message. It is quoted if a line break, a run of spaces or a colon in it could forge a verdict."""
    name = os.fspath(path)
    plain = name.isprintable() and 0 < len(name) <= 300 and not re.search(r":(?![\\/])|  ", name)
    return name if plain else excerpt(name, 300)


def suffix_of(path: FilePath) -> str:
    """The extension in lower case, without the `.txt` that Notepad appends."""
    return os.path.splitext(os.fspath(path).lower().removesuffix(".txt"))[1]


@contextmanager
def _access(verb: str, path: FilePath) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"cannot {verb} {shown(path)}: no such {'file' if verb == 'read' else 'folder'}") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(f"cannot {verb} {shown(path)}: {cause[:1].lower()}{cause[1:]}") from None


def read_text(path: FilePath, *, code_page: bool = False) -> str:
    """The decoded contents of a file or a pipe."""
    with _access("read", path), open(path, "rb") as file:
        limits.FILE_BYTES.enforce(os.fstat(file.fileno()).st_size)
        data = bytearray()
        while block := file.read(_BLOCK):  # A pipe has no size until it ends.
            data += block
            limits.FILE_BYTES.enforce(len(data))
    return decode(data, code_page=code_page)


def decode(data: bytes | bytearray, *, code_page: bool = False) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, to text whose lines end in a line feed.

    With `code_page`, other bytes are read as a spreadsheet on Windows saves them, and a remark says so.
    """
    for signature, what in _NOT_TEXT.items():
        if data.startswith(signature):
            raise InputError(f"the file is {what}, not plain text; unpack it, or save it as text or CSV")
    encoding = json.detect_encoding(data)  # By the mark, or else by the zero bytes at the start.
    if encoding.endswith(("-le", "-be")) and data[:4].count(0) < 2:  # With no mark, one zero byte is a stray.
        encoding = "utf-8"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if not encoding.startswith("utf-8"):
            raise InputError(f"the file starts as {encoding.upper()} but is damaged; save it again as UTF-8") from None
        partly_unicode = not data.decode("utf-8", "ignore").isascii()
        text = _as_windows_1252(data) if code_page and not partly_unicode else _with_legacy_comments(data)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")  # DOS ends a file with Ctrl-Z.
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\x00" in text:
        raise InputError("the file holds zero bytes, so it is not text, or it mixes encodings; save it as UTF-8")
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def _as_windows_1252(data: bytes | bytearray) -> str:
    text = data.decode("cp1252", "replace")
    signs = excerpt("".join(dict.fromkeys(re.findall("[^\x00-\x7f]", text))))
    remark(f"the file is read as Windows-1252, with the signs {signs}; if they are wrong, save it as UTF-8")
    return text


def _with_legacy_comments(data: bytes | bytearray) -> str:
    """A code page cannot be guessed, so its bytes are let through only in lines that are comments."""
    text = data.decode("utf-8-sig", "surrogateescape")
    for number, line in enumerate(re.split("\r\n|\r|\n", text), 1):
        if not line.lstrip().startswith("#") and (found := re.search("[\udc80-\udcff]", line)):
            raise InputError(
                f"line {number} has the byte 0x{ord(found[0]) - 0xDC00:02X}, which is not UTF-8, and its code page "
                "cannot be guessed; save the file as UTF-8"
            )
    return re.sub("[\udc80-\udcff]", "\ufffd", text)


def _is_device(path: FilePath) -> bool:
    """Such as /dev/stdout or a pipe, which must be written to and never replaced."""
    return path in _STREAMS or (os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path)))


@contextmanager
def _draft(path: FilePath) -> Iterator[tuple[str, str]]:
    """The file that a path leads to, and a new empty file beside it that does not outlive the block."""
    target = os.path.realpath(path)
    if os.path.isdir(target) or os.fspath(path).endswith(("/", os.sep)):
        raise InputError(f"cannot write {shown(path)}: it names a folder")
    if os.path.exists(target) and not os.access(target, os.W_OK):
        raise InputError(f"cannot write {shown(path)}: it is read-only")
    with suppress(FileNotFoundError):
        os.stat(target)  # Raises for a name that is too long.
    draft = os.path.join(os.path.dirname(target), f".hdsym-{os.urandom(8).hex()}.tmp")
    try:
        open(draft, "xb").close()
        yield target, draft
    finally:
        with suppress(OSError):
            os.unlink(draft)


def require_writable(path: FilePath) -> None:
    """Raise now what `write_atomically` would raise after the long work."""
    if not _is_device(path):
        with _access("write", path), _draft(path):
            pass


def write_atomically(path: FilePath, content: str | bytes) -> None:
    """Replace a file whole or not at all. Text is written in UTF-8, with the same line ends on every system."""
    with _access("write", path):
        data = content.encode() if isinstance(content, str) else content
        if _is_device(path):
            with open(_STREAMS.get(path, path), "wb", closefd=path not in _STREAMS) as device:
                device.write(data)
            return
        with _draft(path) as (target, draft):
            with open(draft, "wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            with suppress(OSError):
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            os.replace(draft, target)
