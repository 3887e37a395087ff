"""An inverse branch without a closed form, as a sympy function that can be differentiated and evaluated."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache

import sympy
from flint import ctx

from hdsym.checker.balls import upper
from hdsym.checker.constants import compare, enclose
from hdsym.model.formula import Formula, Inverse, apply, number


@lru_cache(maxsize=1024)
def inverse_function(op: Inverse, to_sympy: Callable[[Formula], sympy.Expr], x: sympy.Symbol) -> type:
    slope, at_ends = to_sympy(op.slope), {to_sympy(image): to_sympy(end) for image, end in op.at_ends.items()}

    def fdiff(self: sympy.Expr, argindex: int = 1) -> sympy.Expr:
        return 1 / slope.xreplace({x: self})

    def evalf(self: sympy.Expr, bits: int) -> sympy.Expr | None:
        """None, which leaves it unevaluated, outside the image of the domain."""
        argument = self.args[0]._evalf(bits + 32)
        if not argument.is_Number:
            return None
        exact = sympy.Rational(argument)
        point = number(Fraction(int(exact.p), int(exact.q)))
        if compare(point, op.forward.at(op.domain[0])) * compare(point, op.forward.at(op.domain[1])) > 0:
            return None
        with ctx.workprec(bits + 64):
            value = upper(enclose(apply(op, point)).mid())
        return sympy.Float(sympy.Rational(value.numerator, value.denominator), precision=bits)

    methods = {"fdiff": fdiff, "_eval_evalf": evalf, "eval": classmethod(lambda _, u: at_ends.get(u))}
    return type(str(op), (sympy.Function,), methods)
