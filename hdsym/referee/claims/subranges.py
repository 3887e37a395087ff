"""The claim `dimension` for every value of a parameter (parameter-certificate.md)."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from decimal import Decimal
from functools import partial, reduce
from itertools import pairwise
from typing import Any, cast

from hdsym.referee.core.basics import LIMITS, Claim, Segment, Stop, about, limit, need, provides, require
from hdsym.referee.core.bounds import Bound, read_functions, spell_bound
from hdsym.referee.core.line import LocalOperator, Piece, local_operators
from hdsym.referee.core.reading import count_digits, listing, read_list, read_object, read_rational, read_text
from hdsym.referee.core.systems import read_system
from hdsym.referee.formulas.expressions import ZERO, Formula, compare
from hdsym.referee.formulas.parser import read_formula, read_segment
from hdsym.referee.parameter.cells import on_cells, spell_value, standing_for
from hdsym.referee.parameter.rectangles import Positive, Rectangles
from hdsym.referee.parameter.terms import MovingPiece, MovingPolynomial, MovingTerm, moving

LIMITS.update({"degree in the parameter": 200, "degree of a piece with a parameter": 1000})
LIMITS.update({"subranges": 1000, "sides": 1000})
GREEK = "alpha|beta|gamma|delta|epsilon|eta|theta|kappa|lambda|mu|nu|rho|sigma|tau|phi|psi|omega"
MOVING_KINDS = {"maps", "edges", "expanding", "circles", "angle", "generators", "hecke"}
BOUND_OF_SIDE = {"above": "lower", "below": "upper"}


def read_values(value: Any) -> Segment:
    left, right = read_segment(value)
    require(left < right, "a range must have positive length")
    return left, right


def moving_piece(piece: Any) -> MovingPiece:
    return MovingPiece((moving(piece.domain[0]), moving(piece.domain[1])), piece.coefficients)


class CellBound(Bound):
    """It proves all but conditions 7 and 8, and collects those."""

    table: MovingPolynomial  # of t
    claims: list[Positive]

    def check_lower(self, components: list[set[int]]) -> None:
        parts = list(filter(None, (component & self.functions.keys() for component in components)))
        require(parts, "no state of any component has a function", "failed")
        for states in parts:
            self.check_on(states)

    def check_on(self, states: set[int]) -> None:
        automaton, is_lower = self.automaton, self.side == "lower"
        steps = {s: [(j, to) for j, to in automaton.steps[s].items() if to in states] for s in sorted(states)}
        operators = local_operators(self, steps)
        if is_lower and automaton.system.check_open_set:
            self.check_open_set(operators)
        for (piece, images), label in operators.items():
            own, terms = moving_piece(piece), tuple(self.term(j, moving_piece(q)) for j, q in images)
            self.claims.append(Positive(f"{self.side} bound: condition 8, {label}", own, is_lower, self.table, terms))
            self.claims.append(Positive(f"{self.side} bound: condition 7, {label}", own))

    def check_open_set(self, operators: Iterable[LocalOperator]) -> None:
        """Ends of domains may change places within a cell. It is enough that condition 9 hold on larger domains."""
        system = self.automaton.system
        try:
            system.check_open_set(self.automaton, operators)
        except Stop as stop:
            source = {j: system.domains[branch.source] for j, branch in self.automaton.branches.items()}
            whole = [(piece._replace(domain=source[terms[0][0]]), terms) for piece, terms in operators if terms]
            with suppress(Stop):
                return cast(None, system.check_open_set(self.automaton, whole))
            raise stop

    def term(self, j: Any, piece: MovingPiece) -> Any:
        if (branch := self.automaton.branches[j]).is_tail:
            return need("moving tails")(branch, piece)
        return MovingTerm(moving(branch.map), moving(branch.slope), piece)


class Subrange:
    def __init__(self, value: Any, name: str, certificate: dict[str, Any], spent: Counter[str]) -> None:
        """The certificate has the keys that all instances share."""
        self.keys = keys = read_object(value, "a subrange", "range centre radius", "layout lower upper")
        self.name, self.certificate, self.spent = name, certificate | {"layout": keys.get("layout", {})}, spent
        self.range = read_values(keys["range"])
        self.centre, self.radius = read_rational(keys["centre"]), read_rational(keys["radius"])
        require(self.radius > 0, "a radius must be positive")
        self.t: dict[str, MovingPolynomial] = {}
        self.f: dict[str, list[Any]] = {}  # as in the file, with a MovingPolynomial for each list of coefficients
        for side in (side for side in ("lower", "upper") if side in keys):
            with about(side):
                bound = read_object(keys[side], side, "t f")
                self.t[side] = self.read_table([bound["t"]])
                same = bound["f"] == "lower" and "lower" in self.f
                self.f[side] = self.f["lower"] if same else list(map(self.read_function, read_list(bound["f"], "f")))
        require(self.t, "a subrange needs a bound")

    def read_table(self, value: Any) -> MovingPolynomial:
        rows = [read_list(row, "a polynomial") for row in read_list(value, "coefficients")]
        limit("degree of a piece with a parameter", len(rows) - 1)
        limit("degree in the parameter", max(map(len, rows)) - 1)
        self.spent["digits"] += sum(count_digits(c) for row in rows for c in row)
        limit("digits in all coefficients", self.spent["digits"])
        return MovingPolynomial(tuple(tuple(map(read_rational, row)) for row in rows), self.centre, self.radius)

    def read_function(self, value: Any) -> dict[str, Any]:
        keys = read_object(value, "a function", "states pieces")
        items = read_list(keys["pieces"], "pieces")
        pieces = [read_object(item, "a piece", "coefficients", "domain") for item in items]
        return keys | {"pieces": [piece | {"coefficients": self.read_table(piece["coefficients"])} for piece in pieces]}

    def exponent(self, side: str, value: Formula) -> Formula:
        """p or q."""
        v = (value - self.centre) / self.radius
        return reduce(lambda total, c: total * v + c, reversed(self.t[side].rows[0]), ZERO)

    def read_instance(self, value: Formula) -> tuple[Any, list[CellBound]]:
        """The system and the bounds, while the name stands for this value."""
        system: Any = read_system(self.certificate)

        def read_piece(keys: dict[str, Any], place: str, _: object) -> Piece:
            domain = read_segment(keys["domain"]) if "domain" in keys else system.domains[place]
            return Piece(domain, None, None, keys["coefficients"])

        system.read_piece, bounds = read_piece, []
        for side, table in self.t.items():
            automaton = system.substitutes.get(side) or system.automaton
            with about(side):
                require(-1000 <= (t := self.exponent(side, value)) <= 1000, "past the limit of 1,000 on the size of t")
                bounds.append(CellBound(side, t, automaton, read_functions(self.f[side], automaton, Counter()), 0))
            bounds[-1].table, bounds[-1].claims = table, []
            if any(branch.is_tail for branch in automaton.branches.values()):
                need("moving tails")
        need("Moebius maps")  # a formula may be one at some values only
        if "expanding" in system.keys:
            need("moving inverses")
        return system, bounds

    def check_instance(self, value: Formula) -> tuple[Positive, ...]:
        """All but conditions 7 and 8, which are the result."""
        system, bounds = self.read_instance(value)
        system.along_words = None  # that weaker form is not available
        for check in system.checks + [bound.check for bound in bounds]:
            check()
        return tuple(claim for bound in bounds for claim in bound.claims)

    def check(self) -> None:
        """Cells are as short as intervals need. Those that meet and leave the same claims are joined for the models."""
        joined = defaultdict[tuple[Positive, ...], list[Segment]](list)
        for (low, high), claims in sorted(on_cells(self.name, self.range, self.check_instance), key=lambda r: r[0]):
            runs = joined[claims]
            runs.append((runs.pop()[0] if runs and runs[-1][1] is low else low, high))
        for claims, runs in joined.items():
            by_domain = defaultdict[Segment, list[Positive]](list)
            for claim in claims:
                by_domain[claim.piece.domain].append(claim)
            for values in runs:
                for domain, some in by_domain.items():
                    Rectangles(self.name, values, domain).prove(some)


def read_parameter(value: Any) -> tuple[str, Any, dict[str, Any]]:
    """The name, its range as it is written, and the other keys of the system."""
    require(isinstance(value, dict) and "parameter" in value, "subranges need a system with a parameter")
    parameter = (keys := dict(value)).pop("parameter")
    require(isinstance(parameter, dict) and len(parameter) == 1, "parameter must be an object with one key")
    on_line = keys.keys() & MOVING_KINDS and "mod" not in keys
    require(on_line, "a parameter goes with maps, edges, circles, angle, generators, hecke, or expanding without mod")
    ((name, ends),) = parameter.items()
    return read_text(name, "a name for a parameter", f"(?![einxzEFITX]$)[a-zA-Z]|{GREEK}"), ends, keys


def check_side(subrange: Subrange, side: str, values: Segment, level: Formula) -> None:
    """Condition 12 on one subrange."""

    def check(value: Formula) -> None:
        t = subrange.exponent(BOUND_OF_SIDE[side], value)
        require(t >= level if side == "above" else t <= level, f"the bound is not {side} the level", "failed")

    if (low := max(values[0], subrange.range[0])) < (high := min(values[1], subrange.range[1])):
        with about("condition 12"):
            on_cells(subrange.name, (low, high), check)


def read_level(value: Any, subranges: list[Subrange], whole: bool) -> tuple[list[Any], str]:
    keys, name = read_object(value, "level", "t sides"), subranges[0].name
    limit("sides", len(items := read_list(keys["sides"], "sides")))
    items = [read_object(item, "a side", "range side") for item in items]
    level, ranges = read_formula(keys["t"]), [read_values(item["range"]) for item in items]
    inside = subranges[0].range[0] <= ranges[0][0] and ranges[-1][1] <= subranges[-1].range[1]
    require(inside, "the sides must lie in the range")
    require(all(a[1] < b[0] for a, b in pairwise(ranges)), "each side must begin after the one before it ends")
    checks, phrases = [], []
    for item, values in zip(items, ranges, strict=True):
        side = read_text(item["side"], '"above" or "below"', "above|below")
        require(BOUND_OF_SIDE[side] in subranges[0].t, f"a side {side} needs {BOUND_OF_SIDE[side]} bounds")
        checks += [partial(check_side, subrange, side, values, level) for subrange in subranges]
        relation = f"{'>' if side == 'above' else '<'} {spell_bound(keys['t'])[0]}"
        phrases.append(f"dim X {relation} for every {name} in {spell_range(item['range'])}")
    return checks, listing(phrases, whole, "; ")


def crossings(ends: list[str], sides: list[Any]) -> list[dict[str, str]]:
    """What the sides leave of the range, with rational ends that are rounded outward."""
    cuts = [ends[0], *(end for side in sides for end in side["range"]), ends[1]]
    gaps = [(a, b) for a, b in zip(cuts[::2], cuts[1::2], strict=True) if read_formula(a) < read_formula(b)]
    return [{"lower": spell_bound(a, "lower")[1], "upper": spell_bound(b, "upper")[1]} for a, b in gaps]


def spell_range(ends: list[str]) -> str:
    return f"[{spell_bound(ends[0])[0]}, {spell_bound(ends[1])[0]}]"


def spell_band(subrange: Subrange) -> str:
    keys, name, v = subrange.keys, subrange.name, "u" if subrange.name == "v" else "v"

    def polynomial(side: str) -> str:
        numbers = (c if "/" in c else f"{Decimal(c):f}" for c in keys[side]["t"])  # exact, and with no exponent
        terms = (c + f"*{v}" * (k > 0) + f"^{k}" * (k > 1) for k, c in enumerate(numbers))
        return " + ".join(terms).replace("+ -", "- ")

    chain = [polynomial(side) if side else "dim X" for side in ("lower", "", "upper") if side in (*subrange.t, "")]
    variable = f"({name} - {subrange.centre})/({subrange.radius})".replace("- -", "+ ")
    return f"{' < '.join(chain)} for every {name} in {spell_range(keys['range'])}, where {v} = {variable}"


def without_clashes(opening: str, name: str) -> str:
    """The system's own letters: the w of `hecke`, and those in the braces of an alphabet."""
    if name == "w":
        return opening.replace("z + w and -1/z, with w =", "z + h and -1/z, with h =")
    if name not in ("k", "p"):  # any other letter in braces belongs to a digest
        return opening
    return re.sub("{[^}]*}", lambda braces: re.sub(rf"(?<![a-z]){name}(?![a-z])", "m", braces[0]), opening)


