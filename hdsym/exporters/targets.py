"""The programs that a certificate can be exported to, and the writing of an export."""

import os
import shutil
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from hdsym.checker.method import CheckOptions
from hdsym.checker.proof import Proof
from hdsym.inputs.files import shown, write_atomically
from hdsym.model.certificate import CertificateData
from hdsym.model.errors import InputError


class Target(NamedTuple):
    module: str  # In this package; it is loaded on first use.
    advice: str  # How to check what was written; {path} stands for it.
    mark: str = ""  # For a folder: the file by which an earlier export is known, and may be written over.

    @property
    def is_folder(self) -> bool:
        return bool(self.mark)

    def files(self, certificate: CertificateData, proof: Proof, name: str, options: CheckOptions) -> dict[str, str]:
        """The text of each file, by its name. `name` is the last part of the path that the user gave.

        For a folder the names lie inside it, and the last file states the claim; otherwise `name` is the only one.
        What the target does not cover raises InputError with the reason.
        """
        return dict(import_module(f"hdsym.exporters.{self.module}").files(certificate, proof, name, options))

    def write_folder(self, folder: Path, texts: dict[str, str]) -> list[Path]:
        """No interruption leaves an export that misleads, or that blocks the next try.

        A new folder appears whole or not at all. One that exists may hold other files, or be somebody's current folder,
        so it is filled in place: the mark first, and without the claim until all else is there.
        """
        files = [folder / name for name in texts]
        if not os.path.lexists(folder / self.mark):
            for file in filter(os.path.lexists, files):
                raise InputError(f"{shown(file)} exists and is no part of an earlier export; choose another folder")
        draft = None if os.path.isdir(folder) else folder.parent / f".hdsym-{os.urandom(8).hex()}.tmp"
        try:
            files[-1].unlink(missing_ok=True)
            for name in sorted(texts, key=lambda name: name != self.mark):
                ((draft or folder) / name).parent.mkdir(parents=True, exist_ok=True)
                write_atomically((draft or folder) / name, texts[name])
            if draft:
                draft.rename(folder)
        except OSError as error:
            raise InputError(f"cannot make the folder {shown(folder)}: {error.strerror}") from None
        finally:
            if draft:
                shutil.rmtree(draft, ignore_errors=True)
        return files


TARGETS = {
    # It serves many certificates, so `export` assembles it from the text of one, and asks for no `files`.
    "referee": Target("referee", "Run it with a Python that has gmpy2, and give it JSON certificates."),
    "sympy": Target("sympy_script", "Run it with a Python that has sympy and python-flint."),
    "gp": Target("gp_script", "Run it with PARI/GP: gp -q -f {path}"),
    "coq": Target("coq.project", "Run `make` in that folder to check it.", "library/Definitions.v"),
}
