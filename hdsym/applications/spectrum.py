"""The dimension d(T) of the Markov and Lagrange spectra below T, and the point t_1 at which it reaches 1."""

import os
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import cast

from hdsym.api.arguments import check_options, constant_of, digits_asked, time_limited
from hdsym.api.certificate import Certificate, about
from hdsym.api.result import Result
from hdsym.api.searching import first_proved, without_flags
from hdsym.api.verifying import check, undecided_result
from hdsym.checker.method import CheckOptions, Progress
from hdsym.checker.spectrum import enclose_threshold
from hdsym.inputs.files import shown
from hdsym.model.errors import Failed, InputError, Undecided
from hdsym.model.limits import Limit
from hdsym.model.numbers import parse_rational, rational_text
from hdsym.model.spectrum import SUBJECT, SpectrumData
from hdsym.search.options import SearchOptions

DEFAULT_DIGITS = 10
_HALF = Fraction(1, 2)
_TRANSITION_DIGITS = Limit("the number of digits asked of t_1", 100)


@time_limited(undecided_result)
def spectrum(
    t: object,
    *,
    digits: int | None = None,
    effort: int = 1,
    jobs: int = 1,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Result:
    """Enclose d(t), the dimension of the Markov or Lagrange spectrum below the constant t, within 10^-digits.

    There are 10 digits by default. If d(t) is proved to be 0 or 1, both bounds are that number. If the word lists
    grow too long, the verdict is "undecided", with the best bounds that were proved and their certificate. The other
    arguments are as for `check`.
    """
    from hdsym.search.spectrum import enclosures

    options, places = check_options(effort, jobs, progress), digits_asked(digits, DEFAULT_DIGITS)
    result = _first_proved(enclosures(constant_of(t), places, SearchOptions(options)), options)
    if result.lower is not None and result.upper is not None and result.upper - result.lower > Fraction(1, 10**places):
        reason = (
            f"bounds within 1e-{places} need word lists that are too long for the budget or for the solver; "
            "fewer digits or a higher --effort may help. These wider bounds are proved"
        )
        return replace(result, verdict="undecided", reason=reason)
    return result


def transition(
    digits: int | None = None, *, effort: int = 1, jobs: int = 1, progress: Progress | None = None
) -> tuple[Result, list[Certificate]]:
    """Bracket t_1 within 10^-digits, with a certificate for each end, or raise Undecided."""
    from hdsym.search.spectrum import transition_bracket

    digits = digits_asked(digits, DEFAULT_DIGITS, _TRANSITION_DIGITS)
    options, certificates = check_options(effort, jobs, progress), []
    for candidates in transition_bracket(max(digits, 1), SearchOptions(options)):
        result = _first_proved(candidates, options)
        if not (result and result.certificate):
            raise Undecided(str(result.reason))
        certificates.append(result.certificate)
    below, above = (cast(SpectrumData, certificate._content) for certificate in certificates)
    # Bounds on D are strict. That d is 1 at the right end would give only t_1 ≤ upper.
    if not (below.upper and above.lower and parse_rational(below.upper.t) <= _HALF <= parse_rational(above.lower.t)):
        raise Undecided("the bounds that were proved do not lie on both sides of t_1")
    lower, upper = parse_rational(below.threshold), parse_rational(above.threshold)
    low, high = rational_text(lower), rational_text(upper)
    theorem = (
        f"{SUBJECT} Let t_1 be the least t with d(t) = 1. By Moreira's theorem, d(t) = min(1, 2 D(t)), where D(t), "
        "the dimension of the set of continued fractions that are halves of sequences of Markov value at most t, "
        f"is continuous and never falls. Two certificates show that D({low}) < 1/2 and D({high}) > 1/2. "
        f"Then {low} < t_1 < {high}."
    )
    return Result(verdict="proved", theorem=theorem, lower=lower, upper=upper), certificates


def proved_bounds(
    folder: str, *, effort: int = 1, jobs: int = 1, progress: Progress | None = None
) -> tuple[list[tuple[Fraction, Fraction, Fraction]], int]:
    """Check each certificate about d(T) in or below a folder. Gives each (T, lower, upper), and the count of others."""
    if not os.path.isdir(folder):
        raise InputError(f"{shown(folder)} is not a folder; give one that `hdsym batch` has written")
    paths, bounds = sorted(Path(folder).rglob("*.json")), []
    for done, path in enumerate(paths):
        if progress:
            progress("checking", done, len(paths))
        with about(shown(path)):
            certificate = Certificate.load(path)
            if not isinstance(certificate._content, SpectrumData):
                continue
            result = check(certificate, effort=effort, jobs=jobs)
        if not result or result.lower is None or result.upper is None:
            raise (Failed if result.verdict == "failed" else Undecided)(f"in {shown(path)}, {result.reason}")
        threshold = enclose_threshold(certificate._content.threshold)[0]
        if abs(threshold) > 10**100:
            raise InputError(f"{shown(path)}: the threshold is too large to draw")
        bounds.append((threshold, result.lower, result.upper))
    if not bounds:
        raise InputError(f"{shown(folder)} holds no certificate about the Markov spectrum")
    return bounds, len(paths) - len(bounds)


def _first_proved(candidates: Iterator[SpectrumData], options: CheckOptions) -> Result:
    failure = "no certificate that was tried passed the check. For the last,"
    return without_flags(first_proved(candidates, options, failure))
