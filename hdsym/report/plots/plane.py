"""The panels of a figure about a set in the plane."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from flint import acb, ctx
from matplotlib import colors
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection
from matplotlib.figure import Figure

from hdsym.checker.method import Inequality
from hdsym.checker.plane.residual import residual_of
from hdsym.checker.plane.sums import Sum, grouped
from hdsym.model.certificate import CertificateData
from hdsym.model.errors import InputError
from hdsym.model.numbers import bit_size
from hdsym.model.plane.pieces import DiscPieceData
from hdsym.report.plots.figure import (
    CAVEAT,
    COLOURS,
    FINE_DOTS,
    INK,
    WIDTH,
    Scene,
    colour_bar,
    decimal_exponent,
    local_operators,
    scaled,
    unit,
)
from hdsym.report.plots.plane_points import Array, cylinders, domains, float_maps, limit_points, packing
from hdsym.search.plane.dynamics import INFINITY, FloatInverse, FloatRational
from hdsym.search.plane.floats import Circle

_SQUARES = 2400  # Across the grid in which points are told apart.
_DISC, _FAINT = COLOURS["upper"], "#9aa5b1"
_PALETTE = (INK, "#0072b2", "#00795a", "#8e3b8a", "#7a5c00", "#3d8fb8", "#5b4bb7")
_LEAST_RADIUS = 4e-4  # Of a circle of the gasket.
_SHADES = colors.LinearSegmentedColormap.from_list("", ["#f7fafc", "#cfe3f1", "#7db4d8", "#2b7bb5", INK])


def _add_circles(axes: Axes, circles: Sequence[Circle], **style: Any) -> EllipseCollection:
    diameters = [2 * radius for _, radius in circles]
    offsets = np.array([(centre.real, centre.imag) for centre, _ in circles]).reshape(-1, 2)
    collection = EllipseCollection(
        diameters, diameters, 0, units="xy", offsets=offsets, offset_transform=axes.transData, **style
    )
    axes.add_collection(collection, autolim=False)
    return collection


def _circle(piece: DiscPieceData) -> Circle:
    return complex(*map(float, piece.centre)), float(piece.radius)


class PlaneScene(Scene):
    def __init__(self, certificate: CertificateData) -> None:
        super().__init__(certificate)
        # Points reach a cusp only under the powers of its word, which the induced system has.
        system = self.induced = self.systems[self.side]
        self.is_group = certificate.description.IS_GROUP
        self.domains, first = domains(system), next(iter(float_maps(system).values()))
        self.julia = first.map if isinstance(first, FloatInverse) else None
        # What the certificate has at an outer circle is the mirror image of what lies outside it, and is not drawn.
        largest = max(self.domains, key=lambda name: self.domains[name][1], default="")
        inside = [abs(a - self.domains[largest][0]) < self.domains[largest][1] for a, _ in self.domains.values()]
        self.outer = largest if len(inside) > 1 and all(inside) else None
        bound = certificate.bounds().get(self.side)
        self.pieces = {
            system.shift.state_named(name): function.pieces
            for function in (bound.functions if bound else ())
            for name in function.states
            if system.shift.interval[system.shift.state_named(name)] != self.outer
        }
        self.discs = list(dict.fromkeys(_circle(piece) for own in self.pieces.values() for piece in own))

    def default_panels(self) -> list[str]:
        return ["discs", "pressure"] if self.certificate.claim == "pressure" else ["discs"]

    def arrange(self, figure: Figure, panels: list[str]) -> dict[Any, Axes]:
        """The panels stand in rows of two."""
        (left, right), (bottom, top) = self.frame
        rows, columns, width = (1, 1, WIDTH) if len(panels) == 1 else ((len(panels) + 1) // 2, 2, 4.6)
        height = 0.45 + (width - 0.5) * min(max((top - bottom) / (right - left), 0.35), 1.1)
        figure.set(size_inches=(width * columns, height * rows), dpi=FINE_DOTS)
        return {panel: figure.add_subplot(rows, columns, index) for index, panel in enumerate(panels, 1)}

    def fill(self, panel: str, axes: Axes) -> str:
        if panel == "geodesics":
            raise InputError("the panel 'set' shows circles, but geodesics can be shown only for a set on the line")
        if panel == "pressure" and self.is_induced:
            raise InputError("the pressure of a group with cusps in the plane is not covered")
        if self.system.components:
            return super().fill(panel, axes)
        axes.set_axis_off()
        return "The limit set is empty"

    @cached_property
    def frame(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """Around the set, and the circles of a group; and around the other discs, unless they dwarf the set."""
        circles = list(self.domains.values()) or self.discs
        if self.system.components and not self.is_group and self.certificate.claim != "countable":
            for _ in range(3):  # The set may be far smaller than its domain.
                cell = max(_size(circles) / 300, 1e-13 * abs(circles[0][0]))
                circles = [(z, cell) for z in limit_points(self.system, cell)[0].tolist()]
        size = _size(circles)
        circles += [disc for disc in (*self.discs, *self.domains.values()) if disc[1] < 0.8 * size]
        (left, right), (bottom, top) = _box(circles)
        across, up = max(right - left, (top - bottom) * 0.6) * 0.53, max(top - bottom, (right - left) * 0.35) * 0.53
        x, y = (left + right) / 2, (bottom + top) / 2
        return (x - across, x + across), (y - up, y + up)

    @cached_property
    def size(self) -> float:
        return max(high - low for low, high in self.frame)

    @cached_property
    def points(self) -> tuple[Array, Array, Array]:
        squares = _SQUARES // 2 if self.julia and self.julia.degree > 2 else _SQUARES  # Its preimages are slow to find.
        z, states, symbols = limit_points(self.induced, self.size / squares)
        shown = np.array([name != self.outer for name in self.induced.shift.interval])[states]
        return z[shown], states[shown], symbols[shown]

    def _dots(self, axes: Axes, z: Array, **style: Any) -> Any:
        """A sparse set needs larger dots to be seen."""
        size = min(max(40 / len(z) ** 0.42, 0.28), 1.8 if len(z) > 20 else 4)
        axes.set(xlim=self.frame[0], ylim=self.frame[1], aspect="equal")
        axes.tick_params(labelsize=7, colors="0.35")
        return axes.scatter(z.real, z.imag, size**2, linewidths=0, rasterized=len(z) > 3000, zorder=3, **style)

    def _subject(self) -> str:
        name = "The Julia set" if self.julia else "The limit set" + " inside the outer circle" * bool(self.outer)
        return name + " in the certificate's chart" * bool(self.certificate.layout.chart)

    def draw_set(self, axes: Axes) -> str:
        z, states, symbols = self.points
        if self.julia:
            self._fill(axes, self.julia)
        elif self.is_group:
            inner = [disc for name, disc in cylinders(self.system, self.size / 900) if name != self.outer]
            _add_circles(axes, inner, facecolors=colors.to_rgba("#0072b2", 0.05), edgecolors=_FAINT, linewidths=0.3)
        _add_circles(axes, list(self.domains.values()), facecolors="none", edgecolors="0.35", linewidths=0.6)
        is_plain = self.julia or self.is_group or self.system.ifs.families
        shades = 0 * symbols if is_plain else (symbols - 1) % len(_PALETTE)
        self._dots(axes, z, c=colors.to_rgba_array(_PALETTE)[shades] if shades.any() else INK)
        return f"{self._subject()} (not rigorous)"

    def _fill(self, axes: Axes, julia: FloatRational) -> None:
        """Tint the points whose orbits stay bounded, if ∞ is fixed."""
        if julia(INFINITY) != INFINITY:
            return
        x, y = (np.linspace(low, high, int(1200 * (high - low) / self.size)) for low, high in self.frame)
        z = (x + 1j * y[:, None]).ravel()
        staying = np.arange(len(z))
        for _ in range(150):
            z = np.polyval(julia.top[::-1], z) / np.polyval(julia.bottom[::-1], z)
            is_near = abs(z) < 1e4 * (self.size + julia.scale)
            z, staying = z[is_near], staying[is_near]
        picture = np.zeros((len(y) * len(x), 4), np.uint8)
        picture[staying] = 214, 228, 240, 255
        axes.imshow(picture.reshape(len(y), len(x), 4), origin="lower", extent=(*self.frame[0], *self.frame[1]))

    def draw_discs(self, axes: Axes) -> str:
        self.draw_set(axes)
        face, edge = colors.to_rgba(_DISC, 0.05), colors.to_rgba(_DISC, 0.75)
        in_sight = [disc for disc in self.discs if disc[1] < self.size]
        _add_circles(axes, in_sight, facecolors=face, edgecolors=edge, linewidths=0.4 if len(self.discs) > 50 else 0.6)
        count = f"{len(self.discs):,} discs" if len(self.discs) != 1 else "disc"
        return f"{self._subject()}, {'with' if in_sight else 'well inside'} the {count} of the proof (not rigorous)"

    def draw_functions(self, axes: Axes) -> str:
        z, states, _ = (array[:: 1 + len(self.points[0]) // 150_000] for array in self.points)
        values = np.full(len(z), np.nan)
        largest = max(abs(piece.coefficients[0][0][0]) for own in self.pieces.values() for piece in own) or 1
        for state, own in self.pieces.items():
            for piece in own:
                centre, radius = _circle(piece)
                chosen = (states == state) & np.isnan(values) & (abs(z - centre) <= radius)
                u, total = (z[chosen] - centre) / radius, 0.0
                for n, row in enumerate(piece.coefficients[:4]):
                    first, *others = (complex(re / largest, im / largest) for re, im in row[:8])
                    total += abs(u) ** (2 * n) * np.polyval([2 * c for c in reversed(others)] + [first], u).real
                values[chosen] = total
        colour_bar(axes, self._dots(axes, z, c=values, cmap="viridis"), "$f$, over its largest constant term")
        return f"The test function of the {self.side} bound ({CAVEAT})"

    def draw_ratio(self, axes: Axes) -> str:
        bound = self.certificate.bounds()[self.side]
        inequality = Inequality.of(self.side, bound)
        shown, circles, ratios = {piece for own in self.pieces.values() for piece in own}, [], []
        for local in (local for local in local_operators(self.induced, bound) if local.piece.data in shown):
            with ctx.workprec(128 + bit_size(local.piece.coefficients[0][0][0])):
                groups, ordinary = grouped(local, inequality.t)
                rest = residual_of(replace(local, terms=tuple(ordinary)), inequality)
                value = sum((Sum(group, inequality.t).at_middle() for group in groups), rest.at(acb(0)))
                ratios.append((value / rest.own.constant / rest.eigenvalue).mid())
            circles.append(_circle(local.piece.data))
        exponent = decimal_exponent(ratios)
        discs = _add_circles(axes, circles, cmap="viridis", alpha=0.55, linewidths=0)
        discs.set_array(scaled(ratios, exponent))
        self._dots(axes, self.points[0], c=INK)
        colour_bar(axes, discs, self.ratio + unit(exponent))
        return f"The margin of the {self.side} bound at each centre (not rigorous)"


def _box(circles: Sequence[Circle]) -> list[tuple[float, float]]:
    centres, radii = map(np.array, zip(*circles, strict=True))
    return [(float((part - radii).min()), float((part + radii).max())) for part in (centres.real, centres.imag)]


def _size(circles: Sequence[Circle]) -> float:
    return max(high - low for low, high in _box(circles))


class GasketScene(PlaneScene):
    """The panel `set` shows a whole packing. The others show the triangle on which the proof works."""

    def default_panels(self) -> list[str]:
        return ["set", "pressure"] if self.certificate.claim == "pressure" else ["set"]

    def fill(self, panel: str, axes: Axes) -> str:
        if panel != "set":
            return super().fill(panel, axes)
        circles = [(0j, 1.0), *packing(_LEAST_RADIUS)]
        radii = np.array([radius for _, radius in circles])
        depth = np.log(radii / radii[1]) / np.log(_LEAST_RADIUS / radii[1])
        depth[0] = 1  # What the circles leave of the unit disc is the gasket.
        _add_circles(axes, circles, facecolors=_SHADES(depth), edgecolors=INK, linewidths=0.5 * radii**0.25)
        axes.set(xlim=(-1.01, 1.01), ylim=(-1.01, 1.01), aspect="equal")
        axes.set_axis_off()
        return "The Apollonian gasket"
