"""What a proof or a check comes to, and how it is shown."""

import os
import re
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from flint import ctx

from hdsym.api.arguments import constant_of
from hdsym.api.certificate import Certificate, Content
from hdsym.checker import balls
from hdsym.checker.constants import sign
from hdsym.checker.proof import Proof
from hdsym.model.certificate import CertificateData
from hdsym.model.errors import NotProved
from hdsym.model.grammar import parse_constant
from hdsym.model.measure import Bounds, MeasureData
from hdsym.model.notation import constant_text, listed
from hdsym.model.numbers import decimal_places, fixed_text, leading_place, rational_text, round_down, round_up
from hdsym.model.parameter import ParameterData
from hdsym.model.pieces import PieceData
from hdsym.model.shift import Shift
from hdsym.model.spectrum import SpectrumData

MOST_CARRIED_BYTES = 10**6  # Past this, `prove` carries no polynomials unless it is told to.
OF_A_MEASURE = ("lyapunov", "entropy", "dimension", "levy")
_MARGIN_DIGITS = 3
_SHOWN_LENGTH = 1500
_SHOWN_FUNCTIONS = 8


@dataclass(frozen=True, repr=False, kw_only=True)
class Result:
    """A verdict, which is true as a `bool` only if it is "proved".

    `theorem`, `lower`, `upper` and `margins` always come from a checker. They are also set when `above` or `below` is
    "failed" because the opposite was proved, and when `spectrum` is "undecided" with fewer digits than were asked for.
    The bounds are strict, except that a countable set has 0 for both, and that d(T) may equal a bound of 0 or 1.
    A measure has `lyapunov`, `entropy`, `dimension` and perhaps `levy` in their place: each a `lower` and an `upper`
    bound, which are not strict.
    """

    verdict: str  # "proved", "failed" or "undecided"
    theorem: str | None = None
    lower: Fraction | None = None
    upper: Fraction | None = None
    # By side: bounds on the least and the greatest value of L_t f / f − 1, rounded outward.
    margins: dict[str, tuple[Fraction, Fraction]] = field(default_factory=dict)
    reason: str | None = None
    witness: str | None = None
    certificate: Certificate | None = None
    warning: str | None = None  # That `explain` will refuse an elementary proof, or that an f gave only one bound.
    # The symbols of the branches whose polynomials p̂_j the certificate carries, wherever the proof has their terms.
    carried: tuple[int, ...] = ()
    lyapunov: Bounds | None = None
    entropy: Bounds | None = None
    dimension: Bounds | None = None
    levy: Bounds | None = None
    # If the theorem compares a family's dimensions with a level: the intervals in which alone they can be equal.
    crossings: tuple[Bounds, ...] | None = None
    _symbol: Any = field(default=None, compare=False)  # The caller's sympy symbol for the parameter.
    _derived: tuple[str, ...] = field(default=(), compare=False)  # The labels of the other branches in the proof.
    _is_too_long_to_carry: bool = field(default=False, compare=False)
    _has_own_function: bool = field(default=False, compare=False)
    _abridged_theorem: str | None = field(default=None, compare=False)

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    @property
    def _proved(self) -> Content | None:
        return self.certificate._content if self.certificate else None

    @property
    def p(self) -> Any:
        """With a parameter a, the sympy expression with p(a) < dim X_a; or None. `lower` is at most all its values."""
        return self._bound_in_sympy("lower")

    @property
    def q(self) -> Any:
        """Likewise, with dim X_a < q(a)."""
        return self._bound_in_sympy("upper")

    def _bound_in_sympy(self, side: str) -> Any:
        if not isinstance(self._proved, ParameterData):
            return None
        from hdsym.symbolic.conversion import bound_of

        return bound_of(self._proved, side, self._symbol)

    def at(self, value: object) -> "Result":
        """The theorem and the bounds at one value of the parameter. Nothing need be checked again."""
        from hdsym.checker.parameter.proof import proof_at, value_in

        proof = proof_at(*value_in(self and self._proved, constant_of(value)))
        texts: dict[str, Any] = {"theorem": proof.statement, "_abridged_theorem": proof.abridged_statement}
        return replace(self, lower=proof.lower, upper=proof.upper, crossings=None, **texts)

    @property
    def digits(self) -> str:
        """The leading decimal digits that all numbers between the bounds share."""
        if self.lower is None or self.upper is None or self.lower * self.upper <= 0:
            return ""
        if self.upper == 1 and isinstance(self._proved, SpectrumData):
            return ""
        small, large = sorted((abs(self.lower), abs(self.upper)))
        places = max(1, leading_place(large - small) + 2)
        # The bounds are strict, so an upper bound of 0.54 leaves 0.53 certain.
        ends = round_down(small, places), round_up(large, places) - Fraction(1, 10**places)
        first, last = (fixed_text(end, places) for end in ends)
        shared = os.path.commonprefix([first, last]) if len(first) == len(last) else ""
        return "-" * (self.lower < 0) + shared if shared.partition(".")[2] else ""

    def to_json(self) -> dict[str, object]:
        """The object that `--json` prints. Numbers are exact strings."""
        return {
            "verdict": self.verdict,
            "lower": None if self.lower is None else rational_text(self.lower),
            "upper": None if self.upper is None else rational_text(self.upper),
            **{name: bounds.to_json() for name in OF_A_MEASURE if (bounds := getattr(self, name))},
            **({} if self.crossings is None else {"crossings": [each.to_json() for each in self.crossings]}),
            "theorem": self.theorem,
            "margins": {side: list(map(_short, ends)) for side, ends in self.margins.items()},
            "carried": list(map(str, self.carried)),
            "reason": self.reason,
            "witness": self.witness,
            **({"warning": self.warning} if self.warning else {}),
        }

    def _paragraphs(self) -> list[tuple[str, str]]:
        parts = [(f"{self.verdict.capitalize()}:", f"{self.reason}.")] if self.reason else []
        if self.theorem:
            parts.append(("Theorem.", self.theorem))
        return parts + [("Warning:", f"{self.warning}.")] * bool(self.warning)

    def _details(self) -> list[str]:
        lines = []
        if digits := self.digits:
            whole, _, fraction = digits.partition(".")
            rows = textwrap.wrap(" ".join(textwrap.wrap(fraction, 5)), 60)
            lines += ["Certain digits:", f"  {whole}." + f"\n   {' ' * len(whole)}".join(rows) + " ..."]
        if not (self.margins and (content := self._proved)) or isinstance(content, MeasureData):
            return lines
        if isinstance(content, ParameterData):
            return self._on_all_values(content) + lines
        lines += [_wrapped(f"L_t is the operator of {system}.") for system in _other_systems(content)]
        ratio, is_zero, ratios = "L_t f / f", False, {}
        if isinstance(content, CertificateData):
            is_zero = content.says_pressure_is_zero()
            if content.claim == "pressure":
                ratio = ratio if is_zero else "L_t f / (exp(bound) f)"
                ratios = {side: _claimed_ratio(content, side) for side in self.margins}
            functions = _elementary_functions(content) if content.claim == "dimension" else []
            lines += functions or ([_on_domains(content)] if self._has_own_function else [])
            if functions or self._has_own_function or any(ratios.values()):  # The reader may well recompute the ratio.
                lines += map(_wrapped, _left_out(content))
        for side, (low, high) in self.margins.items():
            place = "this t" if is_zero else f"the {side} bound"
            lines.append(f"At {place}, {_short(low)} <= {ratio} - 1 <= {_short(high)}.")
            if claimed := ratios.get(side):
                lines.append(f"So L_t f / f {'>' if side == 'lower' else '<'} {claimed} there.")
        return lines + list(map(_wrapped, self._on_carried()))

    def _on_all_values(self, content: ParameterData) -> list[str]:
        a = content.description.letter
        low, high = (None if bound is None else _short(bound) for bound in (self.lower, self.upper))
        if self.crossings and content.level:
            places = listed("[{lower}, {upper}]".format(**each.to_json()) for each in self.crossings)
            return [_wrapped(f"So the dimension can equal {constant_text(content.level.t)} only for {a} in {places}.")]
        if content.level or not (self.theorem or "").startswith("For "):
            return []
        return [f"So {' < '.join(filter(None, [low, f'dim_H X_{a}', high]))} on the whole range."]

    def _on_carried(self) -> list[str]:
        if self._is_too_long_to_carry:
            return ["No derivative polynomials are carried, as they would pass 1 MB; --method derivative adds them."]
        if not self.carried:
            return []
        if not self._derived:
            return ["The certificate carries the derivative polynomial of every term."]
        others = [label.rstrip(",") for label in self._derived[:3]]
        others += [f"{len(self._derived) - 3:,} more"] * (len(self._derived) > 3)
        return [f"The certificate carries the derivative polynomial of every term but for {listed(others)}."]

    def __str__(self) -> str:
        return self._text(whole=False)

    def _text(self, whole: bool) -> str:
        blocks = []
        for label, text in self._paragraphs():
            text = self._abridged_theorem or text if label == "Theorem." and not whole else text
            subject, then, claim = (
                f"{label} {text}".rpartition(" Then ") if label == "Theorem." else (f"{label} {text}", "", "")
            )
            blocks.append(_wrapped(subject + then))
            if claim and self.lyapunov:  # One quantity a line, or its bounds one above the other.
                for line in re.split("(?<=,) | (?=and )", claim):
                    blocks.append("  " + (line.replace(" <= ", "\n    <= ") if len(line) > 98 else line))
            elif " for every " in claim:  # Of a family. Each subrange or side gets a paragraph.
                parts = re.split(r"(?<=where:) |(?<=;) |(?<=\],) (?=dim)|(?<=\]) (?=and dim)", claim)
                blocks += [textwrap.indent(_wrapped(part), "  ") for part in parts]
            elif claim:
                claim = claim.replace(". The map", ".\nThe map")
                blocks.append("  " + (claim.replace(" < ", "\n  < ") if len(claim.partition("\n")[0]) > 98 else claim))
        if not whole and self._abridged_theorem not in (None, self.theorem):
            blocks.append("A long list is abridged. The flag --whole prints it, and in Python it is in `theorem`.")
        return "\n".join(blocks + self._details())

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        import html

        def shown(text: str) -> str:
            if len(text) <= _SHOWN_LENGTH:
                return html.escape(text)
            return f"<details><summary>{html.escape(text[:200])} …</summary>{html.escape(text)}</details>"

        body = "".join(f"<div><b>{label}</b> {shown(text)}</div>" for label, text in self._paragraphs())
        if details := self._details():
            body += "<pre>" + html.escape("\n".join(details)) + "</pre>"
        return f'<div class="tex2jax_ignore mathjax_ignore" style="overflow-wrap: anywhere">{body}</div>'


