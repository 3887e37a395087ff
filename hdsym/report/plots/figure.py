"""What all figures share, and the panels that are the same for the line and the plane."""

import io
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from flint import arb, ctx
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font

from hdsym.checker.balls import greatest
from hdsym.checker.operator import LocalOperator
from hdsym.checker.proof import CheckedSystem, establish, operator_for, systems_of
from hdsym.model.certificate import Bound, CertificateData
from hdsym.model.errors import Failed
from hdsym.model.grammar import parse_constant
from hdsym.report.system import has_eigenvalue
from hdsym.search.components import rough_pressures
from hdsym.search.doubles import Array, constant

WIDTH, _PIXELS = 6.5, 1200  # Of a figure in inches, and of a PNG.
FINE_DOTS = 330  # To the inch, for a set in the plane.
INK = "#1b2a41"
COLOURS = {"lower": "#0072b2", "upper": "#d55e00"}  # Distinct to the colour-blind; the dashes serve in grey.
DASHES = {"lower": "solid", "upper": (0, (4, 1.5))}
CAVEAT = "sampled, not rigorous"
BAND = "#b7d9ee"
# For a legend above its panel, where it hides nothing.
ABOVE: dict[str, Any] = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0.1}
_STYLE: dict[Any, Any] = {"font.size": 9, "axes.titlesize": 9, "legend.fontsize": 8, "legend.title_fontsize": 8}
_STYLE |= {"axes.spines.top": False, "axes.spines.right": False, "axes.titlelocation": "left", "legend.frameon": False}
_PRESSURE_POINTS = 48


class NotebookFigure(Figure):
    """Jupyter shows a plain Figure only after pyplot has been loaded."""

    def _repr_png_(self) -> bytes:
        return encoded(self, "png")


@contextmanager
def styled(name: str | None = None) -> Iterator[Figure]:
    """A new figure, to be drawn within the context. A user's `name` is its title."""
    with rc_context(_STYLE), np.errstate(all="ignore"):
        yield (figure := NotebookFigure(layout="constrained"))
        if name:
            figure.suptitle(printable(name, 70), fontsize=10, parse_math=False, usetex=False)


def encoded(figure: Figure, ending: str) -> bytes:
    """Without a date, so that a picture is reproducible, and without the Type 3 fonts that journals refuse."""
    stream = io.BytesIO()
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(ending)
    with rc_context({"pdf.fonttype": 42, "svg.hashsalt": "hdsym"}):
        dots = max(figure.dpi, _PIXELS / max(figure.get_figwidth(), WIDTH))
        figure.savefig(stream, format=ending, dpi=dots, metadata=undated, bbox_inches="tight")
    return stream.getvalue()


def printable(text: str, length: int) -> str:
    """A user's text, shortened, with the code point for each character that the font lacks."""
    font = get_font(findfont(FontProperties()))
    shown = "".join(char if font.get_char_index(ord(char)) else f"<U+{ord(char):04X}>" for char in text)
    return shown if len(shown) <= length else shown[: length - 1] + "…"


def colour_bar(axes: Axes, coloured: Any, label: str) -> None:
    axes.figure.colorbar(coloured, cax=axes.inset_axes((1.03, 0, 0.03, 1)), label=label)


def local_operators(system: CheckedSystem, bound: Bound) -> list[LocalOperator]:
    """Of every component whose domains are invariant."""
    operator = operator_for(system, bound.functions)
    operators, faults = [], []
    for component in system.components:
        try:
            operators += operator.local_operators(component)
        except Failed as fault:
            faults.append(fault)
    if faults and not operators:
        raise faults[0]
    return operators


def decimal_exponent(values: list[arb]) -> int:
    """The power of ten of the largest value, or 0 if there is none but zero."""
    sizes = [abs(value.mid()) for value in values if value.is_finite() and value.mid() != 0]
    with ctx.workprec(64):
        return int(np.floor(float(greatest(sizes).log() / arb(10).log()))) if sizes else 0


