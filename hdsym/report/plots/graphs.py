"""Graphs of a dimension, from the stated bounds: over a range of a parameter, the plane of c, or the thresholds T."""

import csv
import io
import json
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate, zip_longest

import numpy as np
from flint import arb, arb_poly, ctx
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from hdsym.checker.balls import ball
from hdsym.checker.constants import enclose, sign
from hdsym.checker.parameter.proof import crossings
from hdsym.model.errors import InputError
from hdsym.model.grammar import parse_constant
from hdsym.model.notation import constant_text
from hdsym.model.numbers import bit_size, leading_place, parse_rational, rational_text, round_down, round_up
from hdsym.model.parameter import ParameterData, Subrange, fixed
from hdsym.model.plane.formulas import value_of, variables
from hdsym.model.plane.rational import parse_rational_map
from hdsym.report.plots.figure import (
    ABOVE,
    BAND,
    COLOURS,
    DASHES,
    FINE_DOTS,
    INK,
    WIDTH,
    colour_bar,
    printable,
    scaled,
    styled,
)
from hdsym.search.doubles import Array, constant
from hdsym.search.plane.floats import to_complex

_POINTS, _LABELLED, _LONGEST_LABEL, _PLACES = 400, 4, 70, 12
_CROSSING = "#009e73"


