"""A real polynomial on a disc, as a certificate holds it."""

from fractions import Fraction
from typing import Any, NamedTuple

from hdsym.model import json_values, limits
from hdsym.model.errors import InputError
from hdsym.model.json_values import OneLine, Reader, Readers, list_of, pair_of, positive, record, such_that, written

Gaussian = tuple[Fraction, Fraction]  # The real and the imaginary part.
Rows = tuple[tuple[Gaussian, ...], ...]
_NOUGHT = Fraction(0)


def gaussian_text(value: Gaussian) -> str:
    return " ".join(json_values.number_texts(value if value[1] else value[:1]))


class DiscPieceData(NamedTuple):
    """Σ C[m, n]·u^m·conj(u)^n, where u = (z − centre)/radius, C is Hermitian, and coefficients[n][k] is C[n + k, n]."""

    centre: Gaussian
    radius: Fraction
    coefficients: Rows
    targets: tuple[tuple[int, int], ...]  # For each symbol, the number from 1 of the piece that holds the image.
    root: Gaussian | None = None  # It stands for the preimages root and −root.
    preimages: tuple[Gaussian, ...] = ()  # For a Julia set: near those of the centre, to name the inverse branches.
    slopes: tuple[Rows, ...] = ()  # Two more polynomials, by which this one moves with c in a disc of values.

    @property
    def guides(self) -> tuple[Gaussian, ...]:
        return (self.root, (-self.root[0], -self.root[1])) if self.root else self.preimages

    @property
    def needs_version_3(self) -> bool:
        return bool(self.preimages or self.slopes)

    @property
    def derivatives(self) -> tuple[()]:
        """Only a piece on the line carries polynomials."""
        return ()

    def to_json(self) -> dict[str, Any]:
        root, preimages = self.root and gaussian_text(self.root), OneLine(map(gaussian_text, self.preimages))
        data = written(centre=gaussian_text(self.centre), radius=self.radius, root=root, preimages=preimages)
        data["targets"] = {str(symbol): str(piece) for symbol, piece in self.targets}
        return data | written(coefficients=_rows_text(self.coefficients), slopes=list(map(_rows_text, self.slopes)))


def _rows_text(rows: Rows) -> list[OneLine]:
    return [OneLine(map(gaussian_text, row)) for row in rows]


def _targets(value: object, place: str) -> tuple[tuple[int, int], ...]:
    if not isinstance(value, dict):
        raise InputError(f"{place} must be an object")
    return tuple(pair_of(json_values.natural)(list(pair), place) for pair in value.items())


def disc_piece_reader(
    rational: Reader[Fraction], guide: str | None = None, has_slopes: bool = False
) -> Reader[DiscPieceData]:
    """The pieces of a Julia set need a `guide`, which is the key "root" or "preimages"."""

    def gaussian(value: object, place: str) -> Gaussian:
        re, space, im = json_values.string(value, place).partition(" ")
        return rational(re, place), rational(im, place) if space else _NOUGHT

    def polynomial(value: object, place: str) -> Rows:
        rows = list_of(list_of(gaussian))(value, place)
        limits.PLANE_DEGREE.enforce(max(n + len(row) - 1 for n, row in enumerate(rows)))
        if any(row[0][1] for row in rows):
            raise InputError(f"each list in {place} must begin with a real number")
        return rows

    guides: Readers = {"root": such_that(gaussian, any, " must not be 0"), "preimages": list_of(gaussian)}
    keys: Readers = {"centre": gaussian, "radius": positive(rational), **({guide: guides[guide]} if guide else {})}
    optional = {"slopes": pair_of(polynomial)} if has_slopes else {}
    return record(DiscPieceData, optional, **keys, targets=_targets, coefficients=polynomial)
