"""The test functions: their names, and the tables of their states, coefficients and margins."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import groupby, zip_longest
from typing import NamedTuple

from hdsym.checker.method import Enclosure
from hdsym.checker.operator import Piece
from hdsym.model.certificate import Function
from hdsym.model.numbers import decimal_places
from hdsym.report.document import DASH, Table, by_columns, math
from hdsym.report.figures import exact_numbers, outward
from hdsym.report.system import Proved, ProvedBound, has_eigenvalue, has_states, state_table

_FEW_FUNCTIONS = 3  # So many may each have a column, which suits a high degree.
_MOST_PLACES = 40  # Of coefficients that are listed in a row.


class Style(NamedTuple):
    powers: bool = False
    fractions: bool = False
    brief: bool = False
    derivatives: bool = False
    fits: Callable[[Table], bool] | None = None  # For a page, where tables are joined if they fit. CSV has none.


class Polynomials(NamedTuple):
    """The pieces of the test functions, as the line or the plane tabulates them."""

    formula: str
    columns: dict[str, list[str]]  # For the table of functions, by heading.
    coefficients: Table
    lists: dict[str, list[list[Fraction]]]  # The same numbers by piece, in one or more runs,
    order: str  # and what they are, unless they are one run b_0, b_1, ….


@dataclass(frozen=True, eq=False)
class TabulatedBound(ProvedBound):
    letter: str
    function_names: dict[int, str]  # By the place of a function in the bound: a name such as f or f2.

    @property
    def sign(self) -> str:
        return ">" if self.side == "lower" else "<"

    def name_of(self, piece: Piece) -> str:
        """Such as f2.3, for the third piece of f2."""
        has_pieces = len(self.bound.functions[piece.function].pieces) > 1
        return self.function_names[piece.function] + f".{piece.index + 1}" * has_pieces

    def function_at(self) -> dict[int, str]:
        return {state: self.function_names[index] for state, index in self.states.items()}

    def enclosures(self) -> dict[str, Enclosure]:
        """By piece: what holds in every state that has it."""
        found: dict[str, Enclosure] = {}
        for local, enclosure in self.margins:
            name = self.name_of(local.piece)
            found[name] = enclosure.join(found.get(name, enclosure))
        return found


def named(proved: Proved, style: Style) -> list[TabulatedBound]:
    """The functions are called f, or g for an upper bound that shares none. Equal functions get one name."""

    def printed(function: Function) -> tuple[object, ...]:
        is_bare = style.derivatives or not any(piece.derivatives for piece in function.pieces)
        return function.pieces if is_bare else tuple(piece._replace(derivatives=()) for piece in function.pieces)

    two_letters = len({tuple((f.states, printed(f)) for f in each.bound.functions) for each in proved.bounds}) == 2
    placed = [
        {
            index: (each.system.shift.interval[state], printed(each.bound.functions[index]))
            for state, index in each.states.items()
        }
        for each in proved.bounds
    ]
    if two_letters and not proved.certificate.description.known_up_to:  # One table of states tells the bounds apart.
        two_letters = set(placed[0].values()).isdisjoint(placed[1].values())
    letters = {"lower": "f", "upper": "g" if two_letters else "f", "left": "g", "right": "w"}
    is_measure = any(each.side == "right" for each in proved.bounds)
    numbers: dict[str, dict[tuple[str, tuple[object, ...]], int]] = defaultdict(dict)
    for each, keys in zip(proved.bounds, placed, strict=True):
        known = numbers[letters[each.side]]
        for index in sorted(keys) if is_measure else keys:  # As the certificate lists them, or as the states do.
            known.setdefault(keys[index], len(known) + 1)
    bounds = []
    for each, keys in zip(proved.bounds, placed, strict=True):
        letter = letters[each.side]
        is_numbered = sum(len(pieces) for _, pieces in numbers[letter]) > 1
        names = {index: letter + str(numbers[letter][key]) * is_numbered for index, key in keys.items()}
        bounds.append(TabulatedBound(each.side, each.bound, each.system, each.margins, letter, names))
    return bounds


def in_order(name: str) -> tuple[str, list[int]]:
    return name[0], [int(index) for index in name[1:].split(".") if index]


def function_tables(
    proved: Proved, bounds: Sequence[TabulatedBound], found: Polynomials, images: dict[str, str], style: Style
) -> list[Table]:
    """A page has one row for each function. `images` stand beside the states if they can."""
    is_separate, states = bool(proved.certificate.description.known_up_to), []
    if any(has_states(each.system) for each in bounds):
        states = [_states(group, is_separate) for group in ([[each] for each in bounds] if is_separate else [bounds])]
    names = sorted({name for each in bounds for name in each.enclosures()}, key=in_order)
    columns = {"function": list(map(math, names))} | found.columns
    columns["images"] = [images.get(name, DASH) for name in names if images]
    margins = margin_tables(proved, bounds, style)
    if not style.fits:
        enclosures = [each.enclosures() for each in bounds]
        floors = (max(own[name].least_f for own in enclosures if name in own) for name in names)
        columns["at least"] = [math(outward(floor, up=False)) for floor in floors]
        caption = "The test functions, each with a proved lower bound."
        return [*states, by_columns("functions", caption, columns), *margins, found.coefficients]
    if images and len(states) == 1:
        beside = {heading: cells for heading, *cells in states[0].columns()}
        beside["images"] = [images.get(cell.strip("$"), DASH) for cell in beside.get("function", ())]
        wider = by_columns(states[0].key, states[0].caption, beside)
        if set(beside.get("function", ())) == set(map(math, images)) and style.fits(wider):
            states, columns["images"] = [wider], []
    listed = _on_a_page(columns, found, style)
    return [*margins, *states, *listed] if states else [*listed, *margins]  # Before what may run over pages.


def _on_a_page(columns: dict[str, list[str]], found: Polynomials, style: Style) -> list[Table]:
    """The coefficients beside the domains, or under them, or else in lists. Many decimals become integers."""
    places = [decimal_places(value) for runs in found.lists.values() for run in runs for value in run]
    most, is_few = max(each or 0 for each in places), len(found.lists) <= _FEW_FUNCTIONS
    scale = 0 if is_few or style.fractions or None in places or most > _MOST_PLACES else most
    cells = [
        [exact_numbers([value * 10**scale for value in run], style.fractions) for run in runs]
        for runs in found.lists.values()
    ]
    unit = f" in units of $10^(-{scale})$" * bool(scale)
    lists = {"coefficients": ["; ".join(", ".join(map(math, run)) for run in runs) for runs in cells]}
    if not found.order:
        by_power = zip_longest(*(map(math, run) for (run,) in cells), fillvalue="")
        caption = f"The test functions, with their coefficients $b_k${unit}."
        tables = [
            by_columns("functions", caption, columns | more)._replace(second_key="coefficients")
            for more in ({f"$b_{k}$": list(column) for k, column in enumerate(by_power)}, lists)
        ]
        if fitting := next(filter(style.fits, tables), None):
            return [fitting]
        if is_few or most > _MOST_PLACES:
            header, *rows = map(list, tables[0].columns())
            return [tables[0]._replace(header=header, rows=rows, divisible=True)]
    caption = f"The exact coefficients{unit}: {found.order or '$b_0, b_1, ...$ in order'}."
    return [
        by_columns("functions", "The test functions.", columns),
        by_columns("coefficients", caption, {"function": list(map(math, found.lists))} | lists),
    ]


def _states(bounds: Sequence[TabulatedBound], is_separate: bool) -> Table:
    """The states that these bounds use. `is_separate` if each bound has a system, and so a table, of its own."""
    first, used = bounds[0], {state for each in bounds for state in each.states}
    is_shared = first.function_at() == bounds[-1].function_at()
    labels = {
        "function" if is_shared else each.side: {state: math(name) for state, name in each.function_at().items()}
        for each in bounds
    }
    table = state_table(first.system, [used.intersection(part) for part in first.system.components], labels)
    whose = f" of the {first.side} bound" * is_separate
    caption = f"The states{whose}, with their test functions and their transitions $j -> s'$."
    return table._replace(key=f"{first.side} states" if is_separate else "states", caption=caption)


def _range(found: Enclosure) -> list[str]:
    return [math(outward(found.low, up=False)), math(outward(found.high, up=True))]


def margin_tables(proved: Proved, bounds: Sequence[TabulatedBound], style: Style) -> list[Table]:
    """A page has a row for each bound. CSV has one for each function, in a table for each letter."""

    def caption(f: str, where: str) -> str:
        below = f"(lambda*{f})" if has_eigenvalue(proved.certificate) else f
        whose = " for the induced system" * bool(bounds[0].system.stated)
        return f"The margins: $L_t {f}/{below} - 1${whose} at {where} bound."

    if style.fits or style.brief:
        joined = ((each, reduce(Enclosure.join, each.enclosures().values())) for each in bounds)
        rows = [
            [each.side, math(each.letter), math(outward(found.least_f, up=False)), *_range(found)]
            for each, found in joined
        ]
        header = ["bound", "functions", "at least", "from", "to"]
        return [Table("margins", caption("f", "each"), header, rows)]
    tables = []
    for f, run in groupby(bounds, lambda each: each.letter):
        sides = {each.side: each.enclosures() for each in run}
        rows = [
            [
                math(name),
                *(cell for found in sides.values() for cell in (_range(found[name]) if name in found else [DASH] * 2)),
            ]
            for name in sorted({name for found in sides.values() for name in found}, key=in_order)
        ]
        header = ["function", *(f"{side}, {end}" for side in sides for end in ("from", "to"))]
        tables.append(Table("margins", caption(f, f"the {' and the '.join(sides)}"), header, rows))
    return tables
