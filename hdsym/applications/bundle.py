"""A paper's supplementary material: certificates, the independent checker, the specification and checksums."""

import hashlib
import io
import re
import unicodedata
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from hdsym.api.certificate import Content
from hdsym.checker.comparison import Decision
from hdsym.checker.method import CheckOptions, Progress
from hdsym.checker.proof import verify
from hdsym.exporters.gp_script import digits_of
from hdsym.exporters.referee import assembled, modules_for
from hdsym.exporters.sympy_script import is_quick, require_covered
from hdsym.exporters.targets import TARGETS
from hdsym.inputs.files import decode, shown
from hdsym.model.certificate import CertificateData
from hdsym.model.errors import InputError
from hdsym.model.measure import MeasureData
from hdsym.model.parameter import ParameterData
from hdsym.model.spectrum import SpectrumData
from hdsym.version import build

_PACKAGE = Path(__file__).resolve().parents[1]
_LINK = r"\[([^][]*)\]\(([\w-]+\.md)[^)]*\)"
_EARLIEST_ZIP_TIME = (1980, 1, 1, 0, 0, 0)
_UNIX, _PLAIN_FILE = 3, 0o100644
_SUBJECTS = {SpectrumData: "the Markov spectrum", MeasureData: "measures", ParameterData: "a parameter"}

# The modules of the referee that implement a page of the specification, beyond certificate.md and limits.md.
_PAGES = {
    "derivative-certificate.md": "options/derivatives",
    "expanding-certificate.md": "maps/inverses",
    "families-certificate.md": "tails/quadrature options/induced",
    "julia-certificate.md": "kinds/julia",
    "measure-certificate.md": "claims/measure",
    "parameter-certificate.md": "claims/subranges",
    "plane-certificate.md": "plane/system",
    "plane-families-certificate.md": "translations/families",
    "spectrum-certificate.md": "claims/spectrum",
}

_README = """\
Certificates made with hdsym {version}

Each file in certificates/ is the data of a proof, in exact numbers. referee.py checks one without
hdsym: it needs Python 3.11 or later and gmpy2, and it is meant to be read. It holds only the modules
of hdsym's second checker that these certificates need. specification/ defines the format, as far as
they use it, and proves that a certificate which passes the check implies its statement.

To check everything, in this folder:

    sha256sum -c SHA256SUMS
    python3 -m venv venv
    venv/bin/pip install gmpy2
    venv/bin/python referee.py {files}

It prints the statement that it has proved from each file, and exits with 0 only if all are proved.
Rely on what it prints.
{scripts}
The list below is a guide to the files.
"""
_SCRIPTS = """
scripts/ has a much shorter proof of some certificates; the list below says which. Each is a
commented script that proves its one theorem, and exits with 0 only if it succeeds:

    venv/bin/pip install sympy python-flint
    venv/bin/python -P scripts/NAME.py
"""
_GP = """
gp/ has a proof of one page, in exact rationals, for each finite set of continued fractions that the
list below names. It needs only PARI/GP, prints its theorem, and exits with 0 only if it succeeds:

    gp -q -f gp/NAME.gp
"""

# For each target of `export`: what its proof is called, where it goes, and the file that a reader starts from.
PROOFS = {
    "sympy": ("sympy script", "scripts/{stem}.py", ""),
    "gp": ("GP script", "gp/{stem}.gp", ""),
    "coq": ("Coq project", "coq/{stem}/{file}", "README.txt"),
}


class Member(NamedTuple):
    """A certificate that was proved."""

    text: str
    theorem: str
    proofs: dict[str, dict[str, str] | str]  # By target: the files of its proof, or why there is none.


def proof_files(target: str, content: Content, effort: int, jobs: int, progress: Progress) -> dict[str, str]:
    """For a certificate that was proved. Raises InputError with the reason if the bundle is to have none."""
    if not isinstance(content, CertificateData):
        raise InputError(f"that kind of proof does not cover {_SUBJECTS[type(content)]}")
    if target != "coq":  # A refusal need not wait for the check.
        {"sympy": require_covered, "gp": digits_of}[target](content)
    options = CheckOptions(effort, jobs, progress)
    proof = verify(content, options)
    if target == "sympy" and not is_quick(proof):
        raise InputError("it would run for minutes; `hdsym export --to sympy` writes it")
    return TARGETS[target].files(content, proof, "", options)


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
    """These pages. A wheel has them inside the package, and a checkout in docs/."""
    folder = _PACKAGE / "specification" if (_PACKAGE / "specification").is_dir() else _PACKAGE.parent / "docs"
    if not all((folder / name).is_file() for name in names):
        raise InputError("this installation of hdsym lacks the specification; install it again")

    def link(match: re.Match[str]) -> str:
        return match[0] if match[2] in names else f"{match[1]} (in {match[2]}, which these certificates do not need)"

    pages = {name: decode((folder / name).read_bytes()) for name in sorted(names)}
    return {f"specification/{name}": re.sub(_LINK, link, page) for name, page in pages.items()}


def bundle_bytes(certificates: Mapping[str, Member], claims: Sequence[Decision] = ()) -> bytes:
    """A zip archive of certificates, which are given by their names in it.

    The same certificates give the same bytes: there is no date in it, and no compressor, whose output can vary.
    """
    names = sorted(certificates)
    modules = {name: modules_for(certificates[name].text.encode()) for name in names}
    planar = {name for name in names if "# plane/system.py" in assembled(modules[name])}
    places = {name: name.replace("/", "/plane/", 1) if name in planar else name for name in names}
    files = " ".join(sorted({f"{place.rpartition('/')[0]}/*.json" for place in places.values()}))
    checker = assembled(set().union(*modules.values()))
    pages = {page for page, own in _PAGES.items() if any(f"# {module}.py" in checker for module in own.split())}
    if any('"charts"' in member.text for member in certificates.values()):  # They have no module of their own.
        pages.add("families-certificate.md")
    listing = ""
    scripts: dict[str, str] = {}
    for name in names:
        member, stem = certificates[name], name.removeprefix("certificates/").removesuffix(".json")
        listing += f"\n{places[name]}\n    {member.theorem}\n"
        for target, proof in member.proofs.items():
            noun, place, first = PROOFS[target]
            if isinstance(proof, str):
                listing += f"    It has no {noun}: {proof}.\n"
            else:
                scripts |= {place.format(stem=stem, file=file): text for file, text in proof.items()}
                listing += f"    For its {noun}, see {place.format(stem=stem, file=first)}.\n"
    for claim in claims:
        listing += "\nA corollary, by exact arithmetic on the bounds above, which no program here repeats\n"
        listing += f"    {claim.subject}\n    {claim.conclusion}\n"
    folders = {name.partition("/")[0] for name in scripts}
    guides = _SCRIPTS * ("scripts" in folders) + _GP * ("gp" in folders)
    texts = {
        "README.txt": _README.format(version=build(), files=files, scripts=guides) + listing,
        **{places[name]: certificates[name].text for name in names},
        **scripts,
        "referee.py": checker,
        **_specification(["certificate.md", "limits.md", *pages]),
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
