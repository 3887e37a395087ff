"""`explain`: a certificate as a proof that a reader can redo by hand."""

from hdsym.api.arguments import check_options, clean_errors
from hdsym.api.certificate import CertificateLike, certificate_of
from hdsym.api.reporting import Unproved, raise_unproved
from hdsym.api.timeouts import time_limited
from hdsym.checker.method import Progress
from hdsym.checker.proof import verify
from hdsym.model.errors import Failed, InputError, Undecided, excerpt

FORMATS = ("text", "latex")


@time_limited(raise_unproved)
def explain(
    certificate: CertificateLike,
    format: str = "text",
    *,
    standalone: bool = False,
    effort: int = 1,
    jobs: int = 1,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> str:
    """Check a certificate, and write its proof, as "text" or "latex", in steps that a reader can redo.

    `standalone` makes the LaTeX a whole document, and the rest is as for `check`. A certificate that is not proved,
    or that has no short proof, raises InputError.
    """
    from hdsym.report import latex
    from hdsym.report.hand.proof import latex_proof, plain_proof

    if format not in FORMATS:
        raise InputError(f"the format is {excerpt(format)}, not one of {', '.join(FORMATS)}")
    if standalone and format != "latex":
        raise InputError("standalone goes only with the format latex")
    with clean_errors():
        data = certificate_of(certificate)._data
        try:
            proof = verify(data, check_options(effort, jobs, progress))
        except (Failed, Undecided) as refusal:
            raise Unproved(refusal) from None
        text = (latex_proof if format == "latex" else plain_proof)(data, proof, effort)
    return latex.standalone(text) if standalone else text
