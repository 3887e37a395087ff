"""An inequality between dimensions, such as "X + Y < 0.9", decided exactly from proved bounds.

Each side is a linear combination of unknowns: the dimensions, and products, maxima and minima of such sides. Like terms
are collected, and each unknown is taken to range freely over its interval. That loses nothing in a linear inequality.
"""

import re
from collections import deque
from collections.abc import Mapping
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from hdsym.checker.proof import _outward
from hdsym.model.certificate import CertificateData, describe_set
from hdsym.model.errors import InputError, excerpt
from hdsym.model.grammar import parse_constant
from hdsym.model.numbers import leading_place, rational_text

# An end (v, k) is v + kε for an infinitesimal ε > 0: k is 0 if v is possible, and otherwise points into the interval.
End = tuple[Fraction, int]
Range = tuple[End, End]
Terms = dict[tuple[str, Range], Fraction]  # The coefficient of each unknown, which is given by a text and its range.

_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-][0-9]{1,3})?"  # 2e2 is twice the dimension of e2.
_OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}
_MOST_TOKENS = 200
_ONE = ("1", ((Fraction(1), 0), (Fraction(1), 0)))


class Decision(NamedTuple):
    """Its formulas are printed from what was parsed."""

    verdict: str
    claim: str
    sets: Mapping[str, CertificateData]  # Those in it, by their symbols.
    reasons: tuple[str, ...]  # What the bounds give: for each link of a proved chain, or else for the one at fault.
    remark: str = ""  # If it failed, the opposite of that link. If it is undecided, what may help.

    @property
    def subject(self) -> str:
        return " ".join(f"Let {symbol} be {describe_set(each.description)}." for symbol, each in self.sets.items())

    @property
    def conclusion(self) -> str:
        status = {"proved": "holds", "failed": "is false", "undecided": "is not settled"}[self.verdict]
        return f"{self.claim} {status}: the bounds give {' and '.join(self.reasons)}.{self.remark}"


def decide(claim: str, names: Mapping[str, str], proved: Mapping[str, CertificateData]) -> Decision:
    """`names` give the symbols, and these the certificates, which the caller has proved. None is about a pressure."""
    parser = _Parser(claim, names, proved)
    sides, relations = [parser.sum()], list[str]()
    while parser.tokens or not relations:
        relations.append(parser.take(*_OPPOSITES))
        sides.append(parser.sum())
    if not parser.used:
        raise InputError("it names no set")
    text = sides[0][0] + "".join(f" {sign} {side}" for sign, (side, _) in zip(relations, sides[1:], strict=True))
    links = [_link(*each) for each in zip(sides, relations, sides[1:], strict=False)]
    sets = {symbol: proved[symbol] for symbol in parser.used}
    for verdict, reason, opposite in sorted(links):  # "failed" comes before "undecided".
        if verdict != "proved":
            remark = f" So {opposite}." if verdict == "failed" else _advice(text, parser.used)
            return Decision(verdict, text, sets, (reason,), remark)
    return Decision("proved", text, sets, tuple(dict.fromkeys(reason for _, reason, _ in links)))


def _link(left: tuple[str, Terms], relation: str, right: tuple[str, Terms]) -> tuple[str, str, str]:
    """The verdict on one inequality, the enclosure that shows it, and the opposite inequality."""
    larger, smaller = (left, right) if ">" in relation else (right, left)
    difference = _added(larger[1], smaller[1], -1)
    holds = [end >= (0, 0) if "=" in relation else end > (0, 0) for end in _range(difference)]
    verdict = "proved" if all(holds) else "undecided" if any(holds) else "failed"
    varying = [side for side in (left, right) if "dim" in side[0]]
    text = f"{larger[0]} - {_enclosed(smaller[0], '^-| [+-] ')}"
    text, terms = varying[0] if len(varying) == 1 else (text, difference)
    (least, above), (most, below) = _range(terms)
    reason = f"{rational_text(least)} {'<' if above else '<='} {text} {'<' if below else '<='} {rational_text(most)}"
    opposite = f"{left[0]} {_OPPOSITES[relation]} {right[0]}"
    return verdict, f"{text} = {rational_text(most)}" if least == most else reason, opposite


def _advice(claim: str, ranges: Mapping[str, Range]) -> str:
    """A set with only one bound has no certain digit."""
    wide = {name: (low, high) for name, (low, high) in ranges.items() if low < high}
    places = {name: leading_place(high[0] - low[0]) if low[1] and high[1] else 0 for name, (low, high) in wide.items()}
    wanted = max([min(places.values()) + 2, *(len(decimals) + 1 for decimals in re.findall(r"\.([0-9]+)", claim))])
    needs = (f"{wanted - known} more of {name}" for name, known in places.items() if known < wanted)
    return f" Two-sided bounds to {wanted} digits ({', '.join(needs)}) may settle it, unless the two sides are equal."


def _enclosed(text: str, pattern: str = "^-") -> str:
    return f"({text})" if re.search(pattern, text) else text


def _added(left: Terms, right: Terms, factor: Fraction | int) -> Terms:
    return left | {key: left.get(key, 0) + factor * value for key, value in right.items()}


def _times(left: Range, right: Range) -> Range:
    """The extremes are at corners. A corner's value is possible if both its ends are, or one is a possible 0."""
    corners = [
        (a[0] * b[0], int(bool(a[1] or b[1]) and (Fraction(0), 0) not in (a, b))) for a, b in product(left, right)
    ]
    return min(corners), max((value, -is_open) for value, is_open in corners)


