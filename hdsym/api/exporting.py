"""`export`."""

import os
from pathlib import Path

from hdsym.api.arguments import Unproved, check_options, clean_errors
from hdsym.api.certificate import Certificate, CertificateLike, certificate_of
from hdsym.api.reporting import raise_unproved
from hdsym.api.timeouts import time_limited
from hdsym.checker.method import CheckOptions, Progress
from hdsym.checker.proof import verify
from hdsym.exporters.targets import TARGETS
from hdsym.inputs.files import require_writable, shown, write_atomically
from hdsym.model.errors import Failed, InputError, Undecided, excerpt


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
    if not (isinstance(to, str) and to in TARGETS):
        raise InputError(f"the target is {excerpt(to)}, not one of {', '.join(TARGETS)}")
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a path to write to, not a {type(path).__name__}")
    target, options = TARGETS[to], check_options(effort, jobs, progress)
    if not target.is_folder:
        require_writable(path)
    elif os.path.lexists(path) and not os.path.isdir(path):
        raise InputError(f"{to} needs a folder, and {shown(path)} is a file")
    if to == "referee":
        with clean_errors():
            write_atomically(path, _referee_for(certificate_of(certificate), Path(path), options))
        return [Path(path)]
    with clean_errors():
        data = certificate_of(certificate)._data
        try:
            proof = verify(data, options)
        except (Failed, Undecided) as refusal:
            raise Unproved(refusal) from None
        texts = target.files(data, proof, Path(path).name, options)
    if target.is_folder:
        return target.write_folder(Path(path), texts)
    write_atomically(path, texts[Path(path).name])
    return [Path(path)]


def _referee_for(certificate: Certificate, path: Path, options: CheckOptions) -> str:
    from hdsym.api.proving import check
    from hdsym.api.refereeing import assembled_for

    if path.suffix.lower() != ".py":
        raise InputError(f"the name of the referee must end in .py, and {shown(path)} does not")
    result = check(certificate, effort=options.effort, jobs=options.jobs, progress=options.progress)
    if not result:
        raise Unproved((Failed if result.verdict == "failed" else Undecided)(str(result.reason)))
    return assembled_for(certificate)
