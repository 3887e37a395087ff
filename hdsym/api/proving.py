"""`prove`, `pressure` and `measure`."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from hdsym.api.arguments import (
    check_options,
    constant_of,
    digits_asked,
    method_named,
    one_of,
    time_limited,
    whole_number,
)
from hdsym.api.result import Result
from hdsym.api.searching import answer_to, compared, first_proved, searched, without_flags
from hdsym.api.system import SystemLike
from hdsym.api.verifying import undecided_result
from hdsym.checker.method import Progress
from hdsym.inputs.systems import with_forbidden
from hdsym.model import limits
from hdsym.model.certificate import CertificateData
from hdsym.model.description import Description
from hdsym.model.errors import InputError
from hdsym.model.ifs import PLANE
from hdsym.model.parameter import ParametricSystem
from hdsym.search.claims import DEFAULT_DIGITS, enclosures, pressures
from hdsym.search.options import STRATEGIES, SearchOptions
from hdsym.symbolic.given import description_of, parameter_symbol, with_letter, without_sympy

_MEASURE_DIGITS = limits.Limit("the number of digits of a measure", 5_000)  # The pressures have twice as many.
_UPPER_PRESSURE = ", from a hand-written certificate that has `pressure` under [upper]"
_OVERLAP = (
    "the images of the maps are not shown to have disjoint interiors, so h/chi is only an upper bound on the dimension"
)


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
    if sum(goal is not None for goal in (digits, above, below)) > 1:
        raise InputError("give only one of digits, above and below")
    description = description_of(system, may_vary=True)
    if forbid is not None:
        description = with_forbidden(description, forbid)
    if domain is not None and (isinstance(domain, str) or len(domain) != 2):
        raise InputError("domain must be two constants")
    if resume is not None and not (description.SPACE is PLANE and isinstance(resume, str | os.PathLike)):
        raise InputError("resume names a file, and is for the long searches of sets in the plane")
    method = method_named(method)
    options = SearchOptions(
        check_options(effort, jobs, progress),
        None if degree is None else whole_number(degree, "degree", 0, limits.DEGREE),
        None if domain is None else (constant_of(domain[0]), constant_of(domain[1])),
        None if precision is None else whole_number(precision, "precision", 32, limits.VALUE_BITS),
        one_of(STRATEGIES, strategy, "strategy"),
        resume=None if resume is None else os.fspath(resume),
    )
    if isinstance(description, ParametricSystem):
        from hdsym.api.parameter import prove_for_all

        given = {"f": f, "elementary": elementary or None, "degree": degree, "domain": domain}
        given |= {"precision": precision, "method derivative": method == "derivative" or None}
        for name in (name for name, value in given.items() if value is not None):
            description.refuse(f"the option `{name}` is")
        goals = {"above": above, "below": below, "crossing": crossing}
        return replace(prove_for_all(description, digits, goals, method, options), _symbol=parameter_symbol(system))
    if crossing is not None:
        raise InputError("a crossing needs a system with a parameter, such as parameter = { a = [2, 10] }")
    side, bound = ("lower", above) if below is None else ("upper", below)
    claim = None if bound is None else (side, constant_of(bound))
    if f is not None:
        if elementary or (digits, degree, precision) != (None, None, None):
            raise InputError("your own f goes with none of digits, elementary, degree and precision")
        return _with_own_function(description, f, claim, method, options)
    if claim:
        return (_elementary if elementary else compared)(description, *claim, method, options)
    if elementary:
        raise InputError("an elementary proof is of one bound: give above or below")
    return searched(description, enclosures(description, digits_asked(digits, None), options), method, options)


def _with_own_function(
    description: Description, f: object, claim: tuple[str, str] | None, method: str | None, options: SearchOptions
) -> Result:
    from hdsym.api.own_functions import given_functions

    def candidates() -> Iterator[CertificateData]:
        yield from given_functions(description, [f], options).candidates(claim)

    failure = "this f does not prove the bound, which may still be true:" if claim else "this f proves no bound:"
    result = searched(description, candidates(), method, options, failure=failure, reported=0)  # The claim comes first.
    result = replace(result, _has_own_function=True)
    if result and not claim and None in (result.lower, result.upper):
        return replace(result, warning=f"no {'lower' if result.lower is None else 'upper'} bound was found for this f")
    return answer_to(result, *claim) if claim else result


def _elementary(description: Description, side: str, t: str, method: str | None, options: SearchOptions) -> Result:
    from hdsym.api.explaining import EasiestFirst, has_proof_by_words
    from hdsym.search.elementary import simplest_proofs

    found = simplest_proofs(description, side, t, options, lambda each: has_proof_by_words(each, options.check))
    candidates = EasiestFirst(found, side, options.check)
    result = answer_to(searched(description, candidates, method, options), side, t)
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
    options, description = SearchOptions(check_options(effort, jobs, progress)), description_of(system)
    candidates = pressures(description, constant_of(at), digits_asked(digits, None), options)
    return without_flags(searched(description, candidates, "nodes", options, _UPPER_PRESSURE))


@time_limited(undecided_result)
def measure(
    system: SystemLike,
    *,
    digits: int | None = None,
    probabilities: object = None,
    effort: int = 1,
    jobs: int = 1,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Result:
    """Enclose the Lyapunov exponent, entropy and dimension of a measure, each within 10^-digits (20 by default).

    The measure is that of full dimension, unless the system has `probabilities`, or they are given here: a list with
    one for each map, or a law such as "2^(-n)". The bounds are in the result's `lyapunov`, `entropy`, `dimension` and,
    for continued fractions, `levy`. The other arguments are as for `check`.
    """
    from hdsym.inputs.probabilities import with_stated_probabilities
    from hdsym.inputs.sources import is_file
    from hdsym.search.measures import measures

    options = SearchOptions(check_options(effort, jobs, progress))
    digits = digits_asked(digits, DEFAULT_DIGITS, _MEASURE_DIGITS)
    description = description_of(system, for_measure=True)
    if probabilities is not None:
        written = system.get("alphabet") if isinstance(system, Mapping) else system
        written = None if isinstance(written, str) and is_file(written) else written
        stated = without_sympy(with_letter(probabilities, "n", "n"))
        description = with_stated_probabilities(description, stated, written)
    failure = "no test function passed the check; ask for less. For the last,"
    result = without_flags(first_proved(measures(description, digits, options), options.check, failure))
    return replace(result, warning=_OVERLAP) if result.dimension and result.dimension.lower is None else result
