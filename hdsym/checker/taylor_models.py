"""Constants as functions of a parameter that runs over a complex box.

Plain ball arithmetic forgets that two parts move together, and so loses all of cosh(a)² − sinh(a)². Where its result is
wide, a Taylor model takes over. That is a list of balls such that, for each a in the box, the value is Σ c_k h^k for
some c_k in them, where h is a less the middle of the box.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import zip_longest

from flint import acb, arb

from hdsym.checker.balls import OPERATIONS, UNKNOWN, integer_power, operate
from hdsym.checker.coefficients import add, evaluate, multiply, subtract
from hdsym.model.formula import HALF, Formula, Inverse

Model = list[acb]
_ORDER = 6


def is_wide(value: arb | acb) -> bool:
    """Whether a model may repay its cost. No verdict rests on it."""
    return not 16 * value.rad() < abs(value.mid())


class TaylorModels:
    def __init__(self, box: acb, enclose: Callable[[Formula], arb]) -> None:
        """`enclose` is for the constants without the parameter."""
        self.box, self.enclose, self.offset = box, enclose, box - box.mid()
        self._values: dict[Formula, acb] = {}
        self._models: dict[Formula, Model] = {}

    @classmethod
    def around(cls, others: Sequence[TaylorModels]) -> TaylorModels:
        """On one box that holds their boxes and the mirror images of those."""
        box = reduce(acb.union, (each.box for each in others))
        return cls(box.union(box.conjugate()), others[0].enclose)

    def value(self, node: Formula) -> acb:
        """A ball around it. If that is finite, each of its parts is analytic on the box, with principal branches."""
        if node not in self._values:
            value = self._plain(node)
            if node.parameter and node.args and value.is_finite() and is_wide(value):
                self._values[node] = value  # The model may fall back on it.
                sharper = evaluate(self._model(node), self.offset)
                if sharper.is_finite():
                    value = acb(value.real.intersection(sharper.real), value.imag.intersection(sharper.imag))
            self._values[node] = value
        return self._values[node]

    def _plain(self, node: Formula) -> acb:
        if not (node.parameter and node.args):
            return self.box if node.parameter else acb(self.enclose(node))
        values = list(map(self.value, node.args))
        is_known = not isinstance(node.op, Inverse) and all(map(acb.is_finite, values))
        return operate(node, values) if is_known else UNKNOWN

    def _model(self, node: Formula) -> Model:
        """For a node whose value is finite. That ball alone is a model too."""
        if node not in self._models:
            if not (node.parameter and node.args):
                model = [self.box.mid(), acb(1)] if node.parameter else [self.value(node)]
            else:
                model = self._combined(node, self._model(node.args[0]), self._model(node.args[-1]))
            self._models[node] = model if all(map(acb.is_finite, model)) else [self.value(node)]
        return self._models[node]

    def _combined(self, node: Formula, first: Model, last: Model) -> Model:
        op, within = node.op, self.value(node.args[0])
        if op in ("+", "-"):
            return add(first, last) if op == "+" else subtract(first, last)
        if op in ("*", "/"):
            return self._times(first, last) if op == "*" else self._over(first, last, self.value(node.args[1]))
        if op == "^" and node.args[1] == HALF:
            return self._root(first, self.value(node))
        if op != "^":
            return self._applied(op, first, within)
        if (exponent := node.args[1].integer) is None:
            logarithm = self._times(self._applied("log", first, within), last)
            return self._applied("exp", logarithm, within.log(analytic=True) * self.value(node.args[1]))
        base, result = first if exponent >= 0 else self._over([acb(1)], first, within), [acb(1)]
        for bit in bin(abs(exponent))[2:]:
            result = self._times(self._times(result, result), base if bit == "1" else [acb(1)])
        return result

    def _times(self, left: Model, right: Model) -> Model:
        """The terms from h^order on are gathered in that one."""
        product = multiply(left, right)
        return [*product[:_ORDER], evaluate(product[_ORDER:], self.offset)] if len(product) > _ORDER else product

    def _over(self, top: Model, bottom: Model, within: acb) -> Model:
        """For any polynomial q, it is q + (top − q·bottom)/bottom. The ball `within` holds the last bottom."""
        q: Model = []
        for k in range(_ORDER if len(bottom) > 1 else 0):
            known = sum(map(operator.mul, q[::-1], bottom[1:]), acb(0))
            q.append((((top[k] if k < len(top) else 0) - known) / bottom[0]).mid())
        return self._corrected(q or [acb(0)], top, bottom, within)

    def _root(self, square: Model, within: acb) -> Model:
        """For any polynomial s, the root is s + (square − s²)/(root + s). The ball `within` holds the root."""
        s = [square[0].mid().sqrt().mid()]
        for k in range(1, _ORDER):
            known = sum(map(operator.mul, s[1:], s[:0:-1]), acb(0))
            s.append((((square[k] if k < len(square) else 0) - known) / (2 * s[0])).mid())
        return self._corrected(s, square, s, within + evaluate(s, self.offset))

    def _corrected(self, guess: Model, total: Model, factor: Model, divisor: acb) -> Model:
        """guess + (total − guess·factor)/divisor."""
        rows = zip_longest(guess, total, self._times(guess, factor), fillvalue=acb(0))
        return [own + (whole - part) / divisor for own, whole, part in rows]

    def _applied(self, name: str, model: Model, within: acb) -> Model:
        """Taylor's formula, whose remainder is a mean of the last coefficient over a convex box that holds the path."""
        centre = model[0].mid()
        step, result = [model[0] - centre, *model[1:]], [_coefficient(name, within.union(centre), _ORDER)]
        for k in reversed(range(_ORDER)):
            result = self._times(result, step)
            result[0] += _coefficient(name, centre, k)
        return result


def _coefficient(name: str, z: acb, k: int) -> acb:
    """The k-th derivative over k!, on a box. It is not finite if the box meets a pole or a cut."""
    value: acb = OPERATIONS[name](z)
    if not (k and value.is_finite()):
        return value
    if name == "log":
        return -integer_power(-1 / z, k) / k
    if name == "atan":
        return (integer_power(-1 / (z + acb(0, 1)), k) - integer_power(-1 / (z - acb(0, 1)), k)) / acb(0, 2 * k)
    if name == "tan":  # From tan' = 1 + tan².
        series = [value]
        for j in range(k):
            series.append(sum(map(operator.mul, series, series[::-1]), acb(int(j == 0))) / (j + 1))
        return series[k]
    return (value if name == "exp" else OPERATIONS[name](z + arb.pi() * k / 2)) / arb.fac_ui(k)  # Else sin or cos.
