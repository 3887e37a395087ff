"""`export`."""

import os
from functools import partial
from pathlib import Path

from hdsym.api.arguments import check_options, one_of, raise_unproved, time_limited
from hdsym.api.certificate import CertificateLike, certificate_of
from hdsym.api.verifying import required_proof
from hdsym.checker.method import Progress
from hdsym.exporters.targets import TARGETS
from hdsym.inputs.files import require_writable, shown, write_atomically
from hdsym.model.errors import InputError
from hdsym.processes import within


@time_limited(raise_unproved)
def export(
    certificate: CertificateLike,
    to: str,
    path: str | os.PathLike[str],
    *,
    effort: int = 1,
    jobs: int = 1,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> list[Path]:
    """Check a certificate, write a proof of it for another program, and return the files written.

    `to` is "sympy", with a `path` that ends in .py or .ipynb, "gp", with a .gp file, "coq", with a folder, or
    "referee", with a .py file, which is the second checker with just the modules that this certificate needs. The rest
    is as for `check`. A certificate that is not proved, or that the target does not cover, raises InputError, and
    nothing is written.
    """
    target, options = TARGETS[one_of(TARGETS, to, "target")], check_options(effort, jobs, progress)
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a path to write to, not a {type(path).__name__}")
    if not target.is_folder:
        require_writable(path)
    elif os.path.lexists(path) and not os.path.isdir(path):
        raise InputError(f"{to} needs a folder, and {shown(path)} is a file")
    held, name = certificate_of(certificate), Path(path).name
    if to == "referee":
        from hdsym.exporters.referee import assembled, modules_for

        if Path(path).suffix.lower() != ".py":
            raise InputError(f"the name of the referee must end in .py, and {shown(path)} does not")
        required_proof(held._content, options, None)
        # The referee changes settings of the interpreter, so it gets one of its own.
        texts = {name: assembled(within(None, partial(modules_for, str(held).encode())))}
    else:
        texts = target.files(held._data, required_proof(held._data, options), name, options)
    if target.is_folder:
        return target.write_folder(Path(path), texts)
    write_atomically(path, texts[name])
    return [Path(path)]
