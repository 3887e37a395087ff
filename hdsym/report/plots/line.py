"""The panels of a figure about a set on the line."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from flint import arb, ctx
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from hdsym.checker.balls import ball, greatest
from hdsym.checker.constants import enclose
from hdsym.checker.evaluation import Unbounded
from hdsym.checker.line.terms import Residuals
from hdsym.checker.method import Inequality
from hdsym.checker.operator import LocalOperator
from hdsym.checker.proof import CheckedSystem
from hdsym.model.certificate import Bound
from hdsym.model.errors import InputError
from hdsym.model.numbers import bit_size
from hdsym.report.plots.cover import Span, covers, span
from hdsym.report.plots.figure import (
    ABOVE,
    CAVEAT,
    COLOURS,
    DASHES,
    WIDTH,
    Scene,
    decimal_exponent,
    local_operators,
    printable,
    scaled,
    unit,
)
from hdsym.report.plots.geodesics import draw_geodesics
from hdsym.search.doubles import Array

_LEVELS, _MOST_CURVES = 7, 1000
_STATE_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c8c8c")
_FEWEST_POINTS, _MOST_POINTS = 12, 400
_WORK = 4_000_000  # About a second, in operations on short balls.
_ACCURATE_BITS, _DOUBLINGS = 12, 4
_SHARE = 0.86  # Of its slot, the part that an interval fills.
_MOST_WITH_NUMBERS, _MOST_NAMES = 6, 24


class Curve(NamedTuple):
    interval: str
    states: tuple[str, ...]  # The names of those that have this function.
    x: Array
    f: list[arb]
    ratio: list[arb]
    is_resolved: bool  # Whether the points are close enough to be joined.


def _curves(system: CheckedSystem, side: str, bound: Bound, operators: list[LocalOperator]) -> list[Curve]:
    inequality = Inequality.of(side, bound)
    leading = [value for local in operators for value in local.piece.coefficients[:2]]
    precision = 96 + max(map(bit_size, [*leading, inequality.t.value or Fraction(0), inequality.pressure]))
    work = sum((len(local.terms) + 1) * (len(local.piece.coefficients) + 30) for local in operators)
    count = max(_FEWEST_POINTS, min(_MOST_POINTS, int(_WORK / work / (1 + (precision / 1500) ** 1.6))))
    # Chebyshev's spacing, since that is how the error of a good polynomial oscillates.
    places = (1 - np.cos(np.linspace(0, np.pi, count))) / 2
    curves, residuals = [], Residuals([inequality])
    for local in operators:
        f, ratio = _values(residuals, local, places, precision)
        low, high = span(local.piece.domain)
        interval = system.shift.interval[system.shift.state_named(local.state)]
        is_resolved = count >= min(_MOST_POINTS, 2 * len(local.piece.coefficients))
        states = bound.functions[local.piece.function].states
        curves.append(Curve(interval, states, low + (high - low) * places, f, ratio, is_resolved))
    return curves


def _values(residuals: Residuals, local: LocalOperator, places: Array, precision: int) -> tuple[list[arb], list[arb]]:
    """Raise the precision until the balls are small beside the values. A ratio that stays hidden in them is 0."""
    found = None
    for doubling in range(_DOUBLINGS + 1):
        with ctx.workprec(precision << doubling):
            low, high = map(enclose, local.piece.domain)
            points = [low + (high - low) * ball(Fraction(place)) for place in places]
            try:
                values = residuals.at(local, points, local.piece.domain)
            except Unbounded:
                continue
            found = values.f, [residual / f for residual, f in zip(values.residuals[0], values.f, strict=True)]
            finite = [value for value in found[1] if value.is_finite()]
            if finite and greatest(v.rad() for v in finite) * 2**_ACCURATE_BITS <= greatest(map(abs, finite)):
                return found
    if found is None:
        raise InputError(f"L_t f cannot be evaluated on its domain{local.place}")
    return found[0], [arb(0) if value.is_finite() and value.contains(0) else value for value in found[1]]


class Ruler:
    """The horizontal axis. Several intervals are separate copies of the line, and are laid side by side."""

    def __init__(self, shown: Iterable[tuple[str, ArrayLike]], names: Collection[str]) -> None:
        """`shown` are points, each with its interval. `names` are all the intervals of the system, in order."""
        self.is_plain, self.is_numbered = len(names) == 1, list(names) == [str(k + 1) for k in range(len(names))]
        points: dict[str, list[Any]] = defaultdict(list)
        for name, x in shown:
            points[name] += [np.min(x), np.max(x)]
        self.spans = {name: _widened(min(points[name]), max(points[name])) for name in names if name in points}
        self._slots = {name: slot for slot, name in enumerate(self.spans)}

    def place(self, name: str, x: Array) -> Array:
        if self.is_plain:
            return x
        low, high = self.spans[name]
        return self._slots[name] + 0.5 + _SHARE * ((x - low) / (high - low) - 0.5)

    def draw(self, axes: Axes) -> None:
        if self.is_plain:
            for low, high in self.spans.values():
                axes.set(xlim=(low - (high - low) / 50, high + (high - low) / 50), xlabel="$x$")
            return
        count = len(self.spans)
        axes.set(xlim=(0, max(count, 1)), xticks=[])
        if 0 < count <= _MOST_WITH_NUMBERS:
            ticks, labels = [], []
            for name, (low, high) in self.spans.items():
                values = np.array(MaxNLocator(max(2, 9 // count), min_n_ticks=2).tick_values(low, high))
                values = values[np.abs(values - (low + high) / 2) <= 0.5001 * (high - low)]
                ticks += list(self.place(name, values))
                labels += [f"{round(value, 14) + 0.0:.10g}".replace("-", "−") for value in values]
            axes.set_xticks(ticks, labels, fontsize=7 if count > 3 else 8)
        named = list(self.spans)[:: count // (_MOST_NAMES + 1) + 1]
        names = [f"$I_{{{name}}}$" if self.is_numbered else printable(name, 60 // len(named) + 1) for name in named]
        style = {} if self.is_numbered else {"parse_math": False, "usetex": False}
        axes.xaxis.remove_overlapping_locs = False
        axes.set_xticks([self._slots[name] + 0.5 for name in named], names, minor=True, **style)
        axes.tick_params(axis="x", which="minor", length=0, pad=17 if count <= _MOST_WITH_NUMBERS else 4, labelsize=9)
        axes.set_xlabel("$x$, by interval")
        for slot in range(1, count if count <= _MOST_NAMES else 0):
            axes.axvline(slot, color="0.85", linewidth=0.6, zorder=0)


def _widened(low: float, high: float) -> Span:
    """Doubles must be able to tell the ends apart."""
    spare = max(0.0, 1e-11 * max(abs(low), abs(high), 1e-280) - (high - low))
    return low - spare, high + spare


class LineScene(Scene):
    def default_panels(self) -> list[str]:
        first = "geodesics" if self.certificate.description.IS_GROUP else "set"
        return ["pressure" if self.certificate.claim == "pressure" else first, "functions", "ratio"]

    def arrange(self, figure: Figure, panels: list[str]) -> dict[Any, Axes]:
        """The panels are stacked, except that a disc stands to the left of the others."""
        left = ["geodesics"] if "geodesics" in panels and self.certificate.description.IN_DISC else []
        stacked = [panel for panel in panels if panel not in left]
        heights = [{"set": 1.7, "geodesics": 2.6, "pressure": 2.6}.get(panel, 2.1) for panel in stacked]
        beside = (10, max(4.6, sum(heights))) if stacked else (5, 5)
        figure.set_size_inches(beside if left else (WIDTH, sum(heights) + 0.2))
        if {"functions", "ratio"} & set(panels) and self.colours:
            self._name_the_states(figure)
        mosaic: Any = [[*left, panel] for panel in stacked] or [left]
        return figure.subplot_mosaic(mosaic, height_ratios=heights or None)

    def draw_discs(self, axes: Axes) -> str:
        raise InputError("only a set in the plane has discs to show")

    @cached_property
    def operators(self) -> dict[str, list[LocalOperator]]:
        return {side: local_operators(self.systems[side], bound) for side, bound in self.certificate.bounds().items()}

    @cached_property
    def curves(self) -> dict[str, list[Curve]]:
        """By side. Of very many, an evenly spread part."""
        bounds = self.certificate.bounds()
        return {
            side: _curves(self.systems[side], side, bounds[side], every[:: len(every) // (_MOST_CURVES + 1) + 1])
            for side, every in self.operators.items()
            if every
        }

    @cached_property
    def ruler(self) -> Ruler:
        return Ruler(((c.interval, c.x) for c in chain(*self.curves.values())), self.system.ifs.intervals)

    def _caveat(self) -> str:
        drawn, total = (sum(map(len, each.values())) for each in (self.curves, self.operators))
        return f"({CAVEAT})" if drawn == total else f"({drawn:,} of {total:,} curves; {CAVEAT})"

    def draw_set(self, axes: Axes) -> str:
        levels = covers(self.system, _LEVELS)
        if not levels:
            axes.set_axis_off()
            return f"The limit set is {'empty' if self.system.is_empty else 'at most countable'}"
        intervals, is_countable = self.system.ifs.intervals, self.certificate.claim == "countable"
        # The hull of a countable set may be one point.
        shown = ((name, span(intervals[name]) if is_countable else found[0]) for name, found in levels.items())
        ruler = Ruler(shown, intervals)
        for level in range(_LEVELS):
            ends = np.vstack([ruler.place(name, found[level]) for name, found in levels.items()])
            bars = [(low, high - low) for low, high in ends]
            colour = colormaps["YlGnBu"](0.45 + 0.55 * level / (_LEVELS - 1))
            width = 0.8 if is_countable else 0.35  # An edge keeps a tiny interval visible.
            axes.broken_barh(bars, (level - 3 / 8, 3 / 4), color=colour, linewidths=width)
        axes.set(ylim=(_LEVELS - 0.3, -0.6), yticks=range(0, _LEVELS, 2), ylabel="step")
        ruler.draw(axes)
        note = self.digits_note(self.side)
        return f"Covers of the limit set{', ' * bool(note)}{note} (not rigorous)"

    def draw_geodesics(self, axes: Axes) -> str:
        description = self.certificate.description
        if not description.IS_GROUP:
            raise InputError("only a reflection, Schottky or Hecke group has geodesics to show")
        name = draw_geodesics(axes, self.system.ifs, description.IN_DISC, self.certificate.layout.charts)
        chart = ", in the certificate's chart" * bool(self.certificate.layout.chart)
        return f"{name}{chart} (not rigorous)"

    @cached_property
    def colours(self) -> dict[tuple[str, ...], Any]:
        """By the states of a function, if some interval has several. If not, colours tell the bounds apart."""
        if all(len({c.states for c in own}) == len({c.interval for c in own}) for own in self.curves.values()):
            return {}
        states = dict.fromkeys(curve.states for curve in chain(*self.curves.values()))
        spectrum = colormaps["turbo"](np.linspace(0.05, 0.95, len(states)))
        return dict(zip(states, _STATE_COLOURS if len(states) <= len(_STATE_COLOURS) else spectrum, strict=False))

    def _lines(self, axes: Axes, side: str, label: str, curves: list[Curve], values: list[Array]) -> None:
        points = [np.column_stack([self.ruler.place(c.interval, c.x), y]) for c, y in zip(curves, values, strict=True)]
        colours = [self.colours.get(curve.states, COLOURS[side]) for curve in curves]
        width = 1.2 if len(curves) <= 30 else 0.5
        if all(curve.is_resolved for curve in curves):
            lines = LineCollection(points, colors=colours, linestyles=[DASHES[side]], linewidths=width, label=label)
            lines.set_capstyle("round")  # So that a function on a tiny domain still leaves a mark.
            axes.add_collection(lines)
        else:
            each = np.repeat(to_rgba_array(colours), list(map(len, points)), axis=0)
            x, y = np.vstack(points).T
            axes.scatter(x, y, 3 * width**2, each, marker="os"[side == "upper"], lw=0, label=label)
        axes.autoscale_view()

    def _name_the_states(self, figure: Figure) -> None:
        """A state goes by its word, as in the tables."""
        lines = []
        for (first, *others), colour in self.colours.items() if len(self.colours) <= len(_STATE_COLOURS) else ():
            word = "empty word" + f" at {printable(first[1:], 12)}" * (not self.ruler.is_plain)
            name = word if first[0] == "@" else printable(first, 24)
            lines.append(Line2D([], [], color=colour, label=name + f" and {len(others)} more" * bool(others)))
        title = "states, by their words" if lines else f"one colour for each of {len(self.colours):,} test functions"
        for text in figure.legend(handles=lines, title=title, loc="outside lower center", ncols=4).get_texts():
            text.set_parse_math(False)

    def _legend(self, axes: Axes) -> None:
        """Of the bounds."""
        legend = axes.legend(ncols=2, columnspacing=1, markerscale=2, **ABOVE)
        for handle in filter(None, legend.legend_handles if self.colours else ()):
            handle.set(color="0.3")

    def draw_functions(self, axes: Axes) -> str:
        sides, is_shared = list(self.curves), self.certificate.shares_functions()
        exponent = decimal_exponent([y for curve in chain(*self.curves.values()) for y in curve.f])
        exponent *= abs(exponent) > 3
        for side in sides[-1:] if is_shared else sides:
            # Local operators that differ only in their terms have the same f.
            curves = list({(c.states, c.x[0], c.x[-1]): c for c in self.curves[side]}.values())
            values = [scaled(curve.f, exponent) for curve in curves]
            self._lines(axes, "lower" if is_shared else side, side, curves, values)
        if len(sides) > 1 and not is_shared:
            self._legend(axes)
        axes.set_ylabel("$f$" + unit(exponent))
        self.ruler.draw(axes)
        return f"Test functions {self._caveat()}"

    def draw_ratio(self, axes: Axes) -> str:
        exponents = {side: decimal_exponent([y for c in own for y in c.ratio]) for side, own in self.curves.items()}
        common = max(exponents.values(), default=0)
        is_common = all(exponent >= common - 1 for exponent in exponents.values())
        for side, curves in self.curves.items():
            exponent = common if is_common else exponents[side]
            label = side + ("" if is_common else (f", unit $10^{{{exponent}}}$"))
            self._lines(axes, side, label, curves, [scaled(curve.ratio, exponent) for curve in curves])
        axes.axhline(0, color="0.2", linewidth=0.6)
        if self.curves:
            self._legend(axes)
        axes.set_ylabel(self.ratio + unit(common if is_common else 0, "\n"))
        self.ruler.draw(axes)
        return f"Margins{', induced system' * self.is_induced} {self._caveat()}"
