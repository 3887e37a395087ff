"""Newton's method on Taylor coefficients, for Möbius maps at many digits.

Each step doubles the precision, and so does the solution of its linear equations: solve them to half the bits, apply
the operator to find what is left, and solve for that. An operator of half the bits needs fewer terms too, so the whole
search costs about as much as five applications of the longest one. Only the lowest level is a matrix.
"""

from collections.abc import Callable
from typing import TypeVar

from flint import arb, arb_mat, arb_poly, ctx, fmpz

from hdsym.checker.balls import weight_of
from hdsym.checker.coefficients import add, subtract
from hdsym.checker.parallel import map_range
from hdsym.model.formula import ZERO
from hdsym.model.ifs import Branch
from hdsym.search.collocation import guard_bits
from hdsym.search.dense import BorderedSolver
from hdsym.search.fixed_point import Integers, TermOperator, derivative_in_t, rescaled
from hdsym.search.mesh import Mesh
from hdsym.search.solution import Diverged, Solution
from hdsym.search.variables import Variables

T = TypeVar("T")
Vector = list[Integers]  # For each subdomain.

START_BITS = 80  # The accuracy of the solution from which this one starts.
_MOST_SUBDOMAINS, _MOST_TERMS, _MOST_ROWS = 10, 200, 600
_GUARD = 24  # Bits below each level's accuracy, which take up the rounding errors.
_MOST_STEPS = 12
_LONG_STEP = 4 * 10**6  # Coefficients × bits, from which the terms of a step are shared among processes.


def suits(mesh: Mesh) -> bool:
    """If all the maps are affine, f is constant on each subdomain, and values at a few nodes find it."""
    matrices = [branch.moebius for branch in mesh.branches if isinstance(branch, Branch) and branch.moebius]
    return (
        len(matrices) == len(mesh.branches)
        and any(matrix.c != ZERO for matrix in matrices)
        and len(mesh.subdomains) <= _MOST_SUBDOMAINS
        and sum(len(subdomain.terms) for subdomain in mesh.subdomains) <= _MOST_TERMS
    )


def _size(vector: Vector) -> int:
    return max(value.bit_length() for row in vector for value in row)


def _decay(f: Vector, unit: int) -> float:
    """The greatest rate for which coefficient k is at most 2^(8 − rate·k). The last ones may be only noise."""
    return max(0.0, min(64.0, *((unit + 8 - value.bit_length()) / k for row in f for k, value in enumerate(row) if k)))


