"""The Coq library that hdsym ships, and running Coq on a project. The library is compiled once for each user."""

import hashlib
import os
import re
import shutil
import subprocess
import tempfile
from contextlib import suppress
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

from hdsym.checker.method import Progress
from hdsym.model.errors import Undecided
from hdsym.processes import child_process

HOW_TO_INSTALL = (
    "On Debian or Ubuntu, `sudo apt-get install make coq libcoq-coquelicot libcoq-interval`; "
    "elsewhere, the Rocq Platform, or `opam repo add rocq-released https://rocq-prover.org/opam/released` and then "
    "`opam install coq-interval`. The proofs are tested with Coq 8.16."
)
REAL_AXIOMS = frozenset(
    {
        "ClassicalDedekindReals.sig_forall_dec",
        "ClassicalDedekindReals.sig_not_dec",
        "Classical_Prop.classic",
        "FunctionalExtensionality.functional_extensionality_dep",
    }
)
_SHIPPED = Path(__file__).with_name("library")
_PROBED = "Interval.Tactics.Interval_helper"
# The kernel's machine integers, and their specification in Coq 8 and in Rocq 9.
_INTEGER_MODULES = ("PrimInt63", "Uint63", "Uint63Axioms")


class Rejected(Undecided):
    """Coq did not accept a file."""


def library_sources(folder: Path = _SHIPPED) -> dict[str, str]:
    """The text of each file, by the name of its module."""
    return {file.stem: file.read_text(encoding="utf-8") for file in sorted(folder.glob("*.v"))}


def requirements(source: str) -> list[str]:
    lines = re.findall(r"^From Hdsym Require (?:Import|Export)([\w\s]+)\.", source, re.MULTILINE)
    return [name for line in lines for name in line.split()]


def library_order(sources: dict[str, str]) -> list[str]:
    """An order in which the files compile."""
    return list(TopologicalSorter({name: requirements(text) for name, text in sources.items()}).static_order())


def _compiler() -> list[str]:
    """Rocq 9 has `coqc` only with the package coq-core."""
    if coqc := shutil.which("coqc"):
        return [coqc]
    return [rocq, "compile"] if (rocq := shutil.which("rocq")) else []


def _coqc(arguments: list[str], folder: Path) -> str:
    """What the compiler prints."""
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with child_process([*_compiler(), *arguments], cwd=folder, encoding="utf-8", errors="replace", **pipes) as process:
        while True:
            with suppress(subprocess.TimeoutExpired):  # On Windows, Ctrl-C is noticed only between two waits.
                output, errors = process.communicate(timeout=1)
                break
    if process.returncode:
        message = " ".join(errors.split())[-600:] or f"it ended with the status {process.returncode}"
        raise Rejected(f"Coq did not accept {arguments[-1]}: {message}")
    return str(output)


@cache
def _installation() -> str:
    """Changes whenever compiled files go out of date."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "Probe.v").write_text(f"Require {_PROBED}.\nLocate Library {_PROBED}.\n")
        version, located = _coqc(["--version"], Path(folder)), _coqc(["Probe.v"], Path(folder))
    compiled = [Path(word) for word in located.split() if word.endswith(".vo") and os.path.isfile(word)]
    return version + "".join(hashlib.sha256(file.read_bytes()).hexdigest() for file in compiled)


def what_is_missing() -> str | None:
    """Why Coq cannot run here, if it cannot."""
    if not _compiler():
        return "Coq is not installed"
    try:
        _installation()
    except (Rejected, OSError):
        return "Coq's Interval library is not installed"
    return None


def _cache_folder() -> Path | None:
    with suppress(OSError, RuntimeError):
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "hdsym").absolute()
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    return None


def compiled_library(sources: dict[str, str], scratch: Path, progress: Progress) -> Path:
    """A folder with these files compiled. It is in `scratch` if the user has no cache that can be written."""
    digest = hashlib.sha256(repr((_installation(), sorted(sources.items()))).encode()).hexdigest()
    kept = (_cache_folder() or scratch) / f"coq-{digest[:24]}"
    if all((kept / f"{name}.vo").is_file() for name in sources):
        return kept
    with tempfile.TemporaryDirectory(dir=kept.parent) as parent:
        draft = Path(parent, "library")
        draft.mkdir()
        for done, name in enumerate(library_order(sources)):
            (draft / f"{name}.v").write_text(sources[name], encoding="utf-8")
            progress("Coq compiles the library, once", done, len(sources))
            _coqc(["-noglob", "-Q", ".", "Hdsym", f"{name}.v"], draft)
        if not all((kept / f"{name}.vo").is_file() for name in sources):  # Another process may have been quicker.
            shutil.rmtree(kept, ignore_errors=True)
            with suppress(OSError):
                draft.rename(kept)
    return kept


def compile_project(folder: Path, progress: Progress) -> str:
    """What Main.v prints. The folder is left as it is. Raises Rejected unless Coq accepts every file."""
    with tempfile.TemporaryDirectory() as scratch:
        library = compiled_library(library_sources(folder / "library"), Path(scratch), progress)
        stages = {"Data.v": "Coq checks the inequalities", "Main.v": "Coq checks the theorem, and lists its axioms"}
        for done, (name, stage) in enumerate(stages.items()):
            shutil.copyfile(folder / name, Path(scratch, name))
            progress(stage, done, len(stages))
            output = _coqc(["-noglob", "-Q", str(library), "Hdsym", name], Path(scratch))
    return output


def axioms_in(output: str) -> set[str]:
    """The names that `Print Assumptions` lists."""
    return set(re.findall(r"^\S+", output.partition("Axioms:\n")[2], re.MULTILINE)) - {":"}


def check_project(folder: Path, progress: Progress) -> set[str]:
    """The axioms of the theorem, once Coq has accepted it and they are seen to be the standard library's."""
    axioms = axioms_in(compile_project(folder, progress))
    if not axioms:
        raise Rejected("Coq did not list the axioms of the theorem")
    if foreign := sorted(name for name in axioms - REAL_AXIOMS if name.partition(".")[0] not in _INTEGER_MODULES):
        raise Rejected(f"the theorem rests on axioms that it should not need: {', '.join(foreign)}")
    return axioms
