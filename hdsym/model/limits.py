"""Sizes past which input is refused, so that no file can stall or kill a checker (docs/limits.md)."""

from typing import NamedTuple

from hdsym.model.errors import InputError


class Limit(NamedTuple):
    what: str
    most: int

    def enforce(self, size: int) -> None:
        if not size <= self.most:
            raise InputError(f"{self.what} passes the limit of {self.most:,}")


FILE_BYTES = Limit("the size of the file in bytes", 256 * 2**20)
FORMULA_LENGTH = Limit("the length of a formula", 100_000)
FORMULA_DEPTH = Limit("the depth of a formula", 100)
FORMULA_SIZE = Limit("the number of operations in a derived formula", 1_000_000)
NUMBER_DIGITS = Limit("the count of digits in a number", 50_000)
TOTAL_DIGITS = Limit("the count of digits in all coefficients", 1_000_000_000)
VALUE_BITS = Limit("the size in bits of a value in a formula", 400_000)
EXPONENT = Limit("the size of an exponent", 10_000)
T_SIZE = Limit("the size of t", 1_000)
DEGREE = Limit("the degree of a polynomial", 50_000)
CARRIED_COEFFICIENTS = Limit("the number of coefficients of the carried polynomials of a bound", 10_000_000)
PLANE_DEGREE = Limit("the degree of a polynomial in the plane", 400)
COMPLEX_EXPONENT = Limit("the size of the exponent of a complex number", 100)
VERTICES = Limit("the number of vertices of a polygon", 100)
PIECES = Limit("the number of pieces of a function", 40_000)
BRANCHES = Limit("the number of maps or single digits", 100_000)
CUTOFF = Limit("the cutoff", 1_000_000)
DIGIT_EXPONENT = Limit("the decimal logarithm of a digit", 100)
POWER_EXPONENT = Limit("the exponent k in n^k", 100)
PROGRESSIONS = Limit("the number of progressions, with their intersections,", 10_000)
CANDIDATES = Limit("the number of candidates tried in sorting out the parts of an alphabet", 10_000_000)
PRIME_BITS = Limit("the size in bits of a digit that must be tested for primality", 64)
FAMILIES = Limit("the number of branch families, or of parabolic cycles,", 200)
FAMILY_DEGREE = Limit("the degree of a family in n or x", 32)
DERIVED_DEGREE = Limit("the degree in n of the gap between two members of a family", 400)
CYCLE = Limit("the length of a parabolic word or of its state's name", 200)
POWERS = Limit("the cutoff of a parabolic cycle", 10_000)
PARTS = Limit("the number of parts of an expanding map", 1_000)
PARTITION = Limit("the number of intervals in a Markov partition", 300)
MOVES = Limit("the number of moves of generators", 40)
STATES = Limit("the number of states", 1_000_000)
TRANSITIONS = Limit("the number of states times branches", 20_000_000)
TERMS = Limit("the number of terms in the rows of a bound", 10_000_000)
SUBRANGES = Limit("the number of subranges, or of sides,", 1_000)
PARAMETER_DEGREE = Limit("the degree of a polynomial in the parameter", 200)
SUBRANGE_DEGREE = Limit("the degree of a piece in a subrange", 1_000)
DIGITS = Limit("the number of digits asked for", 20_000)


def of_circles(count: int) -> None:
    """The coding of a group has a branch from each domain to each other one."""
    BRANCHES.enforce(count * (count - 1))


def of_generators(count: int) -> None:
    of_circles(2 * count)