class TaylorNewton:
    """Improves a solution in place. Raises Diverged where the series do not suit the system."""

    def __init__(self, mesh: Mesh, solution: Solution, bits: int, jobs: int, report: Callable[[int], None]) -> None:
        self.solution, self.bits, self.jobs, self.report = solution, bits, jobs, report
        centre_values = [(sum(row[::4], arb(0)) - sum(row[2::4], arb(0))).mid() for row in solution.f]
        with ctx.workprec(2 * (bits + guard_bits(mesh, 128))):
            self.variables = Variables(mesh, centre_values)
        self.terms, self.subdomains = self.variables.terms, range(len(mesh.subdomains))
        self.most_terms = self._terms_for(bits, self.variables.rate_on_subdomain)

        # The accuracy of each level, from the matrix up. A level is a little more than half of the next.
        lowest = max(20, min(64, int(64 * self.variables.operator_rate / len(self.subdomains) ** 0.6)))
        self.levels = [bits + 8]
        while self.levels[0] > lowest:
            self.levels.insert(0, self.levels[0] // 2 + 6)
        if self._length(0) * len(self.subdomains) > _MOST_ROWS:
            raise Diverged
        self.operators: dict[tuple[int, int], list[TermOperator]] = {}  # By level and length.
        self.slope: Vector = []  # The derivative of L_t F / λ in the unknown number, in units of 2^-slope_bits.
        self.slope_bits = 0

    def _terms_for(self, bits: int, rate: float) -> int:
        """The coefficients of F or f are at most about k^(2t−1)·2^(−rate·k)."""
        return int((bits + 16 + max(2 * float(self.solution.t), 0) * bits.bit_length()) / rate) + 4

    def _length(self, level: int) -> int:
        """The number of coefficients that the operator reaches at the accuracy of a level."""
        return min(self.most_terms, int(self.levels[level] / self.variables.operator_rate) + 4)

    def _for_each(self, task: Callable[[int], T], count: int, work: int) -> list[T]:
        return list(map_range(task, count, self.jobs if work > _LONG_STEP else 1))

    def _by_subdomain(self, parts: list[Integers]) -> Vector:
        sums: Vector = [[] for _ in self.subdomains]
        for term, part in zip(self.terms, parts, strict=True):
            sums[term.source] = add(sums[term.source], part)
        return sums

    def converge(self) -> None:
        with ctx.workprec(self.levels[0] + _GUARD):
            self.matrix = self._matrix()
            f, unit = self._first_eigenfunction(), ctx.prec
        self.model: BorderedSolver | None = None
        reached, shortfall, top = self.levels[0], 0, len(self.levels) - 1
        for _ in range(top + _MOST_STEPS):
            level = next((k for k in range(1, top) if self.levels[k] > reached + max(reached // 4, 4)), top)
            shift = self.levels[level] + _GUARD - unit
            f, unit = [rescaled(row, shift) for row in f], unit + shift
            residual = self._residual(f, level)
            known = unit - _size(residual)
            shortfall = max(0, reached - known)
            self.report(known)
            if known < 4:
                break
            if known < self.levels[level]:
                correction, change = self._solve(residual, level - 1)
                f = list(map(add, f, correction))
                with ctx.workprec(unit + 64):
                    self.solution.move(arb((change, -unit)))
            # The last step is not tried out, which would cost a fifth of the search, if the one before went well.
            reached = min(self.levels[level], known + min(known, self.levels[level - 1]))
            if known >= self.bits or (reached - shortfall >= self.bits and shortfall < 16):
                self._finish(f, unit)
                return
        raise Diverged

    def _matrix(self) -> arb_mat:
        """L_t / λ on the first coefficients."""
        size, t = self._length(0), self.solution.t
        columns = [[arb_poly([]) for _ in self.subdomains] for _ in range(size * len(self.subdomains))]
        for term in self.terms:
            b, gamma, c, slope = (+value for value in term.map)
            weight, image = [term.factor * weight_of(slope, t, self.solution.log_eigenvalue)], [b, gamma]
            for k in range(size - 1):
                weight.append(weight[-1] * -c * (2 * t + k) / (k + 1))
                image.append(image[-1] * -c)
            column, argument = arb_poly(weight), arb_poly(image)
            for k in range(size):
                columns[term.target * size + k][term.source] += column
                column = (column * argument).truncate(size)
        # Entries of like size multiply much faster, so adding and taking away 1 chops the negligible ones.
        entries = [[(part[k] + 1).mid() - 1 for part in column for k in range(size)] for column in columns]
        return arb_mat(entries).transpose()

    def _first_eigenfunction(self) -> Vector:
        """As the eigenvalue is known, one step of inverse iteration finds it from a constant."""
        size = self._length(0)
        ones = [arb(int(k == 0)) for _ in self.subdomains for k in range(size)]
        residual = ((self.matrix - 1) * arb_mat(len(ones), 1, ones)).entries()
        corrections, _ = BorderedSolver(self.matrix, ones, [arb(1) for _ in self.subdomains])([residual])
        unit = arb((1, ctx.prec))
        return [[_integer((value + int(k == 0)) * unit) for k, value in enumerate(row)] for row in corrections]

    def _residual(self, f: Vector, level: int) -> Vector:
        """L_t F / λ − F at the accuracy of a level. It also renews the slope, to the accuracy of the level below."""
        solution, rate = self.solution, self.variables.rate_on_disc
        bits, slope_bits = self.levels[level] + _GUARD, self.levels[level - 1] + _GUARD
        length = max(map(len, f))
        count = min(self.most_terms, max(length, self._terms_for(bits, rate)))
        slope_count = self._terms_for(slope_bits, rate)
        decay = _decay(f, bits)

        def both(index: int) -> tuple[Integers, Integers]:
            term = self.terms[index]
            operator = TermOperator(term, solution.t, solution.log_eigenvalue, (length, count), bits, decay)
            values = operator(f[term.target])
            short = rescaled(values[:slope_count], slope_bits - bits)
            return values, derivative_in_t(term, short, slope_bits) if solution.vary_t else [-x for x in short]

        values, slopes = zip(*self._for_each(both, len(self.terms), count * bits), strict=True)
        self.slope, self.slope_bits = self._by_subdomain(list(slopes)), slope_bits
        return list(map(subtract, self._by_subdomain(list(values)), f))

    def _solve(self, residual: Vector, level: int) -> tuple[Vector, fmpz]:
        """δ and ε with (1 − L_t/λ) δ − slope·ε = residual, to the relative accuracy of a level, in the same units."""
        length, shift = self._length(level), self.levels[level] + _GUARD - _size(residual)
        head = [rescaled(row[:length], shift) for row in residual]
        correction, change = self._solve_in_halves(head, level) if level else self._solve_by_matrix(head)
        # Past that length the operator is negligible.
        whole = [rescaled(low, -shift) + row[length:] for low, row in zip(correction, residual, strict=True)]
        return whole, rescaled([change], -shift)[0]

    def _solve_by_matrix(self, residual: Vector) -> tuple[Vector, fmpz]:
        size = self._length(0)
        with ctx.workprec(self.levels[0] + _GUARD):
            if self.model is None:
                slope = [arb((value, -self.slope_bits)) for row in self.slope for value in _padded(row, size)]
                self.model = BorderedSolver(self.matrix, slope, [arb(1) for _ in self.subdomains], lasting=True)
            corrections, change = self.model([list(map(arb, _padded(row, size))) for row in residual])
            return [list(map(_integer, row)) for row in corrections], _integer(change)

    def _solve_in_halves(self, residual: Vector, level: int) -> tuple[Vector, fmpz]:
        """Two solutions at the level below are enough, unless they fall short of their accuracy."""
        total: Vector = [[] for _ in self.subdomains]
        change, gain = fmpz(0), 0
        for _ in range(_MOST_STEPS):
            wanted = _size(residual) - _GUARD
            if wanted <= 0:
                return total, change
            below = next((k for k in range(level) if self.levels[k] >= wanted), level - 1)
            correction, more = self._solve(residual, below)
            total, change = list(map(add, total, correction)), change + more
            if gain >= wanted:
                return total, change
            residual = list(map(add, map(subtract, residual, correction), self._linear_part(correction, more, level)))
            gain = wanted + _GUARD - _size(residual)
            if gain <= 0:
                break
        raise Diverged

    def _linear_part(self, correction: Vector, change: fmpz, level: int) -> Vector:
        """L_t δ / λ + slope·ε."""
        solution, length, bits = self.solution, len(correction[0]), self.levels[level] + _GUARD
        if (level, length) not in self.operators:
            self.operators[level, length] = [
                TermOperator(term, solution.t, solution.log_eigenvalue, (length, length), bits, 0)
                for term in self.terms
            ]
        operators = self.operators[level, length]
        parts = self._for_each(lambda i: operators[i](correction[self.terms[i].target]), len(operators), length * bits)
        slope = [rescaled(row[:length], bits - self.slope_bits) for row in self.slope]
        return list(map(add, self._by_subdomain(parts), ([x * change >> bits for x in row] for row in slope)))

    def _finish(self, f: Vector, unit: int) -> None:
        """Go back to powers of each subdomain's own variable."""
        self.operators.clear()
        variables, t = self.variables, self.solution.t
        length = max(map(len, f))
        count, decay = max(length, self._terms_for(self.bits, variables.plain_rate)), _decay(f, unit)

        def plain(index: int) -> Integers:
            with ctx.workprec(2 * unit):
                term = variables.to_plain(index)
            return TermOperator(term, t, arb(0), (length, count), unit, decay)(f[index])

        rows = self._for_each(plain, len(f), count * unit)
        with ctx.workprec(unit + 64):
            scales = [size * arb((1, -unit)) for size in variables.sizes]
            self.solution.powers = [[scale * value for value in row] for row, scale in zip(rows, scales, strict=True)]
        self.solution.bits = self.bits


def _integer(value: arb) -> fmpz:
    if not value.is_finite():
        raise Diverged
    return value.mid().floor().fmpz()


def _padded(row: Integers, size: int) -> Integers:
    return row[:size] + [fmpz(0)] * (size - len(row))