def draw_band(certificate: ParameterData, panels: list[str] | None) -> Figure:
    """`panels` are "band" and "width". The second needs both bounds."""
    has_both = len(certificate.subranges[0].bounds()) == 2
    if panels and "width" in panels and not has_both:
        raise InputError("the certificate has only one bound, so no panel 'width'")
    panels = panels or ["band", *["width"] * has_both]
    heights = [3.4 if panel == "band" else 1.6 for panel in panels]
    with styled(certificate.description.name) as figure:
        figure.set_size_inches(WIDTH, sum(heights) + 0.2)
        column = figure.subplots(len(panels), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
        for panel, axes in zip(panels, column, strict=True):
            (_draw_bounds if panel == "band" else _draw_width)(axes, certificate)
        column[-1].set_xlabel(_letter(certificate).join("$$"))
    return figure


def _letter(certificate: ParameterData) -> str:
    return "\\" * (len(certificate.description.letter) > 1) + certificate.description.letter


def _sampled(certificate: ParameterData, subrange: Subrange, t: Sequence[Fraction]) -> tuple[Array, Array]:
    """The values of a, and of that polynomial. Its terms may cancel, so it is evaluated in balls."""
    steps = max(_POINTS // len(certificate.subranges), 8)
    with ctx.workprec(128 + max(map(bit_size, (*t, subrange.centre, subrange.radius)))):
        (low, high), polynomial = map(enclose, fixed(subrange.range)), arb_poly(list(map(ball, t)))
        points: list[arb] = [low + (high - low) * k / steps for k in range(steps + 1)]
        values = [polynomial((a - ball(subrange.centre)) / ball(subrange.radius)) for a in points]
    return scaled(points, 0), scaled(values, 0)


def _draw_bounds(axes: Axes, certificate: ParameterData) -> None:
    a, curves = _letter(certificate), {}
    for side in certificate.subranges[0].bounds():
        samples = (_sampled(certificate, each, each.bounds()[side].t) for each in certificate.subranges)
        points, curves[side] = map(np.concatenate, zip(*samples, strict=True))
        axes.plot(points, curves[side], color=COLOURS[side], ls=DASHES[side], lw=1.2, label=f"{side} bound")
    if len(curves) == 2:
        axes.fill_between(points, curves["lower"], curves["upper"], color=BAND, linewidth=0)
    if level := certificate.level:
        t, found = constant(parse_constant(level.t)), crossings(certificate) or ()
        axes.axhline(t, color="0.2", linewidth=0.6, label=f"level {printable(constant_text(level.t), 30)}")
        for k, ends in enumerate(found):
            low, high = ends.lower or Fraction(0), ends.upper or Fraction(0)
            places = min(leading_place(high - low) + 2, _PLACES)
            ends_text = ", ".join(map(rational_text, (round_down(low, places), round_up(high, places))))
            label = f"crossings lie in [{ends_text}]"
            if len(found) > _LABELLED or len(label) > _LONGEST_LABEL:
                label = "where crossings may lie" * (k == 0)
            left, right = scaled([ball(low), ball(high)], 0).clip(points[0], points[-1])
            axes.axvspan(left, right, color=_CROSSING, alpha=0.6, linewidth=1, label=label)
    axes.legend()
    axes.set_ylabel(rf"$\dim_H X_{{{a}}}$")
    axes.set_title(f"The bounds that the certificate states for every ${a}$")


def _draw_width(axes: Axes, certificate: ParameterData) -> None:
    for each in certificate.subranges:
        pairs = zip_longest(*(bound.t for bound in each.bounds().values()), fillvalue=Fraction(0))
        points, widths = _sampled(certificate, each, [q - p for p, q in pairs])
        axes.plot(points, np.log10(widths), color=INK, lw=1.2, marker="|", markevery=[0, -1])
    low, high = axes.get_ylim()
    axes.set(ylim=(np.floor(low - 0.2), np.ceil(high + 0.2)), ylabel="width")
    axes.locator_params("y", integer=True, nbins=4)
    axes.yaxis.set_major_formatter("$10^{{{x:.0f}}}$")
    axes.set_title("The distance between them, on each subrange")


def _parameter(system: str) -> complex | None:
    """c, or the centre of a disc of values."""
    if not system.startswith('{"julia"'):
        return None
    c = json.loads(system)["julia"]
    written = parse_rational_map(c if isinstance(c, str) else c["centre"])
    return None if variables(written) else to_complex(value_of(written, sign))


def _dimensions_by_parameter(summary: str) -> dict[complex, float | None]:
    """The midpoint of the proved bounds, or None, for each job that asked for the dimension of a Julia set."""
    found: dict[complex, float | None] = {}
    try:
        for row in csv.DictReader(io.StringIO(summary)):
            if row["goal"].startswith(("digits", "enclosure")) and (c := _parameter(row["system"])) is not None:
                is_proved = row["verdict"] == "proved"
                ends = [parse_rational(row[side]) for side in ("lower", "upper")] if is_proved else []
                found[c] = float(sum(ends) / 2) if ends else found.get(c)
    except (KeyError, AttributeError, TypeError, csv.Error, json.JSONDecodeError):
        raise InputError("this is not the summary.csv of a batch") from None
    if not found:
        raise InputError(
            "no job of this batch asks for the dimension of a Julia set of z^2 + c, so there is no map to draw"
        )
    return found


def _spacing(values: np.ndarray) -> float:
    steps = np.diff(np.unique(values))
    return float(np.median(steps)) if len(steps) else 0.0


def draw_dimension_map(summary: str) -> Figure:
    found = _dimensions_by_parameter(summary)
    c, is_proved = np.array(list(found)), np.array([value is not None for value in found.values()])
    across, up = _spacing(c.real), _spacing(c.imag)
    across, up = across or up or 0.1, up or across or 0.1
    x = np.linspace(c.real.min() - across / 2, c.real.max() + across / 2, 700)
    y = np.linspace(c.imag.min() - up / 2, c.imag.max() + up / 2, 700)
    with styled() as figure:
        figure.set(size_inches=(WIDTH, 1 + 5 * min(max(np.ptp(y) / np.ptp(x), 0.25), 1.1)), dpi=FINE_DOTS)
        axes = figure.add_subplot(xlim=x[[0, -1]], ylim=y[[0, -1]], xlabel="Re $c$", ylabel="Im $c$", aspect="equal")
        if is_proved.any():
            corners = c[is_proved, None] + np.array([-1, 1, 1, -1]) * across / 2 + np.array([-1, -1, 1, 1]) * up * 0.5j
            cells = PolyCollection(list(np.stack([corners.real, corners.imag], -1)), cmap="viridis", edgecolors="face")
            cells.set_array([value for value in found.values() if value is not None])
            axes.add_collection(cells)
            colour_bar(axes, cells, "dimension of the Julia set")
        grid = orbit = x + 1j * y[:, None]
        for _ in range(120):
            orbit = orbit * orbit + grid
        if (is_bounded := abs(orbit) < 2).any() and not is_bounded.all():
            axes.contour(x, y, is_bounded, [0.5], colors="0.1", linewidths=0.3)
        if not is_proved.all():
            open_points, size = c[~is_proved], min(6, 230 * across / np.ptp(x))
            axes.plot(open_points.real, open_points.imag, "x", color=COLOURS["upper"], ms=size, label="not proved")
            axes.legend(**ABOVE)
        axes.set_title(f"$z^2 + c$: proved at {is_proved.sum():,} of {len(c):,} points, one to a cell")
    return figure


def draw_staircase(bounds: Iterable[tuple[Fraction, Fraction, Fraction]]) -> Figure:
    """Each item is (T, lower, upper). A lower bound also holds to the right of T, and an upper one to the left."""
    thresholds, lows, highs = ([float(value) for value in column] for column in zip(*sorted(bounds), strict=True))
    floor, ceiling = list(accumulate(lows, max)), list(accumulate(highs[::-1], min))[::-1]
    with styled() as figure:
        figure.set_size_inches(WIDTH, 3.8)
        axes = figure.subplots()
        steps, label = np.repeat(thresholds, 2)[1:-1], "where the graph must lie, as d is monotone"
        axes.fill_between(steps, np.repeat(floor[:-1], 2), np.repeat(ceiling[1:], 2), color=BAND, lw=0.8, label=label)
        axes.vlines(thresholds, floor, ceiling, color=COLOURS["lower"], linewidth=0.8)
        size = 5 if len(thresholds) < 100 else 3
        axes.plot(thresholds * 2, floor + ceiling, ".", color=COLOURS["lower"], markersize=size, label="proved bounds")
        axes.ticklabel_format(useOffset=False)
        axes.set(xlabel="T", ylabel="d(T)")
        count = f"{len(thresholds):,} checked certificate{'s' * (len(thresholds) != 1)}"
        axes.set_title(f"Dimension of the Markov and Lagrange spectra below T, from {count}")
        axes.legend(loc="lower right")
    return figure