def _wrapped(text: str) -> str:
    """Lines break only at spaces: never inside a short set, interval or word, nor before a set's last element."""

    def unbroken(match: re.Match[str]) -> str:
        return match[0].replace(" ", "\0")

    text = re.sub(r"\{[^{}]{1,60}\}|\[[^\[\]]{1,60}\]|\([0-9 ]{1,60}\)|, [0-9]+\}", unbroken, text)
    return textwrap.fill(text, 100, break_long_words=False, break_on_hyphens=False).rstrip().replace("\0", " ")


def _other_systems(content: CertificateData | SpectrumData) -> list[str]:
    """What the margins are about, where that is not simply the system of the theorem."""
    if isinstance(content, SpectrumData):
        return [
            "the continued fractions that avoid the certificate's inner words at a lower bound, and its outer words at "
            "an upper bound; t is the exponent that it gives with them"
        ]
    if known := content.description.known_up_to:
        return [f"the listed digits at a lower bound, and of these with all digits above {known} at an upper bound"]
    if content.says_pressure_is_zero() or (content.layout.parabolic and content.claim == "dimension"):
        return ["the induced system, in which all the full turns of a parabolic word are one step"]
    return []


def _elementary_functions(certificate: CertificateData) -> list[str]:
    """The test functions of a single bound, if they are a few polynomials in x with small whole coefficients."""
    bound, *others = certificate.bounds().values()
    pieces = [piece for function in bound.functions for piece in function.pieces]
    if others or len(pieces) != len(bound.functions) or len(pieces) > _SHOWN_FUNCTIONS:
        return []
    for piece in pieces:
        if not (isinstance(piece, PieceData) and piece.centre == 0 and piece.radius == 1):
            return []
        if len(piece.coefficients) > 12 or not all(a.denominator == 1 and abs(a) < 10**6 for a in piece.coefficients):
            return []
    from hdsym.report.figures import polynomial

    places = [f" in the state {f.states[0]!r}" if len(pieces) > 1 else "" for f in bound.functions]
    texts = [polynomial(piece.coefficients, "x") + _on_its_domain(piece) for piece in pieces]
    lines = [f"The test function{place} is f(x) = {text}." for place, text in zip(places, texts, strict=True)]
    key = "A state is named by a word that leads to it; @ and the name of an interval is the empty word there."
    return lines + [key] * (len(pieces) > 1)


