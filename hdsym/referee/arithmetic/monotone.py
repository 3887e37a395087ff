"""exp, log and atan of an interval."""

from fractions import Fraction
from functools import partial
from math import factorial

from hdsym.referee.arithmetic.intervals import TRIALS, Cases, Interval, wrong_roundings
from hdsym.referee.arithmetic.waves import taylor_sum
from hdsym.referee.core.basics import DOWN, UP


def interval_exp(u: Interval) -> Interval:
    return Interval(DOWN.exp(u.lo), UP.exp(u.hi))


def interval_log(u: Interval) -> Interval:
    return Interval(DOWN.log(u.lo), UP.log(u.hi))


def interval_atan(u: Interval) -> Interval:
    return Interval(DOWN.atan(u.lo), UP.atan(u.hi))


def monotone_cases(x: Fraction, _: Fraction) -> Cases:
    yield "exp", (x,), taylor_sum(x, 0, 1, 1, factorial)
    yield "log", (1 + x,), taylor_sum(x, 1, 1, -1, int)
    yield "atan", (x,), taylor_sum(x, 1, 2, -1, int)


TRIALS.append(partial(wrong_roundings, monotone_cases))