@provides("the claim dimension with subranges")
def read_subranges(value: Any, whole: bool) -> Claim:
    keys = read_object(value, "the certificate", "format version claim system subranges", "level")
    require(keys["version"] not in ("1", "2"), "a parameter needs the version 3")
    name, ends, system = read_parameter(keys["system"])
    shared = {key: keys[key] for key in ("format", "version", "claim")} | {"system": system}
    limit("subranges", len(items := read_list(keys["subranges"], "subranges")))
    (first, last), spent, subranges = read_values(ends), Counter[str](), list[Subrange]()
    for position, item in enumerate(items, 1):
        with about(f"subrange {position}"):
            subranges.append(subrange := Subrange(item, name, shared, spent))
            require(subrange.t.keys() == subranges[0].t.keys(), "all subranges must have the same bounds")
            with standing_for(name, start := subrange.range[0]), about(f"at {spell_value(name, start)}"):
                opening = subrange.read_instance(start)[0].opening(whole)
    cuts = [first, *(end for subrange in subranges for end in subrange.range), last]
    require(not any(map(compare, cuts[::2], cuts[1::2])), "the subranges must cover the range exactly")
    checks: list[Callable[[], object]] = [subrange.check for subrange in subranges]
    theorem, more = listing(map(spell_band, subranges), whole, "; "), {}
    if "level" in keys:
        sides, theorem = read_level(keys["level"], subranges, whole)
        checks = sides + checks
        more["crossings"] = crossings(ends, keys["level"]["sides"])
    opening = without_clashes(opening, name).removeprefix("Let")
    return checks, {"theorem": f"For each {name} in {spell_range(ends)}, let{opening} Then {theorem}.", **more}
