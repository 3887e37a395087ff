"""A printed claim, confirmed or refuted by the bounds of a checked certificate."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from hdsym.api.arguments import digits_asked, time_limited, whole_number
from hdsym.api.proving import prove
from hdsym.api.result import Result, unproved
from hdsym.api.searching import position_of, without_flags, without_flags_of_prove
from hdsym.api.system import SystemLike
from hdsym.checker.constants import compare, rational_bounds
from hdsym.checker.method import Progress
from hdsym.inputs.claims import Claim, End, places_of, read_claim
from hdsym.model import limits
from hdsym.model.errors import InputError
from hdsym.model.formula import number
from hdsym.model.notation import Notation
from hdsym.model.numbers import fixed_text, leading_place, parse_rational, rational_text, round_down, round_up
from hdsym.model.parameter import ParametricSystem
from hdsym.symbolic.given import description_of, without_sympy

_SPARE_DIGITS = 2
_UNPRINTED_PLACES = 6  # For a claim such as "> 5/6", which has no decimals of its own.
_PATIENCE = 40  # Digits past the claim's own, after which the dimension is suspected to equal an end.
_LONG_CLAIM = 500  # A claim with more digits gets a quick look first, in case it is wrong early on.
_READINGS = {"truncated": ", since dots follow exact digits", "rounded": ", since a bare decimal is rounded"}


@dataclass(frozen=True, repr=False, kw_only=True)
class Audit(Result):
    """A `Result` whose verdict is about a claim. The theorem and the certificate are the evidence, either way."""

    claim: str  # The claim as it was read, with exact ends.
    right_digits: int | None = None  # How many of the printed decimals, from the point on, are proved right.
    corrected: str | None = None  # For a false claim, a true one of the same form.
    _printed: Claim

    def to_json(self) -> dict[str, object]:
        return super().to_json() | {"claim": self.claim, "right_digits": self.right_digits, "corrected": self.corrected}

    def _paragraphs(self) -> list[tuple[str, str]]:
        parts = [
            ("Claim:", f"{self.claim}{_READINGS.get(self._printed.form, '')}."),
            (f"{self.verdict.capitalize()}:", f"{self.reason or 'the claim is true'}."),
        ]
        if self.right_digits is not None:
            printed = min(map(places_of, self._printed.printed))
            exact = self.right_digits == printed or _digits_are_settled(self, self._printed)
            count = f"{'' if exact else 'at least '}{self.right_digits}"
            yet = self.verdict == "failed" and self.right_digits == printed and self.lower != self.upper
            remark = "; it is the digits after them that make the claim false" * yet
            has_centre = self.verdict == "proved" and self._printed.form == "radius"
            if self.right_digits < printed and has_centre and _is_right(self, read_claim(self._printed.printed[0])):
                remark = "; all are right if they were rounded"
            parts.append(("Right digits:", f"{count} of the {printed} after the point{remark}."))
        if self.corrected:
            parts.append(("Corrected:", self.corrected))
        return parts + [("Theorem.", self.theorem)] if self.theorem else parts

    def _details(self) -> list[str]:
        return []


@time_limited(lambda accident, arguments: judge(unproved(accident), read_claim(without_sympy(arguments["claim"]))))
def audit(
    system: SystemLike,
    claim: object,
    *,
    digits: int | None = None,
    forbid: object = None,
    method: str | None = None,
    effort: int = 1,
    jobs: int = 1,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Audit:
    """Prove or refute a claim about the dimension, such as "0.53128 ± 1e-5", "[0.53, 0.54]", "< 0.54" or "0.531...".

    Dots follow exact digits, and a bare decimal is rounded. The enclosure is refined until it settles the claim, and
    is no wider than 10^-digits. With a parameter, the claim is about all its values. The rest is as for `prove`.
    """
    printed, description = read_claim(without_sympy(claim)), description_of(system, may_vary=True)
    digits, effort = digits_asked(digits, None), whole_number(effort, "effort", 1)
    budget = {"effort": effort, "jobs": jobs, "progress": progress}
    attempt = partial(_prove, description, forbid=forbid, method=method, **budget)
    if isinstance(description, ParametricSystem):
        return _for_every_value(attempt, printed, description, digits)
    start = min(max(digits or 0, _places(printed) + _SPARE_DIGITS), limits.DIGITS.most)
    try:
        if digits is None and start > _LONG_CLAIM and (early := attempt(digits=_PATIENCE)):
            answer = judge(early, printed)
            if answer.verdict == "failed" and _digits_are_settled(early, printed):
                return answer
        answer = _refined(attempt, printed, start, effort)
    except InputError:
        # Maps that overlap have no enclosure, but they do have upper bounds.
        with suppress(InputError):
            if digits is None and (bounded := _by_one_bound(attempt, printed)) is not None:
                return bounded
        raise
    if answer.certificate is not None or digits is not None:
        return answer
    # The claim's own accuracy is out of reach, and less may still settle it.
    for fewer in [None] if description.known_up_to else (start >> k for k in range(1, start.bit_length() - 1)):
        if coarse := attempt(digits=fewer):
            if (judged := judge(coarse, printed)).verdict != "undecided":
                return judged
            answer = replace(judged, reason=f"{judged.reason}, and no finer ones were proved: {answer.reason}")
            break
    bounded = _by_one_bound(attempt, printed)
    return answer if bounded is None else bounded


def _prove(description: Any, **options: Any) -> Result:
    try:
        return without_flags(prove(description, **options))
    except InputError as error:
        raise InputError(without_flags_of_prove(str(error)), error.witness) from None


def _for_every_value(
    attempt: Callable[..., Result], claim: Claim, system: ParametricSystem, digits: int | None
) -> Audit:
    """One value refutes it, with an ordinary certificate. A claim with two ends needs a band that lies between them."""
    a = system.letter
    text = f"{str(claim).replace('dim_H X', f'dim_H X_{a}')} for every {system.within(system.range, Notation())}"

    def answer(result: Result, **changes: Any) -> Audit:
        return Audit(**vars(replace(result, **changes)), claim=text, _printed=claim)

    open_ends = []
    for end, inside in reversed(_ends(claim)):
        result = attempt(**{"above" if inside > 0 else "below": end.text})
        if result.verdict == "failed" and (judged := judge(result, claim)).verdict == "failed":
            return answer(result, reason=f"at {a} = {result.witness}, {judged.reason}")
        open_ends += [result] * (not result)
    if open_ends:
        return answer(Result(verdict="undecided", reason=open_ends[0].reason, witness=open_ends[0].witness))
    if len(_ends(claim)) == 1 and digits is None:
        return answer(result)
    wanted, most = max(digits or 0, _SPARE_DIGITS + 1), max(digits or 0, _places(claim) + _PATIENCE)
    while wanted <= most and (result := attempt(digits=wanted)):
        bounds = {1: result.lower, -1: result.upper}
        if all(inside * compare(number(bounds[inside] or 0), end.value) >= 0 for end, inside in _ends(claim)):
            return answer(result)
        wanted += wanted // 2 + 1
    reason = (
        "each end of the claim holds, as `above` and `below` prove, but no one band was proved that shows the claim"
    )
    return answer(Result(verdict="undecided", reason=reason + (f": {result.reason}" if result.reason else "")))


def _refined(attempt: Callable[..., Result], claim: Claim, digits: int, effort: int) -> Audit:
    result = attempt(digits=digits)
    answer = judge(result, claim)
    most = min(digits + _PATIENCE * effort, limits.DIGITS.most)
    step = 4
    while result and answer.verdict == "undecided":
        if digits >= most:
            return replace(
                answer,
                reason=f"the dimension agrees with an end of the claim to {digits} digits, so they may be equal; "
                "raise --effort to look further",
            )
        digits, step = min(digits + step, most), 3 * step
        if result := attempt(digits=digits):
            answer = judge(result, claim)
        else:
            answer = replace(answer, reason=f"{answer.reason}, and no finer ones were proved: {result.reason}")
    # Bounds on both sides of a round number leave the last printed digit open.
    if result and not _digits_are_settled(result, claim) and (finer := attempt(digits=min(digits + 6, most))):
        return judge(finer, claim)
    return answer


def _by_one_bound(attempt: Callable[..., Result], claim: Claim) -> Audit | None:
    for end in filter(None, (claim.low, claim.high)):
        answer = judge(attempt(below=end.text), claim)
        if answer.verdict != "undecided":
            return answer
    return None


def _places(claim: Claim) -> int:
    """The number of decimal places that the claim speaks of."""
    places = [places_of(decimal) for decimal in claim.printed]
    if claim.low and claim.high and claim.form in ("radius", "range"):
        width = rational_bounds(claim.high.value - claim.low.value)
        places += [leading_place(width[0])] if width and width[0] > 0 else []
    return max(places if claim.printed else [*places, _UNPRINTED_PLACES])


def judge(result: Result, claim: Claim) -> Audit:
    """What the certificate of a result of `prove` or `check` says about a claim. It searches for nothing."""
    if result.certificate is None:
        return Audit(verdict="undecided", reason=result.reason, claim=str(claim), _printed=claim)
    if result.certificate._data.claim not in ("dimension", "countable"):
        raise InputError("only a certificate about a dimension can settle a claim")
    if missed := [end for end, inside in _ends(claim) if _meets(result, end, inside) is False]:
        verdict, reason = "failed", _why_false(result, claim, missed[0])
    elif _is_right(result, claim):
        verdict, reason = "proved", None
    else:
        verdict, reason = "undecided", "the bounds that were proved do not settle the claim"
    corrections = (text for text in _corrections(result, claim) if _is_right(result, read_claim(text)))
    return Audit(
        **vars(replace(result, verdict=verdict, reason=reason)),
        claim=str(claim),
        right_digits=_right_digits(result, claim, verdict),
        corrected=next(corrections, None) if verdict == "failed" else None,
        _printed=claim,
    )


def _meets(result: Result, end: End, inside: int) -> bool | None:
    """Whether the dimension lies on the side `inside` of an end, or on one that is not strict. None leaves it open."""
    position = position_of(result, end.value)
    return None if position is None else position == inside or (position == 0 and not end.strict)


def _ends(claim: Claim) -> list[tuple[End, int]]:
    return [(end, inside) for end, inside in ((claim.low, 1), (claim.high, -1)) if end is not None]


def _is_right(result: Result, claim: Claim) -> bool:
    return bool(_ends(claim)) and all(_meets(result, *end) for end in _ends(claim))


def _why_false(result: Result, claim: Claim, end: End) -> str:
    position = position_of(result, end.value) or 0
    reason = f"the claim is false: the dimension is {('below', 'equal to', 'above')[position + 1]} {end.text}"
    bound = result.lower if position > 0 else result.upper
    gaps = None if bound is None else rational_bounds((end.value - bound) * -position)
    if gaps and (gap := gaps[0]) > 0:
        reason += f", by at least {rational_text(round_down(gap, leading_place(gap) + 1), scientific=True)}"
    if claim.form in _READINGS:
        other, dots = ("truncated", "...") if claim.form == "rounded" else ("rounded", "")
        if _is_right(result, read_claim(claim.printed[0] + dots)):
            reason += f". The digits are right if they were {other}"
    return reason


def _truncations(result: Result, places: int) -> tuple[int, int] | None:
    """The least and the greatest integer part of 10^places times the dimension. The upper bound is not attained."""
    if result.lower is None or result.upper is None:
        return None
    least = max(math.floor(result.lower * 10**places), 0)
    return least, max(math.ceil(result.upper * 10**places) - 1, least)


def _digits_are_settled(result: Result, claim: Claim) -> bool:
    """Whether finer bounds could not show more digits to be right."""
    right = _right_digits(result, claim, "undecided")
    if right is None or right == min(map(places_of, claim.printed)):
        return True
    least, most = _truncations(result, right + 1) or (0, 0)
    return any(not least <= int(parse_rational(decimal) * 10 ** (right + 1)) <= most for decimal in claim.printed)


def _right_digits(result: Result, claim: Claim, verdict: str) -> int | None:
    """Of two printed ends, the one with fewer right digits counts."""
    counts = []
    for decimal in claim.printed:
        places = places_of(decimal)
        if (ends := _truncations(result, places)) is None:
            return None
        printed = int(parse_rational(decimal) * 10**places)
        least, most = min(ends[0], printed), max(ends[1], printed)
        while places and least != most and (claim.form, verdict) != ("rounded", "proved"):
            places, least, most = places - 1, least // 10, most // 10
        counts.append(places)
    return min(counts, default=None)


def _corrections(result: Result, claim: Claim) -> Iterator[str]:
    """Statements to try, those most like the claim first."""
    lower, upper = result.lower, result.upper
    places = max(map(places_of, claim.printed), default=_places(claim))
    if lower == upper == 0:
        yield "0"
    if lower is not None and upper is not None:
        middle = abs(lower + upper) / 2
        if claim.form == "truncated":
            yield fixed_text(round_down(middle, places), places) + "..."
        if claim.form == "rounded":
            yield fixed_text(round(middle, places), places)
        if claim.form == "radius":
            for more in (places, max(_places(claim), places) + 1):
                yield f"{fixed_text(round(middle, more), more)} ± {claim.radius}"
        places = min(places, max(leading_place(upper - lower) + 1, 1))
    low = None if lower is None else fixed_text(round_down(lower, places), places)
    high = None if upper is None else fixed_text(round_up(upper, places), places)
    if high and not (claim.low and low):
        yield f"< {high}"
    if low and not (claim.high and high):
        yield f"> {low}"
    if low and high:
        yield f"[{low}, {high}]"