def _on_its_domain(piece: PieceData) -> str:
    return f" on [{', '.join(str(parse_constant(end)) for end in piece.domain)}]" if piece.domain else ""


def _on_domains(certificate: CertificateData) -> str:
    """Off its domains, the user's function need not have these margins."""
    places = {_on_its_domain(p) for bound in certificate.bounds().values() for f in bound.functions for p in f.pieces}
    where = (places.pop() or " on the stated intervals") if len(places) == 1 else " on the domains in the certificate"
    return f"The margins hold{where}."


def _left_out(certificate: CertificateData) -> list[str]:
    """Where the margins are of an operator with fewer terms than the system has transitions."""
    side, bound = next(iter(certificate.bounds().items()))
    shift = Shift(certificate.description.ifs(certificate.layout, side, sign))
    components, named = shift.components(), sum(len(f.states) for f in bound.functions)
    if components and len(components[0]) == len(shift.transitions) <= named:
        return []
    lower = ", and at a lower bound only those of one component, between states that have a function"
    return [f"L_t counts only the transitions that lie on a cycle{lower * (side == 'lower')}."]


def _claimed_ratio(certificate: CertificateData, side: str) -> str:
    """A short decimal a hair on the safe side of exp(bound), as there is for a hand-written `ratio`."""
    bound = certificate.bounds()[side].pressure or Fraction(0)
    places = (decimal_places(bound) or 0) - 8
    if places < 0 or abs(bound) > 14:
        return ""
    with ctx.workprec(4 * places + 128):
        exponential = balls.ball(bound).exp()
        end = balls.lower(exponential) if side == "lower" else balls.upper(exponential)
    ratio = (round_down if side == "lower" else round_up)(end, places)
    return rational_text(ratio) if abs(end - ratio) < end / 10 ** (places + 7) else ""