def _range(terms: Terms) -> Range:
    ranges = [_times(((value, 0), (value, 0)), ends) for (_, ends), value in terms.items()]
    low, high = (sum((ends[k][0] for ends in ranges), Fraction()) for k in (0, 1))
    return (low, max(ends[0][1] for ends in ranges)), (high, min(ends[1][1] for ends in ranges))


def _dimension(symbol: str, proved: Mapping[str, CertificateData]) -> Terms:
    """From all the certificates of the same system. With known_up_to, one system stands for many sets."""
    system = proved[symbol].description
    spelt = system.to_json() | {"name": ""}
    same = [name for name, each in proved.items() if each.description.to_json() | {"name": ""} == spelt]
    lows, highs = [(Fraction(0), 0)], [(Fraction(system.SPACE.dimension), 0)]
    for each in map(proved.__getitem__, same):
        lows += [(_outward(each.lower, "lower"), 1)] if each.lower else []
        highs += [(_outward(each.upper, "upper"), -1)] if each.upper else []
        highs += [(Fraction(0), 0)] if each.claim == "countable" else []
    return {(symbol if system.known_up_to else same[0], (max(lows), min(highs))): Fraction(1)}


class _Parser:
    """Each rule returns the text of what it has read, and its terms."""

    def __init__(self, claim: str, names: Mapping[str, str], proved: Mapping[str, CertificateData]) -> None:
        self.names, self.proved = names, proved
        self.used: dict[str, Range] = {}
        known = [rf"{re.escape(name)}(?!\w)" for name in sorted(names, key=len, reverse=True)]
        claim = claim.replace("≤", "<=").replace("≥", ">=").replace("−", "-")
        self.tokens: deque[str] = deque(re.findall("|".join([*known, _NUMBER, r"\w+|[<>]=|\S"]), claim))
        if len(self.tokens) > _MOST_TOKENS:
            raise InputError(f"it has more than {_MOST_TOKENS} names, numbers and signs")

    def peek(self) -> str:
        return self.tokens[0] if self.tokens else ""

    def take(self, *expected: str) -> str:
        if self.peek() not in expected:
            raise self.unexpected(" or ".join(expected))
        return self.tokens.popleft()

    def unexpected(self, expected: str) -> InputError:
        return InputError(f"expected {expected}, and found {excerpt(self.peek()) if self.tokens else 'its end'}")

    def sum(self) -> tuple[str, Terms]:
        text, terms = self.product()
        while self.peek() in ("+", "-"):
            sign, (more, others) = self.tokens.popleft(), self.product()
            text, terms = f"{text} {sign} {_enclosed(more)}", _added(terms, others, 1 if sign == "+" else -1)
        return text, terms

    def product(self) -> tuple[str, Terms]:
        """A constant may stand before a dimension without a sign: 2 X."""
        text, terms = self.atom()
        while self.peek() in ("*", "/") or ("dim" not in text and self.peek() in (*self.names, "dim", "dim_H", "(")):
            sign = self.tokens.popleft() if self.peek() in ("*", "/") else "*"
            more, others = self.atom()
            text = re.sub(r"dim_H \w+$", r"(\g<0>)", text) + sign + _enclosed(more)
            if sign == "/" and not (set(others) == {_ONE} and others[_ONE]):
                raise InputError("a divisor must be a number other than 0")
            if set(others) == {_ONE}:
                terms = _added({}, terms, others[_ONE] if sign == "*" else 1 / others[_ONE])
            elif set(terms) == {_ONE}:
                terms = _added({}, others, terms[_ONE])
            else:
                terms = {(text, _times(_range(terms), _range(others))): Fraction(1)}
        return text, terms

    def atom(self) -> tuple[str, Terms]:
        if self.peek() in self.names:
            symbol = self.names[self.tokens.popleft()]
            terms = _dimension(symbol, self.proved)
            self.used[symbol] = _range(terms)
            return f"dim_H {symbol}", terms
        if re.fullmatch(_NUMBER, self.peek()):
            value = parse_constant(re.sub(r"\.(?![0-9])", "", "0" + self.tokens.popleft())).value or Fraction()
            return rational_text(value), {_ONE: value}
        if self.peek() not in ("dim", "dim_H", "-", "(", "max", "min"):
            raise self.unexpected(f"a number, max, min or the name of a dimension ({', '.join(self.names)})")
        token = self.tokens.popleft()
        if token.startswith("dim"):  # Of one set: dim(X + Y) is not dim X + dim Y.
            is_bracketed = self.peek() == "(" and self.take("(")
            if self.peek() not in self.names:
                raise self.unexpected("the name of a set")
            dimension = self.atom()
            if is_bracketed:
                self.take(")")
            return dimension
        if token == "-":
            text, terms = self.atom()
            return f"-{_enclosed(text)}", _added({}, terms, -1)
        if token != "(":
            self.take("(")
        parts = [self.sum()]
        while (self.take(")") if token == "(" else self.take(",", ")")) == ",":
            parts.append(self.sum())
        text = f"{token.strip('(')}({', '.join(part for part, _ in parts)})"
        if len(parts) == 1:
            return text, parts[0][1]
        lows, highs = zip(*(_range(terms) for _, terms in parts), strict=True)
        return text, {(text, (max(lows), max(highs)) if token == "max" else (min(lows), min(highs))): Fraction(1)}
