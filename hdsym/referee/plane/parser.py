"""Complex constants and discs, and maps as quotients of polynomials (plane-certificate.md, section 2)."""

from collections.abc import Callable
from functools import partial, reduce
from itertools import product, repeat
from typing import Any, NamedTuple

from hdsym.referee.core.basics import LIMITS, Item, Stop, about, limit, require
from hdsym.referee.core.reading import quote, read_list, read_object
from hdsym.referee.formulas.expressions import ONE, ZERO, Formula, sign
from hdsym.referee.formulas.parser import Parser, spell
from hdsym.referee.plane.geometry import NOUGHT, UNIT, Complex, Disc, Exact, Map, is_zero

LIMITS["size of an exponent whose base is not real"] = 100


Terms = dict[tuple[int, int], Exact]  # a polynomial: the coefficients of z^j n^k, where z may stand for conj(z)
ONE_TERM: Terms = {(0, 0): UNIT}


class Quotient(NamedTuple):
    """A part with variables. Nothing is cancelled."""

    top: Terms
    bottom: Terms = ONE_TERM
    atoms: frozenset[str] = frozenset()

    def degree(self) -> int:
        return max(j for j, _ in self.top | self.bottom)

    def matrix(self, k: int = 0) -> Map[Formula]:
        """The coefficients of n^k."""
        return Map([p.get((j, k), NOUGHT) for p in (self.top, self.bottom) for j in (1, 0)], "conj" in self.atoms)


Parsed = Formula | Complex[Formula] | Quotient


def as_real(value: Parsed) -> Formula:
    if not isinstance(value, Formula):
        raise Stop("error", "i or z stands where a real constant is needed")
    return value


def as_complex(value: Parsed) -> Exact:
    if isinstance(value, Quotient):
        raise Stop("error", "z stands where a constant is needed")
    return Complex(value, ZERO) if isinstance(value, Formula) else value


def as_quotient(value: Parsed) -> Quotient:
    return value if isinstance(value, Quotient) else Quotient({(0, 0): as_complex(value)})


def as_map(value: Parsed | Map[Formula]) -> Map[Formula]:
    branch = value if isinstance(value, Map) else as_quotient(value).matrix()
    require(not is_zero(branch.determinant()), "the map is constant")
    return branch


def sum_of_products(*pairs: tuple[Terms, Terms], linear: bool = False) -> Terms:
    """If it is to be linear in z and in n, no product may have two factors with the same variable."""
    sums: Terms = {}
    for p, q in pairs:
        for ((i, k), a), ((j, m), b) in product(p.items(), q.items()):
            if linear and max(i + j, k + m) > 1:
                entries = " with entries linear in n" * (k + m > 0)
                require(is_zero(a) or is_zero(b), f"it is not written as a Moebius map{entries}")
            else:
                sums[i + j, k + m] = sums.get((i + j, k + m), NOUGHT) + a * b
    return sums


class ComplexParser(Parser):
    is_linear = True  # as a Moebius map is

    def combine(self, op: str, u: Parsed, v: Parsed) -> Any:
        if isinstance(u, Formula) and isinstance(v, Formula):
            return super().combine(op, u, v)
        if not isinstance(u, Quotient) and not isinstance(v, Quotient):
            return super().combine(op, as_complex(u), as_complex(v))
        (p, q, atoms), (r, s, others) = as_quotient(u), as_quotient(v)
        require(not {"z", "conj"} <= atoms | others, "it has both z and conj(z)")
        if op == "/":
            require(not all(map(is_zero, r.values())), "it divides by zero")
            r, s = s, r
        elif op == "-":
            r = {powers: -c for powers, c in r.items()}
        times = partial(sum_of_products, linear=self.is_linear)
        return Quotient(times((p, r)) if op in "*/" else times((p, s), (r, q)), times((q, s)), atoms | others)

    def power(self, base: Parsed, exponent: Parsed) -> Any:
        exponent = as_real(exponent)
        if isinstance(base, Formula):
            return super().power(base, exponent)
        require(exponent.is_integer(), "a power whose base has i or z needs a whole exponent")
        limit("size of an exponent whose base is not real", abs(k := int(exponent.rational)))
        base = as_complex(base) if self.is_linear else base
        one = base._replace(top=ONE_TERM, bottom=ONE_TERM) if isinstance(base, Quotient) else UNIT
        result = reduce(partial(self.combine, "*"), repeat(base, abs(k)), one)
        return result if k >= 0 else self.combine("/", one, result)

    def atom(self, depth: int) -> Any:
        if name := self.take("z", "conj"):
            require(name == "z" or (self.take("(") and self.take("z") and self.take(")")), "conj takes only z")
            return Quotient({(1, 0): UNIT}, atoms=frozenset([name]))
        return Complex(ZERO, ONE) if self.take("i") else super().atom(depth)

    def call(self, function: str, u: Parsed) -> Any:
        if function == "exp" and isinstance(u, Complex):
            return Complex(super().call("cos", u.im), super().call("sin", u.im)).times(super().call("exp", u.re))
        return super().call(function, as_real(u))


def read_complex(text: Any, kind: Callable[[Parsed], Item], **names: Parsed) -> Item:
    with about(f"in {quote(text)}"):
        return kind(ComplexParser(text, names).parse())


def read_complex_matrix(value: Any) -> Map[Formula]:
    rows = [read_list(row, "a row of a matrix", 2, 2) for row in read_list(value, "a matrix", 2, 2)]
    return as_map(Map(read_complex(entry, as_complex) for row in rows for entry in row))


def read_radius(disc: Any) -> Formula:
    radius = read_complex(read_object(disc, "a disc", "centre radius")["radius"], as_real)
    require(sign(radius) > 0, "the radius of a disc must be positive")
    return radius


def read_disc(value: Any) -> Disc[Formula]:
    radius = read_radius(value)
    return Disc(read_complex(value["centre"], as_complex), radius * radius)


def spell_disc(disc: dict[str, Any]) -> str:
    return f"with centre {spell(disc['centre'])} and radius {spell(disc['radius'])}"
