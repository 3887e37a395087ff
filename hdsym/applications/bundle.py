"""A paper's supplementary material: certificates, the independent checker, the specification and checksums."""

import hashlib
import io
import re
import unicodedata
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from hdsym.api.certificate import Certificate
from hdsym.checker.method import CheckOptions
from hdsym.checker.proof import verify
from hdsym.exporters.sympy_script import is_quick, require_covered, tried_script
from hdsym.inputs.files import decode, shown
from hdsym.model.errors import InputError
from hdsym.model.spectrum import SpectrumData
from hdsym.referee_choice import is_planar
from hdsym.version import __version__

_PACKAGE = Path(__file__).resolve().parents[1]
_EARLIEST_ZIP_TIME = (1980, 1, 1, 0, 0, 0)
_UNIX, _PLAIN_FILE = 3, 0o100644

_README = """\
Certificates made with hdsym {version}

Each file in certificates/ is the data of a proof, in exact rational numbers. {checkers} checks one
without hdsym: it needs Python 3.11 or later and gmpy2, and it is meant to be read. specification/
defines the format, and proves that a certificate which passes the check implies its statement.

To check everything, in this folder:

    sha256sum -c SHA256SUMS
    python3 -m venv venv
    venv/bin/pip install gmpy2
{commands}

It prints the statement that it has proved from each file, and exits with 0 only if all are proved.
Rely on what it prints.

scripts/ has a much shorter proof of each certificate about finitely many Moebius maps. Each is a
commented script that proves its one theorem, and exits with 0 only if it succeeds:

    venv/bin/pip install sympy python-flint
    venv/bin/python -P scripts/NAME.py

The list below is a guide to the files.
"""


class Member(NamedTuple):
    """A certificate that was proved."""

    text: str
    theorem: str
    script: str | None  # Its proof for sympy,
    remark: str = ""  # or why there is none.
    coq: dict[str, str] | str | None = None  # If one was asked for: the files of its Coq project, or why there is none.


def sympy_script(text: str, options: CheckOptions) -> str:
    """For a certificate that was proved. Raises InputError with the reason if the bundle is to have none."""
    content = Certificate(text)._content
    if isinstance(content, SpectrumData):
        raise InputError("the sympy proof does not cover the Markov spectrum")
    require_covered(content)
    proof = verify(content, options)
    if not is_quick(proof):
        raise InputError("it would run for minutes; `hdsym export --to sympy` writes it")
    return tried_script(content, proof, options)


def coq_project(text: str, options: CheckOptions) -> dict[str, str]:
    """As `sympy_script`."""
    from hdsym.exporters.coq.project import files

    content = Certificate(text)._content
    if isinstance(content, SpectrumData):
        raise InputError("the Coq library does not cover the Markov spectrum")
    return files(content, verify(content, options), "", options)


def member_names(paths: Sequence[str]) -> list[str]:
    """A name in the archive for each file, which every file system can hold and no other has."""
    owners: dict[str, str] = {}
    names = []
    for path in paths:
        stem = re.sub(r"[^\w.,+-]", "_", unicodedata.normalize("NFC", Path(path).stem)).lstrip(".-") or "certificate"
        names.append(f"certificates/{stem}.json")
        if names[-1].casefold() in owners:
            raise InputError(
                f"{shown(owners[names[-1].casefold()])} and {shown(path)} would both be {names[-1]}; rename one"
            )
        owners[names[-1].casefold()] = path
    return names


def _specification(names: Sequence[str]) -> dict[str, str]:
    """These pages, and all that their links lead to. A wheel has them inside the package, and a checkout in docs/."""
    folder = _PACKAGE / "specification" if (_PACKAGE / "specification").is_dir() else _PACKAGE.parent / "docs"
    pages, wanted = {}, set(names)
    while wanted:
        if not (path := folder / wanted.pop()).is_file():
            raise InputError("this installation of hdsym lacks the specification; install it again")
        pages[path.name] = decode(path.read_bytes())
        wanted |= set(re.findall(r"\]\(([\w-]+\.md)", pages[path.name])) - pages.keys()
    return {f"specification/{name}": pages[name] for name in sorted(pages)}


def bundle_bytes(certificates: Mapping[str, Member]) -> bytes:
    """A zip archive of certificates, which are given by their names in it.

    The same certificates give the same bytes: there is no date in it, and no compressor, whose output can vary.
    """
    names = sorted(certificates)
    planar = {name for name in names if is_planar(certificates[name].text)}
    places = {name: name.replace("/", "/plane/", 1) if name in planar else name for name in names}
    # Each checker, with the files that are for it. A referee of a theorem on the line gets nothing about the plane.
    checkers = {"referee.py": "certificates/*.json"} if len(planar) < len(names) else {}
    checkers |= {"referee_plane.py": "certificates/plane/*.json"} if planar else {}
    commands = "\n".join(f"    venv/bin/python {checker} {files}" for checker, files in checkers.items())
    listing, scripts = "", {}
    for name in names:
        member, stem = certificates[name], name.removeprefix("certificates/").removesuffix(".json")
        script_name = f"scripts/{stem}.py"
        if member.script is not None:
            scripts[script_name] = member.script
        remark = f"Its short proof is {script_name}." if member.script else f"It has no script: {member.remark}."
        listing += f"\n{places[name]}\n    {member.theorem}\n    {remark}\n"
        if isinstance(member.coq, dict):
            scripts |= {f"coq/{stem}/{file}": text for file, text in member.coq.items()}
            listing += f"    Coq checks it from the definition of dimension: see coq/{stem}/README.txt.\n"
        elif member.coq:
            listing += f"    It has no Coq project: {member.coq}.\n"
    texts = {
        "README.txt": _README.format(version=__version__, checkers=" or ".join(checkers), commands=commands) + listing,
        **{places[name]: certificates[name].text for name in names},
        **scripts,
        **{checker: decode((_PACKAGE / checker).read_bytes()) for checker in checkers},
        **_specification(["certificate.md", "plane-certificate.md"] if planar else ["certificate.md"]),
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
