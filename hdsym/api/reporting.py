"""`table` and `plot`."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from importlib.util import find_spec
from operator import attrgetter
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar

from hdsym.api.arguments import Unproved, check_options, clean_errors, method_named
from hdsym.api.certificate import CertificateLike, certificate_of
from hdsym.api.timeouts import time_limited
from hdsym.api.verifying import proof_of
from hdsym.checker.method import CheckOptions, Progress
from hdsym.model.certificate import CertificateData
from hdsym.model.errors import Failed, InputError, Undecided, excerpt
from hdsym.model.ifs import LINE, PLANE
from hdsym.model.measure import MeasureData
from hdsym.model.parameter import ParameterData

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from hdsym.report.document import Block
    from hdsym.report.system import Entry, Proved
    from hdsym.report.tables.functions import Style

FORMATS = ("latex", "markdown", "csv")
PANELS = ("set", "geodesics", "discs", "functions", "ratio", "pressure")
OF_A_PARAMETER = ("band", "width")
_DIGEST_LENGTH, _MANY_PAGES = 16, 20
T = TypeVar("T")


class Rendered(str):
    """Text that Jupyter shows with its mathematics typeset."""

    _blocks: Sequence[Block] = ()

    def _repr_markdown_(self) -> str:
        from hdsym.report.as_text import to_notebook

        return to_notebook(self._blocks)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


def require_format(format: str, formats: Sequence[str], standalone: bool, label: str | None) -> None:
    if format not in formats:
        raise InputError(f"the format is {excerpt(format)}, not one of {', '.join(formats)}")
    if format != "latex" and (standalone or label is not None):
        raise InputError(f"{'standalone' if standalone else 'label'} goes only with the format latex")
    if label is not None and not (isinstance(label, str) and re.fullmatch("[A-Za-z0-9:.-]{1,100}", label)):
        raise InputError(f"the label {excerpt(label)} must be made of letters, digits and the signs : . -")


def proved(data: CertificateData, options: CheckOptions, method: str | None = "nodes") -> Proved:
    from hdsym.report.system import Proved

    try:
        return Proved(data, proof_of(data, options, method_named(method)), options.effort)
    except (Failed, Undecided) as refusal:
        raise Unproved(refusal) from None


def rendered(blocks: Sequence[Block], format: str, standalone: bool, label: str | None) -> str:
    """By default the labels come from a digest of the document, so that one paper can hold several."""
    from hashlib import sha256

    from hdsym.report import as_latex, as_text

    if format == "latex":
        label = label or f"hdsym-{sha256(repr(blocks).encode()).hexdigest()[:6]}"
        text = Rendered(as_latex.to_latex(blocks, label, standalone))
    else:
        text = Rendered(
            {"text": as_text.to_text, "markdown": as_text.to_markdown, "csv": as_text.to_csv}[format](blocks)
        )
    text._blocks = blocks
    return text


def raise_unproved(accident: Undecided, _: object) -> NoReturn:
    raise Unproved(accident)


def entries(
    certificates: CertificateLike | Sequence[CertificateLike],
    symbols: str | Sequence[str] | None,
    check: Callable[[CertificateData], Proved],
    others: Mapping[type, Callable[[Any], Proved]] | None = None,
) -> list[Entry]:
    """One or several certificates, each checked and with its symbol. Of several, a refusal says which is at fault.

    `others` has the check for each further type of content that is taken.
    """
    from hashlib import sha256

    from hdsym.inputs.files import shown
    from hdsym.report.symbols import symbols_for
    from hdsym.report.system import Entry

    sources = list(certificates) if isinstance(certificates, list | tuple) else [certificates]
    if not sources:
        raise InputError("give at least one certificate")

    def about(index: int, work: Callable[[Any], T], argument: object) -> T:
        try:
            return work(argument)
        except InputError as error:
            source = sources[index]
            place = shown(os.fspath(source)) if isinstance(source, str | os.PathLike) else f"certificate {index + 1}"
            if len(sources) > 1 and f"read {place}:" not in str(error):
                error.args = (f"{place}: {error}",)
            raise

    held = [about(k, certificate_of, source) for k, source in enumerate(sources)]
    checks = [(others or {}).get(type(each._content)) for each in held]
    data: list[Any] = [about(k, attrgetter("_content" if checks[k] else "_data"), each) for k, each in enumerate(held)]
    return [
        Entry(symbol, about(k, checks[k] or check, data[k]), sha256(str(held[k]).encode()).hexdigest()[:_DIGEST_LENGTH])
        for k, symbol in enumerate(symbols_for(sources, list(map(_subject, data)), symbols))
    ]


def _subject(content: CertificateData | MeasureData | ParameterData) -> CertificateData:
    """Enough to tell which letters its theorem uses."""
    if isinstance(content, ParameterData):
        return CertificateData("dimension", content.description)
    return (
        content
        if isinstance(content, CertificateData)
        else CertificateData("pressure", content.description, content.layout)
    )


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
    from hdsym.api.comparing import corollary_blocks, decisions
    from hdsym.inputs.files import write_atomically
    from hdsym.inputs.values import remark
    from hdsym.report import as_latex
    from hdsym.report.tables.appendix import appendix, macro_definitions
    from hdsym.report.tables.functions import Style

    require_format(format, FORMATS, standalone, label)
    if brief and (derivatives or powers or fractions):
        raise InputError("brief prints no coefficients, so it does not go with derivatives, powers or fractions")
    if not isinstance(macros, str | os.PathLike | None):
        raise InputError(f"macros must be the name of a file, and is {excerpt(macros)}")
    fits = None if format == "csv" else partial(as_latex.fits, is_standalone=standalone or format == "markdown")
    with clean_errors():
        style, options = Style(powers, fractions, brief, derivatives, fits), check_options(effort, jobs, progress)
        check, *others = (partial(each, style, options, method) for each in (_as_printed, _measure, _family))
        sets = entries(certificate, symbols, check, dict(zip((MeasureData, ParameterData), others, strict=True)))
        sources = certificate if isinstance(certificate, list | tuple) else [certificate]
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


def _as_printed(style: Style, options: CheckOptions, method: str | None, data: CertificateData) -> Proved:
    """For `derivatives`, the certificate gets any polynomials that it lacks, and is checked again in that form."""
    from hdsym.report.tables.appendix import section_for

    if style.derivatives or style.powers:
        data.description.require_line("derivatives and powers can be tabulated")
    checked = proved(data, options, method)
    if not (style.derivatives and checked.system.components and checked.bounds):
        return section_for(data, checked.proof, options.effort, style)
    from hdsym.report.tables import derivatives
    from hdsym.symbolic.carrying import with_derivatives

    derivatives.require_printable(checked.proof)
    if style.powers:
        checked = proved(derivatives.in_powers(checked.certificate), options, "derivative")
    checked = proved(with_derivatives(checked.certificate, options.effort), options, "derivative")
    return section_for(checked.certificate, checked.proof, options.effort, style)


def _measure(style: Style, options: CheckOptions, method: str | None, data: MeasureData) -> Proved:
    from hdsym.checker.measure import verify_measure
    from hdsym.report.tables.appendix import section_for

    if style.derivatives:
        raise InputError("a certificate about a measure carries no derivative polynomials, so it has no such tables")
    try:
        return section_for(data, verify_measure(data, options, method_named(method) or "nodes"), options.effort, style)
    except (Failed, Undecided) as refusal:
        raise Unproved(refusal) from None


def _family(style: Style, options: CheckOptions, method: str | None, data: ParameterData) -> Proved:
    from hdsym.checker.parameter.proof import verify_parameter
    from hdsym.report.tables.appendix import section_for

    if style.derivatives or style.powers:
        data.description.refuse("derivatives and powers can be tabulated")
    if method_named(method) == "derivative":
        data.description.refuse("the option `method derivative` is")
    try:
        return section_for(data, verify_parameter(data, options), options.effort, style)
    except (Failed, Undecided) as refusal:
        raise Unproved(refusal) from None


def require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise InputError("plots need matplotlib, the extra `plot`: install it with pip install matplotlib")


def plot(certificate: CertificateLike, show: str | Iterable[str] | None = None) -> Figure:
    """A matplotlib figure, drawn from samples. The certificate need not be true, and the figure proves nothing.

    `show` names the panels, in a list or joined by commas: "set", "geodesics", "discs", "functions", "ratio" and
    "pressure", or with a parameter "band" and "width". By default they suit the certificate. Given the folder of a
    batch of Julia sets, or its summary.csv, it draws the dimension over the plane of c.
    """
    require_matplotlib()
    from hdsym.report.plots.line import LineScene
    from hdsym.report.plots.plane import GasketScene, PlaneScene

    with clean_errors():
        if summary := summary_path(certificate):
            return _dimension_map(summary, show)
        if isinstance(content := (held := certificate_of(certificate))._content, ParameterData):
            from hdsym.report.plots.graphs import draw_band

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


def _dimension_map(summary: str, show: object) -> Figure:
    from hdsym.inputs.files import read_text
    from hdsym.report.plots.graphs import draw_dimension_map

    if show is not None:
        raise InputError("the map of a batch has no panels to choose")
    return draw_dimension_map(read_text(summary))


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
