"""`prove`, `pressure` and `check`. The search proposes certificates, and the checker judges their very bytes."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from hdsym.api.arguments import check_options, clean_errors, constant_of, digits_asked, method_named, search_options
from hdsym.api.certificate import Certificate, CertificateLike, certificate_of
from hdsym.api.result import MOST_CARRIED_BYTES, Result, result_of, unproved
from hdsym.api.system import SystemLike
from hdsym.api.timeouts import time_limited
from hdsym.api.verifying import proof_of
from hdsym.checker.constants import compare
from hdsym.checker.method import CheckOptions, Progress
from hdsym.checker.operator import Overlap
from hdsym.model.certificate import CertificateData
from hdsym.model.description import Description
from hdsym.model.errors import Failed, InputError, Undecided, excerpt
from hdsym.model.formula import ZERO, Formula
from hdsym.model.grammar import parse_constant
from hdsym.model.ifs import PLANE
from hdsym.model.measure import MeasureData
from hdsym.model.notation import constant_text
from hdsym.model.parameter import ParameterData, ParametricSystem
from hdsym.model.spectrum import SpectrumData
from hdsym.search.log import log
from hdsym.search.options import SearchOptions
from hdsym.symbolic.given import description_of, parameter_symbol

_UPPER_PRESSURE = ", from a hand-written certificate that has `pressure` under [upper]"


def undecided_result(accident: Undecided, _: object = None) -> Result:
    return unproved(accident)


@time_limited(undecided_result)
def check(
    certificate: CertificateLike,
    *,
    at: object = None,
    method: str | None = None,
    referee: bool = False,
    effort: int = 1,
    jobs: int = 1,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Result:
    """Prove the statement of a certificate, or of a file that holds one, from that alone.

    The `method` is "nodes" or "derivative", and by default the latter if the certificate carries polynomials p̂_j.
    `effort` multiplies the budgets after which the verdict is "undecided". `jobs` processes share long work, and
    `progress(stage, done, total)` hears of it. After `timeout` seconds the verdict is "undecided". With `referee`, the
    second, independent checker judges in place of the first. Unusable input raises InputError. If the system has a
    parameter, `at` asks for the bounds at one value of it.
    """
    with clean_errors():
        if at is not None:
            from hdsym.checker.parameter.proof import value_in

            value_in((certificate := certificate_of(certificate))._content, constant_of(at))  # Before the work.
            result = check(certificate, method=method, referee=referee, effort=effort, jobs=jobs, progress=progress)
            return result.at(at) if result else result
        if referee:
            from hdsym.api.refereeing import referee_verdict

            if (method or "nodes", effort, jobs) != ("nodes", 1, 1):
                raise InputError("the referee takes no method, effort or jobs")
            return referee_verdict(certificate_of(certificate))
        return verdict_on(certificate_of(certificate), method_named(method), check_options(effort, jobs, progress))


@time_limited(undecided_result)
def prove(
    system: SystemLike,
    *,
    digits: int | None = None,
    above: object = None,
    below: object = None,
    crossing: object = None,
    forbid: object = None,
    f: object = None,
    elementary: bool = False,
    degree: int | None = None,
    domain: Sequence[object] | None = None,
    precision: int | None = None,
    strategy: str = "newton",
    resume: str | os.PathLike[str] | None = None,
    method: str | None = None,
    effort: int = 1,
    jobs: int = 1,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Result:
    """Enclose the dimension within 10^-digits (20 by default), or prove that it is `above` or `below` a constant.

    A false `above` or `below` is "failed", with the proof of the opposite. `forbid` adds forbidden words to the
    system. `f` is your own test function, a dict of them, printed tables or their file: alone, it gives the best bounds
    that it proves. `elementary` asks for the simplest proof. `degree`, `domain` (two constants) and `precision` (bits)
    override the search's own choices for the test functions; `strategy` is "newton" or "bisection". sympy generates
    the polynomials p̂_j of the rational maps, and the certificate carries them, unless they would pass about 1 MB. The
    `method` "derivative" carries them at any size, and "nodes" carries none. A search in the plane keeps its
    progress in the file `resume`, and goes on from what it finds there. The rest is as for `check`.

    For a system with a parameter, each claim is for all its values, and `digits` is 10 by default. `crossing` asks
    where the dimension can equal that constant, in intervals at most 10^-digits wide.
    """
    from hdsym.inputs.systems import with_forbidden
    from hdsym.search import claims

    with clean_errors():
        if sum(goal is not None for goal in (digits, above, below)) > 1:
            raise InputError("give only one of digits, above and below")
        description = description_of(system, may_vary=True)
        if forbid is not None:
            description = with_forbidden(description, forbid)
        judge = method_named(method)
        options = search_options(check_options(effort, jobs, progress), degree, domain, precision, strategy)
        if resume is not None:
            if description.SPACE is not PLANE or not isinstance(resume, str | os.PathLike):
                raise InputError("resume names a file, and is for the long searches of sets in the plane")
            options = options._replace(resume=os.fspath(resume))
        if isinstance(description, ParametricSystem):
            from hdsym.api.parameter import prove_for_all

            given = {"f": f, "elementary": elementary or None, "degree": degree, "domain": domain}
            given |= {"precision": precision, "method derivative": judge == "derivative" or None}
            for name in (name for name, value in given.items() if value is not None):
                description.refuse(f"the option `{name}` is")
            goals = {"above": above, "below": below, "crossing": crossing}
            steps = partial(verdict_on, method=None, options=options.check), partial(_compared, judge, options)
            result = prove_for_all(description, digits_asked(digits), goals, options, *steps)
            return replace(result, _symbol=parameter_symbol(system))
        if crossing is not None:
            raise InputError("a crossing needs a system with a parameter, such as parameter = { a = [2, 10] }")
        if f is not None:
            if elementary or (digits, degree, precision) != (None, None, None):
                raise InputError("your own f goes with none of digits, elementary, degree and precision")
            return _with_own_function(description, f, above, below, judge, options)
        if above is None and below is None:
            if elementary:
                raise InputError("an elementary proof is of one bound: give above or below")
            return _searched(description, claims.enclosures(description, digits_asked(digits), options), judge, options)
        side, t = ("lower", constant_of(above)) if below is None else ("upper", constant_of(below))
        if elementary:
            return _elementary(description, side, t, judge, options)
        return _compared(judge, options, description, side, t)


def _compared(method: str | None, options: SearchOptions, description: Description, side: str, t: str) -> Result:
    from hdsym.search.claims import comparisons

    return _answer(_searched(description, comparisons(description, side, t, options), method, options), side, t)


def _with_own_function(
    description: Description, f: object, above: object, below: object, method: str | None, options: SearchOptions
) -> Result:
    from hdsym.api.own_functions import given_functions

    side, bound = ("lower", above) if below is None else ("upper", below)
    claim = None if bound is None else (side, constant_of(bound))

    def candidates() -> Iterator[CertificateData]:
        yield from given_functions(description, [f], options).candidates(claim)

    failure = "this f does not prove the bound, which may still be true:" if claim else "this f proves no bound:"
    result = replace(_searched(description, candidates(), method, options, failure=failure), _has_own_function=True)
    if result and not claim and None in (result.lower, result.upper):
        return replace(result, warning=f"no {'lower' if result.lower is None else 'upper'} bound was found for this f")
    return _answer(result, *claim) if claim else result


def _elementary(description: Description, side: str, t: str, method: str | None, options: SearchOptions) -> Result:
    from hdsym.api.explaining import EasiestFirst, has_proof_by_words
    from hdsym.search.elementary import simplest_proofs

    found = simplest_proofs(description, side, t, options, lambda each: has_proof_by_words(each, options.check))
    candidates = EasiestFirst(found, side, options.check)
    result = _answer(_searched(description, iter(candidates), method, options), side, t)
    for candidate, reason in candidates.refusals.items():
        if result and result.certificate and _bare(result.certificate._data) == _bare(candidate):
            return replace(result, warning=f"`hdsym explain` will refuse this certificate, as {reason}")
    return result


def _bare(certificate: CertificateData) -> list[object]:
    return [piece[:4] for bound in certificate.bounds().values() for each in bound.functions for piece in each.pieces]


@time_limited(undecided_result)
def pressure(
    system: SystemLike,
    at: object,
    *,
    digits: int | None = None,
    effort: int = 1,
    jobs: int = 1,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Result:
    """Enclose the pressure P(at) within 10^-digits (20 by default). The other arguments are as for `check`."""
    from hdsym.search import claims

    with clean_errors():
        options = SearchOptions(check_options(effort, jobs, progress))
        description = description_of(system)
        candidates = claims.pressures(description, constant_of(at), digits_asked(digits), options)
        result = _searched(description, candidates, "nodes", options, _UPPER_PRESSURE)
    return without_flags(result)


def without_flags(result: Result) -> Result:
    """For a command that lacks the flags of `prove` that steer the search."""
    if result.reason is None:
        return result
    from hdsym.api.advice import without_flags_of_prove

    return replace(result, reason=without_flags_of_prove(result.reason))


def verdict_on(certificate: Certificate, method: str | None, options: CheckOptions) -> Result:
    log("checking a certificate of %d bytes", len(str(certificate)))
    options.progress("checking", 0, 1)
    try:
        if isinstance(certificate._content, SpectrumData):
            from hdsym.checker.spectrum import verify_spectrum

            result = result_of(verify_spectrum(certificate._content, options, method or "nodes"), certificate)
        elif isinstance(content := certificate._content, ParameterData):
            from hdsym.checker.parameter.proof import crossings, verify_parameter

            if method == "derivative":
                content.description.refuse("the option `method derivative` is")
            result = replace(result_of(verify_parameter(content, options), certificate), crossings=crossings(content))
        elif isinstance(certificate._content, MeasureData):
            from hdsym.checker.measure import verify_measure

            result = result_of(verify_measure(certificate._content, options, method or "nodes"), certificate)
        else:
            result = result_of(proof_of(certificate._data, options, method), certificate)
    except (Failed, Undecided) as refusal:
        result = unproved(refusal)
    log("the checker says: %s", result.verdict + (f": {result.reason}" if result.reason else ""))
    return result


def _judged(candidate: CertificateData, method: str | None, options: CheckOptions) -> Result:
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


def _searched(
    description: Description,
    candidates: Iterator[CertificateData],
    method: str | None,
    options: SearchOptions,
    on_overlap: str = "",
    failure: str = "",
) -> Result:
    def results() -> Iterator[Result]:
        options.check.progress("searching", 0, 1)
        for candidate in candidates:
            yield _judged(candidate, method, options.check)
            options.check.progress("searching", 0, 1)

    advice = "raise --degree or --precision, or " if options.degree is not None or options.precision else ""
    try:
        return first_proved(results(), failure or f"no test function passed the check; {advice}ask for less")
    except Failed as fault:
        from hdsym.api.advice import advice_on

        advice = on_overlap * isinstance(fault, Overlap) + advice_on(description, fault)
        raise InputError(f"this system is outside the theory: {fault}{advice}", fault.witness) from None


def first_proved(results: Iterator[Result], failure: str) -> Result:
    """A candidate that fails refutes nothing, so without a proof the verdict is "undecided"."""
    reason = "the search found no candidate"
    try:
        for result in results:
            if result:
                return result
            reason = f"{failure if failure.endswith(':') else failure + '. For the last,'} {result.reason}"
    except Undecided as refusal:
        reason = str(refusal)
    return Result(verdict="undecided", reason=reason)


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


def _answer(result: Result, side: str, t: str) -> Result:
    """Whether what was proved implies the claim or its opposite."""
    if result.certificate is None:
        return result
    if (position := position_of(result, parse_constant(t))) is None:
        return Result(verdict="undecided", reason=f"the bounds that were proved do not settle {excerpt(t)}")
    if position == (1 if side == "lower" else -1):
        return result
    claim = f"dim_H X {'>' if side == 'lower' else '<'} {constant_text(t)}"
    return replace(result, verdict="failed", reason=f"the claim {claim} is false, as this theorem shows")
