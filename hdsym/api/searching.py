"""The search proposes certificates, and the checker judges their very bytes."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from hdsym.api.certificate import Certificate, Content
from hdsym.api.result import MOST_CARRIED_BYTES, Result, unproved
from hdsym.api.verifying import verdict_on
from hdsym.checker.constants import compare
from hdsym.checker.method import CheckOptions
from hdsym.checker.operator import Overlap
from hdsym.model.certificate import CertificateData
from hdsym.model.description import Description
from hdsym.model.errors import Failed, InputError, Undecided, excerpt
from hdsym.model.formula import ZERO, Formula
from hdsym.model.grammar import parse_constant
from hdsym.model.ifs import PLANE
from hdsym.model.notation import constant_text
from hdsym.search.claims import comparisons
from hdsym.search.log import log
from hdsym.search.options import SearchOptions


def first_proved(
    candidates: Iterable[Content],
    options: CheckOptions,
    failure: str,
    method: str | None = "nodes",
    advice: Callable[[Failed], str] = lambda fault: "",
    reported: int = -1,
) -> Result:
    """A candidate that fails refutes nothing, so without a proof the verdict is "undecided".

    `failure` goes before the checker's reason for the candidate at the index `reported`, and `advice` after a
    hypothesis that the system does not meet.
    """
    reasons = []
    options.progress("searching", 0, 1)
    try:
        for candidate in candidates:
            if result := _judged(candidate, method, options):
                return result
            reasons.append(f"{failure} {result.reason}")
            options.progress("searching", 0, 1)
    except Undecided as doubt:
        return unproved(doubt)
    except Failed as fault:
        raise InputError(f"this system is outside the theory: {fault}{advice(fault)}", fault.witness) from None
    return Result(verdict="undecided", reason=reasons[reported] if reasons else "the search found no candidate")


def _judged(candidate: Any, method: str | None, options: CheckOptions) -> Result:
    """The pipeline: sympy generates the p̂_j, and the checker confirms them and bounds from them.

    With no method it steps aside where they are too long or do not exist, and where they leave the check undecided.
    """
    if method == "nodes" or (not method and candidate.description.SPACE == PLANE):
        return verdict_on(Certificate(candidate.to_text()), "nodes", options)
    from hdsym.symbolic.carrying import TooLarge, with_derivatives

    log("generating the derivative polynomials in sympy")
    options.progress("generating polynomials", 0, 1)
    try:
        carrying = with_derivatives(candidate, options.effort, None if method else MOST_CARRIED_BYTES)
    except TooLarge:
        return replace(_judged(candidate, "nodes", options), _is_too_long_to_carry=True)
    except (Failed, Undecided) as refusal:
        return unproved(refusal)
    if method or carrying.carried():
        result = verdict_on(Certificate(carrying.to_text()), "derivative", options)
        if method or result.verdict != "undecided":
            return result
    return _judged(candidate, "nodes", options)


def searched(
    description: Description,
    candidates: Iterable[CertificateData],
    method: str | None,
    options: SearchOptions,
    on_overlap: str = "",
    failure: str = "",
    reported: int = -1,
) -> Result:
    """As `first_proved`, with advice about one limit set."""

    def advice(fault: Failed) -> str:
        from hdsym.api.advice import advice_on

        return on_overlap * isinstance(fault, Overlap) + advice_on(description, fault)

    overrides = "raise --degree or --precision, or " if options.degree is not None or options.precision else ""
    failure = failure or f"no test function passed the check; {overrides}ask for less. For the last,"
    return first_proved(candidates, options.check, failure, method, advice, reported)


def compared(description: Description, side: str, t: str, method: str | None, options: SearchOptions) -> Result:
    return answer_to(searched(description, comparisons(description, side, t, options), method, options), side, t)


def position_of(result: Result, constant: Formula) -> int | None:
    """The sign of the dimension minus the constant, or None if the certificate leaves that open.

    A certificate proves lower < dim < upper strictly, so lower ≥ c gives dim > c, and upper ≤ c gives dim < c.
    That of a countable set proves dim = 0.
    """
    if result.certificate is None:
        return None
    data = result.certificate._data
    if data.claim == "countable":
        return compare(ZERO, constant)
    for bound, side in ((data.lower, 1), (data.upper, -1)):
        with suppress(Undecided):
            if bound and side * compare(parse_constant(bound.t), constant) >= 0:
                return side
    return None


def answer_to(result: Result, side: str, t: str) -> Result:
    """Whether what was proved implies the claim or its opposite."""
    if result.certificate is None:
        return result
    if (position := position_of(result, parse_constant(t))) is None:
        return Result(verdict="undecided", reason=f"the bounds that were proved do not settle {excerpt(t)}")
    if position == (1 if side == "lower" else -1):
        return result
    claim = f"dim_H X {'>' if side == 'lower' else '<'} {constant_text(t)}"
    return replace(result, verdict="failed", reason=f"the claim {claim} is false, as this theorem shows")


def without_flags(result: Result) -> Result:
    """For a command that runs the search, and lacks the flags of `prove` that steer it."""
    return replace(result, reason=result.reason and without_flags_of_prove(result.reason))


def without_flags_of_prove(message: str) -> str:
    message = re.sub(
        r"for an upper bound, try --below (\S+)", r"an upper bound can be audited, such as '< \1'", message
    )
    return re.sub(r"; [^;.]*--(?:degree|strategy|precision)[^;.]*", "", message)
