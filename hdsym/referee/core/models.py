"""Taylor models. They keep the cancellation in L f - f, which intervals lose."""

from __future__ import annotations

import operator
from collections import deque
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import accumulate, zip_longest
from typing import cast

from gmpy2 import mpq, mpz

from hdsym.referee.core.basics import PROVIDED, UP, Constant, TooWide


def convolve(a: list[mpz], b: list[mpz]) -> list[mpz]:
    return [sum(map(operator.mul, a[max(0, k - len(b)) : k], b[:k][::-1])) for k in range(1, len(a) + len(b))]


class Model:
    """A function g on [-1, 1] with |2^bits g(u) - sum of terms[k] u^k| <= error. It is valid at one precision only."""

    def __init__(self, terms: list[mpz], error: mpz, shift: int = 0) -> None:
        """Divide by 2^shift, and move the roundings and the negligible last terms into the error."""
        if shift:
            terms, error = [c >> shift for c in terms], (error >> shift) + 1 + len(terms)
        while len(terms) > 1 and -2 <= terms[-1] <= 2:
            error += abs(terms.pop())
        self.terms, self.error = terms, error

    @staticmethod
    def of(value: Constant) -> Model:
        if isinstance(value, (int, mpz, mpq)):
            whole, rest = divmod(mpz(value.numerator) << UP.precision, value.denominator)
            return Model([whole], mpz(rest > 0))
        lo, hi = value.enclosure().scaled(UP.precision)
        return Model([lo], hi - lo)

    def norm(self) -> mpz:
        return sum(map(abs, self.terms)) + self.error

    def offset(self) -> Model:
        """g minus its centre."""
        return Model([mpz(0), *self.terms[1:]], self.error)

    def ratio(self) -> Model:
        """The h with g = centre (1 + h), provided that g keeps the sign of its centre."""
        offset, centre, bits = self.offset(), self.terms[0], UP.precision
        if offset.norm() >= abs(centre):
            raise TooWide
        error = (offset.error << bits) // abs(centre) + 1 + len(offset.terms)
        return Model([(c << bits) // centre for c in offset.terms], error)

    def __add__(self, other: Model) -> Model:
        return Model([a + b for a, b in zip_longest(self.terms, other.terms, fillvalue=0)], self.error + other.error)

    def __neg__(self) -> Model:
        return Model([-c for c in self.terms], self.error)

    def __mul__(self, other: Model) -> Model:
        error = self.norm() * other.error + other.norm() * self.error
        return Model(PROVIDED.get("fast products", convolve)(self.terms, other.terms), error, UP.precision)

    def polynomial(self, coefficients: Sequence[Constant]) -> Model:
        if len(coefficients) > 3 and "fast polynomials" in PROVIDED:
            return cast(Model, PROVIDED["fast polynomials"](self, coefficients))
        return reduce(lambda total, a: total * self + a, map(Model.of, reversed(coefficients)))

    def series(self, coefficients: Callable[[int], list[Constant]], order: int = 1) -> Model:
        """Sum at g a power series whose coefficients are at most those of (1 - g)^-order, c_k = C(order + k - 1, k).

        As c_(n+k) <= c_n c_k, the terms from n on sum to at most c_n r^n (1 - r)^-order, if |g| <= r. And for r <= 1/2,
        1/(1 - r) <= 4^r.
        """
        bits, r, n = UP.precision, self.norm(), 0
        if max(32, order) * r > 16 << bits:
            raise TooWide
        rest = 256 << (bits + (2 * order * r >> bits) + 1)  # at least 256 2^bits times that bound
        while rest > 256:
            rest, n = (rest * r * (order + n) >> bits) // (n + 1) + 1, n + 1
        return self.polynomial(coefficients(n)) + Model([mpz(0)], mpz(1))

    def half(self, side: int) -> Model:
        """g(side (u + 1)/2), for side = 1 or -1."""
        degree = len(self.terms) - 1
        rest, terms = [c * side**k << (degree - k) for k, c in enumerate(self.terms)][::-1], []
        while rest:  # each pass divides by u - 1, and keeps the remainder
            rest = list(accumulate(rest))
            terms.append(rest.pop())
        return Model(terms, self.error << degree, degree)

    def doubtful_point(self) -> mpq | None:
        """None if g > 0 on all of [-1, 1]; otherwise a point where g may be zero or negative."""
        queue = deque([(self, mpq(0), mpq(1))])
        while queue:
            model, middle, radius = queue.popleft()
            if model.terms[0] <= 2 * model.error:
                return middle
            if model.terms[0] <= model.offset().norm():
                queue.extend((model.half(side), middle + side * radius / 2, side * radius / 2) for side in (1, -1))
        return None
