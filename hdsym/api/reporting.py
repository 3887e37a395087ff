"""`table` and `plot`."""

from __future__ import annotations

from collections.abc import Iterable
from importlib.util import find_spec
from typing import TYPE_CHECKING

from hdsym.api.arguments import check_options, clean_errors, method_named
from hdsym.api.certificate import CertificateLike, certificate_of
from hdsym.checker.method import Progress
from hdsym.checker.proof import verify
from hdsym.model.certificate import CertificateData
from hdsym.model.errors import Failed, InputError, Undecided, excerpt

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = ("latex", "markdown", "csv")
PANELS = ("set", "geodesics", "functions", "ratio", "pressure")
_GROUPS = ("circles", "angle", "generators", "hecke")


class Unproved(InputError):
    """The input error of a certificate that the checker refuses. It keeps the checker's verdict."""

    def __init__(self, refusal: Failed | Undecided) -> None:
        super().__init__(f"the certificate is not proved ({refusal.verdict}): {refusal}", refusal.witness)
        self.verdict = refusal.verdict


def table(
    certificate: CertificateLike,
    format: str = "latex",
    *,
    standalone: bool = False,
    derivatives: bool = False,
    powers: bool = False,
    fractions: bool = False,
    method: str = "nodes",
    effort: int = 1,
    jobs: int = 1,
    progress: Progress | None = None,
) -> str:
    """Check a certificate, and write its appendix as "latex", "markdown" or "csv". No coefficient is rounded.

    `standalone` makes the LaTeX a whole document. `derivatives` adds the polynomials p̂_j, `powers` expands the test
    functions in powers of x, and `fractions` writes p/q for decimals. The rest is as for `check`. A certificate that
    is not proved raises InputError.
    """
    from hdsym.report.tables.appendix import Style, appendix
    from hdsym.report.tables.as_latex import to_latex
    from hdsym.report.tables.as_text import to_csv, to_markdown

    if format not in FORMATS:
        raise InputError(f"the format is {excerpt(format)}, not one of {', '.join(FORMATS)}")
    if standalone and format != "latex":
        raise InputError("standalone goes only with the format latex")
    with clean_errors():
        data = certificate_of(certificate)._data
        try:
            proof = verify(data, check_options(effort, jobs, progress), method_named(method))
        except (Failed, Undecided) as refusal:
            raise Unproved(refusal) from None
        blocks = appendix(data, proof, Style(derivatives, powers, fractions))
    if format == "latex":
        return to_latex(blocks, standalone)
    return to_markdown(blocks) if format == "markdown" else to_csv(blocks)


def require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise InputError("plots need matplotlib, the extra `plot`: install it with pip install matplotlib")


def plot(certificate: CertificateLike, show: str | Iterable[str] | None = None) -> Figure:
    """A matplotlib figure, drawn from samples. The certificate need not be true, and the figure proves nothing.

    `show` names the panels, in a list or joined by commas: "set", "geodesics", "functions", "ratio" and "pressure".
    By default they suit the certificate.
    """
    require_matplotlib()
    with clean_errors():
        data = certificate_of(certificate)._data
        panels = _default_panels(data) if show is None else _chosen_panels(data, show)
        from hdsym.report.plots.figure import draw

        try:
            return draw(data, panels)
        except (Failed, Undecided) as refusal:
            raise InputError(f"the certificate cannot be drawn: {refusal}", refusal.witness) from None


def _default_panels(data: CertificateData) -> list[str]:
    if data.claim == "countable":
        return ["set"]
    first = "pressure" if data.claim == "pressure" else "geodesics" if data.description.kind in _GROUPS else "set"
    return [first, "functions", "ratio"]


def _chosen_panels(data: CertificateData, show: str | Iterable[str]) -> list[str]:
    if not isinstance(show, Iterable):
        raise InputError(f"show must name panels, and is {excerpt(show)}")
    panels = [name.strip() for name in show.split(",")] if isinstance(show, str) else list(show)
    for panel in panels or [""]:
        if panel not in PANELS:
            raise InputError(f"there is no panel {excerpt(panel)}; the panels are {', '.join(PANELS)}")
        if panel == "geodesics" and data.description.kind not in _GROUPS:
            raise InputError("only a reflection, Schottky or Hecke group has geodesics to show")
        if panel in ("functions", "ratio") and data.claim == "countable":
            raise InputError(f"a certificate of a countable set has no test function, so no panel {panel!r}")
    return list(dict.fromkeys(panels))