def _short(value: Fraction) -> str:
    return rational_text(value, scientific=True)


def worst(verdicts: Iterable[str]) -> str:
    return min(verdicts, key=("error", "failed", "undecided", "proved").index)


def unproved(error: Exception) -> Result:
    """No accident may read as "proved" or "failed", since both state a fact."""
    if isinstance(error, NotProved):
        return Result(verdict=error.verdict, reason=str(error), witness=error.witness)
    if isinstance(error, MemoryError):
        return Result(verdict="undecided", reason="there is not enough memory; ask for fewer digits, or lower --jobs")
    if isinstance(error, OSError):
        return Result(verdict="error", reason=str(error))
    import traceback

    frames = traceback.extract_tb(error.__traceback__)[-1:]
    place = "".join(f" in {os.path.basename(frame.filename)}, line {frame.lineno}" for frame in frames)
    reason = f"a fault in hdsym itself ({type(error).__name__}{place}: {str(error)[:300]})"
    advice = "please report it, with the output of the same command under `python -X dev -m hdsym`"
    return Result(verdict="error", reason=f"{reason}; {advice}")


def result_of(proof: Proof, certificate: Certificate) -> Result:
    margins = {}
    for side in (side for side in ("lower", "upper", "left", "right") if proof.margins.get(side)):
        low = min(enclosure.low for _, enclosure in proof.margins[side])
        high = max(enclosure.high for _, enclosure in proof.margins[side])
        margins[side] = (
            round_down(low, leading_place(low) + _MARGIN_DIGITS - 1),
            round_up(high, leading_place(high) + _MARGIN_DIGITS - 1),
        )
    branches: set[int] = set()
    derived: dict[int, str] = {}
    for local, _ in (each for side in proof.margins.values() for each in side):
        present = {polynomial.key for polynomial in local.piece.data.derivatives}
        branches |= {branch.symbol for branch, _ in local.terms}
        derived |= {T.symbol: T.label for T, to in local.terms if (T.symbol, to.function, to.index) not in present}
    content = certificate._content
    further: dict[str, Any] = content.quantities() if isinstance(content, MeasureData) else {}
    if isinstance(content, ParameterData):
        from hdsym.checker.parameter.proof import crossings

        further["crossings"] = crossings(content)
    return Result(
        **further,
        verdict="proved",
        carried=tuple(sorted(branches - derived.keys())),
        _derived=tuple(derived.values()),
        theorem=proof.statement,
        lower=proof.lower,
        upper=proof.upper,
        margins=margins,
        certificate=certificate,
        _abridged_theorem=proof.abridged_statement,
    )