def scaled(values: list[arb], exponent: int) -> Array:
    """As doubles, in units of 10^exponent."""
    with ctx.workprec(64):
        unit = arb(10) ** -exponent
        return np.array([float(value * unit) if value.is_finite() else np.nan for value in values])


def unit(exponent: int, before: str = ", ") -> str:
    return f"{before}in units of $10^{{{exponent}}}$" if exponent else ""


class Scene(ABC):
    """Each `draw_` method fills a panel and returns its title."""

    def __init__(self, certificate: CertificateData) -> None:
        self.certificate, self.systems = certificate, systems_of(certificate)
        # The set and the group are those of the stated system, and not of one that is induced from it.
        self.side, first = next(iter(self.systems.items()))
        self.system, self.is_induced = first.stated or first, first.stated is not None
        self.ratio = r"$L_t f\,/\," + (r"(e^{\mathrm{bound}} f)" if has_eigenvalue(certificate) else "f") + " - 1$"

    @abstractmethod
    def default_panels(self) -> list[str]: ...

    @abstractmethod
    def arrange(self, figure: Figure, panels: list[str]) -> dict[Any, Axes]:
        """Size the figure, and make the axes of each panel."""

    def fill(self, panel: str, axes: Axes) -> str:
        title: str = getattr(self, f"draw_{panel}")(axes)
        return title

    def draw(self, panels: list[str]) -> Figure:
        with styled(self.certificate.description.name) as figure:
            for panel, axes in self.arrange(figure, panels).items():
                axes.set_title(self.fill(panel, axes))
        return figure

    def digits_note(self, side: str) -> str:
        if bound := self.certificate.description.known_up_to:
            return "the known digits" if side == "lower" else f"with all digits above {bound}"
        return ""

    def draw_pressure(self, axes: Axes) -> str:
        certificate = self.certificate
        if not self.system.components:
            axes.set_axis_off()
            return "The pressure is −∞: " + ("the limit set is empty" if self.system.is_empty else "no word repeats")
        stated = {side: constant(parse_constant(bound.t)) for side, bound in certificate.bounds().items()}
        for side in self.systems if certificate.description.known_up_to else ["lower"]:
            system = establish(certificate.description, certificate.layout, side)  # Induced, if it can be.
            t = _exponents(system.stated or system, list(stated.values()))
            values = rough_pressures(system, t.tolist())
            axes.plot(t, values, color=INK, ls=DASHES[side], lw=1.2, label=self.digits_note(side))
        for side, bound in certificate.bounds().items():
            label = "stated value" if certificate.says_pressure_is_zero() else f"stated {side} bound"
            style: dict[str, Any] = {"color": COLOURS[side], "markerfacecolor": "none", "label": label}
            axes.plot(stated[side], float(bound.pressure or 0), "><"[side == "upper"], **style)
        axes.axhline(0, color="0.2", linewidth=0.6)
        axes.set(xlabel="$t$", ylabel="$P(t)$")
        if stated:
            axes.legend(loc="upper right")
        return f"Pressure ({CAVEAT})"


def _exponents(system: CheckedSystem, stated: list[float]) -> Array:
    """From 0, or just beyond where the sums diverge, to the dimension of the space, and on to the stated exponents."""
    low, *_, high = sorted([0, system.ifs.space.dimension, *(1.2 * t for t in stated)])
    thresholds = [float(value) for family in system.ifs.families if (value := family.threshold) is not None]
    if not thresholds:
        return np.linspace(low, high, _PRESSURE_POINTS // system.ifs.space.dimension)
    gap = min([0.01, *((t - thresholds[0]) / 2 for t in stated if t > thresholds[0] + 1e-12)])
    return thresholds[0] + np.linspace(np.cbrt(gap), np.cbrt(high - thresholds[0]), _PRESSURE_POINTS) ** 3
