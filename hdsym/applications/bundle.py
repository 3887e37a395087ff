"""A paper's supplementary material: certificates, the independent checker, the specification and checksums."""

import hashlib
import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from hdsym.inputs.files import decode, shown
from hdsym.model.errors import InputError
from hdsym.version import __version__

_PACKAGE = Path(__file__).resolve().parents[1]
_PAGES = ("certificate.md", "derivative-certificate.md", "limits.md", "spectrum-certificate.md")
_EARLIEST_ZIP_TIME = (1980, 1, 1, 0, 0, 0)
_UNIX, _PLAIN_FILE = 3, 0o100644

_README = """\
Certificates made with hdsym {version}

Each file in certificates/ is the data of a proof, in exact rational numbers. referee.py checks one
without hdsym: it needs Python 3.11 or later and gmpy2, and it is meant to be read. specification/
defines the format, and proves that a certificate which passes the check implies its statement.

To check everything, in this folder:

    sha256sum -c SHA256SUMS
    python3 -m venv venv
    venv/bin/pip install gmpy2
    venv/bin/python referee.py certificates/*.json

It prints the statement that it has proved from each file, and exits with 0 only if all are proved.
Rely on what it prints. The list below is a guide to the files.
"""


def member_names(paths: Sequence[str]) -> list[str]:
    """A name in the archive for each file, which every file system can hold and no other has."""
    owners: dict[str, str] = {}
    names = []
    for path in paths:
        stem = re.sub(r"[^\w.,+-]", "_", Path(path).stem).lstrip(".-") or "certificate"
        names.append(f"certificates/{stem}.json")
        if names[-1].casefold() in owners:
            raise InputError(
                f"{shown(owners[names[-1].casefold()])} and {shown(path)} would both be {names[-1]}; rename one"
            )
        owners[names[-1].casefold()] = path
    return names


def _specification() -> dict[str, str]:
    """A wheel carries the pages inside the package, and a checkout has them in docs/."""
    for folder in (_PACKAGE / "specification", _PACKAGE.parent / "docs"):
        if (folder / _PAGES[0]).is_file():
            pages = [folder / name for name in _PAGES if (folder / name).is_file()]
            return {f"specification/{page.name}": decode(page.read_bytes()) for page in pages}
    raise InputError("this installation of hdsym lacks the specification; install it again")


def bundle_bytes(certificates: Mapping[str, tuple[str, str]]) -> bytes:
    """A zip archive of certificates that were proved, each given by member name as its text and its theorem.

    The same certificates give the same bytes: there is no date in it, and no compressor, whose output can vary.
    """
    names = sorted(certificates)
    listing = "".join(f"\n{name}\n    {certificates[name][1]}\n" for name in names)
    texts = {
        "README.txt": _README.format(version=__version__) + listing,
        **{name: certificates[name][0] for name in names},
        "referee.py": decode((_PACKAGE / "referee.py").read_bytes()),
        **_specification(),
    }
    members = {name: text.encode() for name, text in texts.items()}
    sums = "".join(f"{hashlib.sha256(data).hexdigest()}  {name}\n" for name, data in members.items())
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_STORED) as archive:
        for name, data in (members | {"SHA256SUMS": sums.encode()}).items():
            entry = zipfile.ZipInfo(name, _EARLIEST_ZIP_TIME)
            entry.create_system, entry.external_attr = _UNIX, _PLAIN_FILE << 16
            archive.writestr(entry, data)
    return buffer.getvalue()
