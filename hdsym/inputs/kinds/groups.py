"""Groups, by name, circles or generators. If all the numbers are real it stays on the line, where proofs are faster."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import combinations
from typing import TypeVar

from flint import acb, ctx

from hdsym.checker.constants import enclose, sign
from hdsym.inputs.complex_functions import joined
from hdsym.inputs.formulas import IN_THE_PLANE, formula_text, interval_of, point_text
from hdsym.inputs.kinds.discs import disc_of, is_point
from hdsym.inputs.kinds.maps import moebius_map
from hdsym.inputs.tables import Table
from hdsym.inputs.tokens import has_name
from hdsym.inputs.values import each, located, parts_of, remark, scalar
from hdsym.model.errors import InputError, Undecided
from hdsym.model.grammar import current_parameter, parse_constant
from hdsym.model.limits import Limit
from hdsym.model.plane.formulas import Complex, read_complex

# There is a branch for each ordered pair of them.
PAIRED = Limit("the number of circles, or of generators with their inverses,", 316)
Rows = list[list[str]]
Entry = TypeVar("Entry", acb, Complex)


def apollonian(keys: Table) -> Table:
    value = scalar(keys["apollonian"])
    if not (value is True or (isinstance(value, str) and value.strip().lower() == "true")):
        raise InputError("apollonian: write apollonian = true; all Apollonian gaskets have the same dimension")
    return {"apollonian": True}


def _real(text: str) -> str | None:
    if not has_name(text, "i"):
        return text
    value = read_complex(text, sign)
    return None if sign(value.im) else str(value.re)


def circles(keys: Table) -> Table:
    with located("circles"):
        found = each(_circle, parts_of(keys["circles"]), "circle", limit=PAIRED)
        if all(isinstance(circle, list) or _real(circle["centre"]) for circle in found):
            return {"circles": each(_ends, found, "circle")}
        if any(isinstance(circle, list) for circle in found):
            raise InputError("in the plane, write each circle as [x, y, r] or as { centre = 0, radius = 1 }")
    return {"reflections": found}


def _circle(value: object) -> Table | list[str]:
    """A disc, or the two ends of a half-circle on the line."""
    if isinstance(value, Mapping):
        return disc_of(value)
    if isinstance(value, str) and ".." in value:
        return interval_of(value)
    parts = parts_of(value, "two ends, such as [0, 1], or [x, y, r]", sizes=(2, 3))
    if len(parts) == 3 or is_point(parts[0]):
        return disc_of(parts)
    if isinstance(value, str) and value.lstrip().startswith("(") and "(" not in parts[0]:
        raise InputError("a pair in round brackets may be a centre and a radius; write the ends [a, b], or [x, y, r]")
    return interval_of(parts)


def _ends(circle: Table | list[str]) -> list[str]:
    if isinstance(circle, list):
        return circle
    centre, radius = parse_constant(_real(circle["centre"]) or ""), parse_constant(circle["radius"])
    if not sign(radius) > 0:
        raise InputError("its radius must be positive")
    return [str(centre - radius), str(centre + radius)]


def matrix_of(value: object) -> Rows:
    """By its rows, or as a Möbius map in z."""
    if isinstance(value, str) and has_name(value, "z"):
        matrix = moebius_map(formula_text(value, IN_THE_PLANE, moebius_map))
        if matrix.anticonformal:
            raise InputError("a generator cannot hold conj(z); give reflections by their `circles`")
        return [[joined(entry.re, entry.im) for entry in row] for row in (matrix[:2], matrix[2:4])]
    wanted = "a matrix [[a, b], [c, d]]"
    rows = parts_of(value, wanted, sizes=(2, 4))
    rows = rows if len(rows) == 2 else [rows[:2], rows[2:]]
    return [list(map(point_text, parts_of(row, f"a row of {wanted}", sizes=(2,)))) for row in rows]


def generators(keys: Table) -> Table:
    with located("generators"):
        matrices = _without_repeats(each(matrix_of, parts_of(keys["generators"]), "generator", limit=PAIRED))
        real = [[list(map(_real, row)) for row in rows] for rows in matrices]
    return {"generators": real} if all(all(row) for rows in real for row in rows) else {"schottky": matrices}


def _without_repeats(matrices: list[Rows]) -> list[Rows]:
    """Without those that are the same map as an earlier one, or its inverse. The group stays the same."""
    if current_parameter():  # They may be the same at one value alone.
        return matrices
    exact = each(lambda rows: [read_complex(entry, sign) for row in rows for entry in row], matrices, "generator")
    dropped = set()
    with ctx.workprec(256):
        balls = [[acb(enclose(entry.re), enclose(entry.im)) for entry in matrix] for matrix in exact]
        for j, k in combinations(range(len(matrices)), 2):
            for relation, order in (("the inverse of", _adjugate), ("the same map as", list)):
                if k in dropped or not _nearly_proportional(order(balls[j]), balls[k]):
                    continue
                if _proportional(order(exact[j]), exact[k]):
                    dropped.add(k)
                    remark(f"generator {k + 1} is {relation} generator {j + 1}, and is left out")
                else:
                    remark(f"generator {k + 1} is nearly {relation} generator {j + 1}; if it is meant to be, remove it")
    return [rows for k, rows in enumerate(matrices) if k not in dropped]


def _adjugate(matrix: list[Entry]) -> list[Entry]:
    a, b, c, d = matrix
    return [d, -b, -c, a]


def _nearly_proportional(left: list[acb], right: list[acb]) -> bool:
    products = ((left[j] * right[k], left[k] * right[j]) for j, k in combinations(range(4), 2))
    return not any(abs(p - q) * 10**6 > abs(p) for p, q in products)


def _proportional(left: list[Complex], right: list[Complex]) -> bool:
    """Only an invertible matrix may go: any other is for the model to refuse."""
    with suppress(Undecided):
        minors = (left[j] * right[k] - left[k] * right[j] for j, k in combinations(range(4), 2))
        a, b, c, d = right
        return all(minor.is_zero(sign) for minor in minors) and not (a * d - b * c).is_zero(sign)
    return False
