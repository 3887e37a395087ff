"""`table` and `plot`."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from hashlib import sha256
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from hdsym.api.arguments import Unproved, check_options, clean_errors, one_of, raise_unproved, time_limited
from hdsym.api.certificate import CertificateLike, about, certificate_of, name_of
from hdsym.api.comparing import Texts, corollary_blocks, decisions
from hdsym.api.verifying import required_proof
from hdsym.checker.method import CheckOptions, Progress
from hdsym.checker.proof import Proof
from hdsym.inputs.files import read_text, write_atomically
from hdsym.inputs.values import remark
from hdsym.model.certificate import CertificateData
from hdsym.model.errors import Failed, InputError, Undecided, excerpt
from hdsym.model.ifs import LINE, PLANE
from hdsym.model.measure import MeasureData
from hdsym.model.parameter import ParameterData
from hdsym.report import as_latex, as_text
from hdsym.report.document import Block
from hdsym.report.symbols import symbols_for
from hdsym.report.system import Entry, Proved

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from hdsym.report.tables.functions import Style

FORMATS = ("latex", "markdown", "csv")
PANELS = ("set", "geodesics", "discs", "functions", "ratio", "pressure")
OF_A_PARAMETER = ("band", "width")
_DIGEST_LENGTH, _MANY_PAGES = 16, 20


class Rendered(str):
    """Text that Jupyter shows with its mathematics typeset."""

    _blocks: Sequence[Block] = ()

    def _repr_markdown_(self) -> str:
        return as_text.to_notebook(self._blocks)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


def require_format(format: str, formats: Sequence[str], standalone: bool, label: str | None) -> None:
    one_of(formats, format, "format")
    if format != "latex" and (standalone or label is not None):
        raise InputError(f"{'standalone' if standalone else 'label'} goes only with the format latex")
    if label is not None and not (isinstance(label, str) and re.fullmatch("[A-Za-z0-9:.-]{1,100}", label)):
        raise InputError(f"the label {excerpt(label)} must be made of letters, digits and the signs : . -")


def rendered(blocks: Sequence[Block], format: str, standalone: bool, label: str | None) -> str:
    """By default the labels come from a digest of the document, so that one paper can hold several."""
    if format == "latex":
        label = label or f"hdsym-{sha256(repr(blocks).encode()).hexdigest()[:6]}"
        text = Rendered(as_latex.to_latex(blocks, label, standalone))
    else:
        write = {"text": as_text.to_text, "markdown": as_text.to_markdown, "csv": as_text.to_csv}[format]
        text = Rendered(write(blocks))
    text._blocks = blocks
    return text


def entries(
    sources: Sequence[Any], symbols: Texts, check: Callable[[Any], Proved], others: tuple[type, ...] = ()
) -> list[Entry]:
    """Each certificate, checked and with its symbol. Of several, a refusal says which is at fault.

    `others` are the types of content that `check` takes besides that about one limit set.
    """
    if not sources:
        raise InputError("give at least one certificate")
    names = [name_of(source, k) if len(sources) > 1 else None for k, source in enumerate(sources, 1)]
    contents, digests, found = list[Any](), [], []
    for name, source in zip(names, sources, strict=True):
        with about(name):
            held = certificate_of(source)
            contents.append(held._content if isinstance(held._content, others) else held._data)
        digests.append(sha256(str(held).encode()).hexdigest()[:_DIGEST_LENGTH])
    for k, symbol in enumerate(symbols_for(sources, list(map(_subject, contents)), symbols)):
        with about(names[k]):
            found.append(Entry(symbol, check(contents[k]), digests[k]))
    return found


def _subject(content: CertificateData | MeasureData | ParameterData) -> CertificateData:
    """Enough to tell which letters its theorem uses."""
    if isinstance(content, MeasureData):
        return CertificateData("pressure", content.description, content.layout)
    return CertificateData("dimension", content.description) if isinstance(content, ParameterData) else content


@time_limited(raise_unproved)
def table(
    certificate: CertificateLike | Sequence[CertificateLike],
    format: str = "latex",
    *,
    symbols: str | Sequence[str] | None = None,
    claim: str | Sequence[str] | None = None,
    macros: str | os.PathLike[str] | None = None,
    brief: bool = False,
    standalone: bool = False,
    label: str | None = None,
    derivatives: bool = False,
    powers: bool = False,
    fractions: bool = False,
    method: str | None = None,
    effort: int = 1,
    jobs: int = 1,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> str:
    """Check a certificate, or a list of them, and write one appendix as "latex", "markdown" or "csv".

    `symbols` name the sets, such as ["E_2", "Y"], by default after their files. `claim` adds a corollary, as for
    `corollaries`. `macros` is a file to which LaTeX macros for the bounds are written. `brief` leaves out all tables
    but the margins. `standalone` makes the LaTeX a whole document, and `label` begins each of its labels. `derivatives`
    adds the proof by the polynomials p̂_j and a partition, `powers` expands the test functions in powers of x, and
    `fractions` writes p/q for decimals. The rest is as for `check`. A certificate or a claim that is not proved raises
    InputError. Jupyter typesets the result.
    """
    from hdsym.report.tables.appendix import appendix, macro_definitions, section_for
    from hdsym.report.tables.functions import Style

    require_format(format, FORMATS, standalone, label)
    if brief and (derivatives or powers or fractions):
        raise InputError("brief prints no coefficients, so it does not go with derivatives, powers or fractions")
    if not isinstance(macros, str | os.PathLike | None):
        raise InputError(f"macros must be the name of a file, and is {excerpt(macros)}")
    fits = None if format == "csv" else partial(as_latex.fits, is_standalone=standalone or format == "markdown")
    style, options = Style(powers, fractions, brief, derivatives, fits), check_options(effort, jobs, progress)
    sources = certificate if isinstance(certificate, list | tuple) else [certificate]

    def section(content: Any) -> Proved:
        return section_for(*_as_printed(content, style, options, method), options.effort, style)

    sets = entries(sources, symbols, section, (MeasureData, ParameterData))
    claims = decisions(claim, sources, [each.proved.certificate for each in sets], symbols)
    try:
        blocks = appendix(sets, [block for each in claims for block in corollary_blocks(each)])
    except (Failed, Undecided) as refusal:
        raise Unproved(refusal) from None
    if format == "latex" and not brief and (pages := as_latex.pages(blocks, standalone)) > _MANY_PAGES:
        remark(f"this appendix has about {pages} pages; --brief leaves the coefficients to the certificate")
    if macros is not None:
        write_atomically(macros, macro_definitions(sets))
    return rendered(blocks, format, standalone, label)


def _as_printed(data: Any, style: Style, options: CheckOptions, method: str | None) -> tuple[Any, Proof]:
    """For `derivatives`, the certificate gets any polynomials that it lacks, and is checked again in that form."""
    if isinstance(data, MeasureData) and style.derivatives:
        raise InputError("a certificate about a measure carries no derivative polynomials, so it has no such tables")
    if not isinstance(data, MeasureData) and (style.derivatives or style.powers):
        refuse = data.description.refuse if isinstance(data, ParameterData) else data.description.require_line
        refuse("derivatives and powers can be tabulated")
    proof = required_proof(data, options, method)
    if not (style.derivatives and any(proof.margins.values())):
        return data, proof
    from hdsym.report.tables import derivatives
    from hdsym.symbolic.carrying import with_derivatives

    derivatives.require_printable(proof)
    if style.powers:
        required_proof(data := derivatives.in_powers(data), options, "derivative")
    data = with_derivatives(data, options.effort)
    return data, required_proof(data, options, "derivative")


def require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise InputError("plots need matplotlib, the extra `plot`: install it with pip install matplotlib")


@clean_errors()
def plot(certificate: CertificateLike, show: str | Iterable[str] | None = None) -> Figure:
    """A matplotlib figure, drawn from samples. The certificate need not be true, and the figure proves nothing.

    `show` names the panels, in a list or joined by commas: "set", "geodesics", "discs", "functions", "ratio" and
    "pressure", or with a parameter "band" and "width". By default they suit the certificate. Given the folder of a
    batch of Julia sets, or its summary.csv, it draws the dimension over the plane of c.
    """
    require_matplotlib()
    from hdsym.report.plots.graphs import draw_band, draw_dimension_map
    from hdsym.report.plots.line import LineScene
    from hdsym.report.plots.plane import GasketScene, PlaneScene

    if summary := summary_path(certificate):
        if show is not None:
            raise InputError("the map of a batch has no panels to choose")
        return draw_dimension_map(read_text(summary))
    if isinstance(content := (held := certificate_of(certificate))._content, ParameterData):
        return draw_band(content, None if show is None else _chosen_panels(content, show))
    data = held._data
    chosen = None if show is None else _chosen_panels(data, show)
    try:
        in_the_plane = GasketScene if data.description.kind == "apollonian" else PlaneScene
        scene = {LINE: LineScene, PLANE: in_the_plane}[data.description.SPACE](data)
        return scene.draw(chosen or (["set"] if data.claim == "countable" else scene.default_panels()))
    except (Failed, Undecided) as refusal:
        raise InputError(f"the certificate cannot be drawn: {refusal}", refusal.witness) from None


def summary_path(source: object) -> str | None:
    """The summary of a batch, if the source is that file or its folder."""
    path = os.fspath(source) if isinstance(source, str | os.PathLike) else ""
    if os.path.isfile(inside := os.path.join(path, "summary.csv")) and path:
        return inside
    return path if path.lower().endswith(".csv") else None


def _chosen_panels(data: CertificateData | ParameterData, show: str | Iterable[str]) -> list[str]:
    if not isinstance(show, Iterable):
        raise InputError(f"show must name panels, and is {excerpt(show)}")
    panels = [name.strip() for name in show.split(",")] if isinstance(show, str) else list(show)
    for panel in panels or [""]:
        if isinstance(data, ParameterData) and panel in PANELS:
            data.description.refuse(f"the panel {panel!r} is")
        if panel not in (known := OF_A_PARAMETER if isinstance(data, ParameterData) else PANELS):
            raise InputError(f"there is no panel {excerpt(panel)}; the panels are {', '.join(known)}")
        if panel in ("discs", "functions", "ratio") and data.claim == "countable":
            raise InputError(f"a certificate of a countable set has no test function, so no panel {panel!r}")
    return list(dict.fromkeys(panels))
