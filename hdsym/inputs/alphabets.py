"""Sets of digits in any usual spelling, to the canonical text. Dots are read only where they leave no doubt."""

import re
from collections.abc import Iterable, Set
from itertools import pairwise
from typing import TypeGuard

from hdsym.inputs.spelling import THIN, plain_text
from hdsym.inputs.tables import suggestion
from hdsym.inputs.values import (
    LIST_ITEMS,
    ClosedInterval,
    is_list,
    items_of,
    natural,
    remark,
    text_of,
    without_brackets,
    without_underscores,
)
from hdsym.model import limits
from hdsym.model.alphabet import Alphabet, Progression
from hdsym.model.errors import InputError, excerpt
from hdsym.model.numbers import parse_natural

_NAMED: dict[str, Progression | str] = {
    **dict.fromkeys(("odd", "odds"), Progression(1, 2)),
    **dict.fromkeys(("even", "evens"), Progression(2, 2)),
    **dict.fromkeys(("prime", "primes"), "primes"),
    "squares": "n^2",
    "cubes": "n^3",
    "all": Progression(1),
}
_NUMBER = r"-?[0-9]+(?:[e^][0-9]+)?(?![0-9])"
_ITEM = (
    rf"(?P<residue>[0-9]+) ?\(? ?mod ?(?P<modulus>{_NUMBER})\)?"
    r"|[nk]\^(?P<power>[0-9]+)|(?P<base>[0-9]+)\^[nk]|powers of (?P<named_base>[0-9]+)"
    rf"|(?P<first>{_NUMBER})(?:(?P<range> ?\.\.(?!\.)(?: ?(?P<last>{_NUMBER})| ?(?:infinity|inf))?"
    rf"|(?: ?- ?| to )(?P<end>{_NUMBER}))(?: (?:step|by) (?P<step>{_NUMBER}))?)?"
    r"|(?P<dots>\.{2,4}(?!\.))|(?P<name>[a-z]+)(?: numbers| digits)?"
)
_SYNONYMS = {
    r"(?<![0-9:])(-?[0-9]+) ?: ?([0-9]+) ?: ?(-?[0-9]+)": r"\1..\3 step \2",  # Julia and MATLAB.
    r"(?<=[0-9]) ?: ?(?=-?[0-9])": "..",
    r"^range\[([0-9]+)\]$": r"1..\1",  # Mathematica.
    r"^range\[(-?[0-9]+), ?(-?[0-9]+)\]$": r"\1..\2",
    r"^range\[(-?[0-9]+), ?(-?[0-9]+), ?([0-9]+)\]$": r"\1..\2 step \3",
    r"^(?:[mnk] ?(?:in|∈) ?)?(?:z|zz|(?:all )?integers)$|^-inf ?\.\. ?\+?inf$": "|n| >= 0",
    r"^[mnk] ?(?:!=|≠) ?0$|^z ?(?:-|∖|\\|\\setminus)? ?\{0\}$": "|n| >= 1",
    r"\bm(?=\|? ?[<>≤≥])": "n",
    r"±([0-9]+)(?![0-9.^e])": r"-\1, \1",
    r"≤|⩽|\\leq?": "<=",
}
_EXAMPLES = 'write digits, ranges and sequences with commas between them, such as "1, 3..9, 20.. step 2, 2^n"'
_LISTED = 64  # Shorter ranges are spelt out and gathered again, so that one small set has one canonical text.
_TEXT_LENGTH = limits.Limit("the length of an alphabet", 20_000_000)


def alphabet_text(value: object) -> str:
    if isinstance(value, str):  # Unlike an index, a digit starts at 1.
        value = re.sub(r"(?:>=|[≥⩾]|\\geq?)\s*0(?![0-9])", "> 0", value)
    sets = index_sets(value)
    if sets.keys() != {1}:
        which = "0" if 0 in sets else "a negative number"
        raise InputError(f"{which} is not a continued-fraction digit: they are whole numbers from 1")
    return sets[1]


def index_sets(value: object) -> dict[int, str]:
    """A set of integers by their signs, as an alphabet of absolute values for each sign that occurs."""
    parts = _Parts()
    if isinstance(value, str):
        parts.read_text(value)
    elif isinstance(value, range) and value:
        first, last = sorted((_integer(value[0]), _integer(value[-1])))
        parts.add(Progression(first, abs(value.step), last))
    elif isinstance(value, ClosedInterval):
        raise InputError('an interval of real numbers is no set of digits; write a range such as "1..5"')
    elif is_list(value):
        parts.read_items(items_of(iter(value) if isinstance(value, Set) else value))
    else:
        parts.singles.add(_integer(value))
    if parts.repeated:
        remark(f"the digit {min(parts.repeated)} is named twice, and counts once")
    sets = {-1: parts.text(-1), 0: "0" * (0 in parts.singles), 1: parts.text(1)}
    if not any(sets.values()):
        raise InputError("there is no digit in it")
    return {direction: text for direction, text in sets.items() if text}


def _integer(value: object) -> int:
    if type(value) is int and 0 < value < 2**64:
        return value
    text = text_of(value)
    return 0 if text in ("0", "0.0") else -natural(text[1:]) if text.startswith("-") else natural(text)


def _number(text: str) -> int:
    """An integer, perhaps written as 10^6 or 1e6."""
    if text.startswith("-"):
        return -_number(text[1:])
    if text.startswith("0") and text != "0":
        raise InputError(f"{excerpt(text)} starts with 0; write a large digit without commas or spaces, such as 1000")
    if text.isdigit():
        return 0 if text == "0" else parse_natural(text)
    first, second = map(parse_natural, re.split("[e^]", text))
    limits.DIGIT_EXPONENT.enforce(second // 4)
    return natural(first * 10**second if "e" in text else first**second)


def _simplified(text: str) -> str:
    _TEXT_LENGTH.enforce(len(text))
    if re.fullmatch("[0-9, ]*", text):  # The longest alphabets are plain lists.
        return " ".join(text.split())
    text = re.sub(r"(?<=[0-9])[ \t]*\n\s*(?=[0-9])", ", ", text) if "," in text else text
    text = plain_text(text).lower().replace("**", "^").replace(". . .", "...").replace("∞", "inf")
    if found := re.search(f"[0-9]{THIN}[0-9]{{3}}(?![0-9])", text):
        raise InputError(f"{excerpt(found[0])} may be in one digit or two; remove the thin space, or write a comma")
    text = re.sub(r"(?<![0-9_])[0-9]+(?:_\{?[0-9]+\}?)+", lambda found: without_underscores(found[0]), text)
    text = re.sub(r"(\^|mod) *\{ ?(\w+) ?\}", r"\1\2", text.replace(THIN, " "))
    for pattern, spelling in _SYNONYMS.items():
        text = re.sub(pattern, spelling, text)
    return re.sub(r"(?<=\^[nk0-9]) ?[:|] ?[nk] ?>= ?1 ?(?=\}|$)", "", text)


class _Parts:
    def __init__(self) -> None:
        self.singles: set[int] = set()
        self.progressions: dict[int, set[Progression]] = {1: set(), -1: set()}  # Of absolute values, by sign.
        self.sequences: set[str] = set()
        self.named: set[int] = set()  # The digits that were written out, and not only lie in a range.
        self.repeated: set[int] = set()

    def name(self, digit: int) -> None:
        (self.repeated if digit in self.named else self.named).add(digit)
        self.singles.add(digit)

    def add(self, part: Progression, direction: int = 1) -> None:
        """Its members, times the direction."""
        if part.size() == 0:
            raise InputError(f"the range {part.first}..{part.last} ends before it starts")
        if part.first <= 0:
            top = part.first + ((part._replace(last=min(0, part.last or 0)).size() or 0) - 1) * part.step
            if top == 0:
                self.singles.add(0)
            for side, half in ((-direction, Progression(-top, part.step, -part.first)), (direction, part)):
                if half.starting_at(1).size() != 0:
                    self.add(half.starting_at(1), side)
        elif (size := part.size()) is not None and size <= _LISTED:
            self.singles.update(direction * (part.first + k * part.step) for k in range(size))
            LIST_ITEMS.enforce(len(self.singles))
        else:
            self.progressions[direction].add(part._replace(last=size and part.first + (size - 1) * part.step))

    def read_items(self, items: Iterable[object]) -> None:
        """A list such as [1, 2, "5..9"] is a union, and [2, 4, 6, ...] is read as that text would be."""
        listed = ["..." if item is ... else item if _is_phrase(item) else _integer(item) for item in items]
        if any(isinstance(item, str) and re.fullmatch(r"\.+", plain_text(item)) for item in listed):
            self.read_text(", ".join(map(str, listed)))
            return
        for item in listed:
            if isinstance(item, str):
                self.read_text(item)
            else:
                self.name(item)

    def read_text(self, text: str) -> None:
        for group in re.split(r"∪| u | union ", _simplified(text)):
            group = without_brackets(group)
            _require_no_formula_in_n(group)
            if group == "n":
                self.add(Progression(1))
            elif found := re.fullmatch(rf"([nka]|\|[nk]\||) ?([<>])(=?) ?({_NUMBER})", group):
                self._read_inequality(*found.groups())
            else:
                self._read_group(_items(group))

    def _read_inequality(self, subject: str, relation: str, equal: str, bound: str) -> None:
        if relation == "<" and "|" in subject:
            self.add(Progression(-(last := _number(bound) - (not equal)), 1, last))
        elif relation == "<" and _number(bound) > 0:
            raise InputError(f'it does not say where the numbers start; write a range such as "1..{bound}"')
        else:
            first = _number(bound) * (1 if relation == ">" else -1) + (not equal)
            for direction in (1, -1) if "|" in subject else (1 if relation == ">" else -1,):
                self.add(Progression(first), direction)

    def _read_group(self, items: list[re.Match[str]]) -> None:
        run: list[int] = []  # The single digits just before this item.
        stepped = False  # Whether earlier dots had a step above 1.
        pending = items[::-1]
        while pending:
            item = pending.pop()
            if _is_single(item):
                run.append(_number(item["first"]))
                self.name(run[-1])
                continue
            if item["dots"]:
                if pending and not _is_single(pending[-1]) and pending[-1]["name"] not in ("inf", "infinity"):
                    raise InputError(f"dots must be followed by a last digit, not {excerpt(pending[-1][0])}")
                end = pending.pop()["first"] if pending else None
                attached = item.string[item.start() - 1].isdigit()
                part = _continued(run, _number(end) if end else None, attached, stepped)
                stepped = stepped or part.step > 1
                self.add(part)
            else:
                self._read_item(item, run)
            run = []

    def _read_item(self, item: re.Match[str], run: list[int]) -> None:
        if item["range"]:
            self.add(_range(item, run))
        elif item["modulus"]:
            self.add(_residue_class(item, run))
        elif item["power"]:
            self.sequences.add(f"n^{parse_natural(item['power'])}")
        elif item["name"] is None:
            self.sequences.add(f"{parse_natural(item['base'] or item['named_base'])}^n")
        elif item["name"] not in _NAMED:
            advice = suggestion(item["name"], _NAMED) or _EXAMPLES
            raise InputError(f"{excerpt(item['name'])} is not a set of digits; {advice}")
        elif isinstance(named := _NAMED[item["name"]], str):
            self.sequences.add(named)
        else:
            self.add(named)

    def text(self, direction: int) -> str:
        progressions, singles = self.progressions[direction], [abs(a) for a in self.singles if a * direction > 0]
        limits.PROGRESSIONS.enforce(len(progressions))
        limits.TRANSITIONS.enforce(len(progressions) * len(singles))
        singles = sorted(a for a in singles if not any(part.holds(a) for part in progressions))
        parts = sorted([*_runs(singles), *progressions], key=lambda part: (part.first, part.step, part.last or 0))
        return ", ".join([str(Alphabet(tuple(parts)))] * bool(parts) + sorted(self.sequences) * (direction > 0))


def _require_no_formula_in_n(text: str) -> None:
    """Whether 2n + 1 holds 1 depends on where n starts. Where the first term is not positive, it is no digit."""
    found = re.search(
        r"(?<![\w^.+-])([1-9][0-9]{0,30})? ?[*·]? ?[nk](?: ?([+-]) ?([0-9]{1,30}))?(?= ?(?:$|[,;:|]))", text
    )
    if found and (found[1] or found[2]):
        step, offset = int(found[1] or 1), int((found[2] or "") + (found[3] or "0"))
        from_0, from_1 = (Progression(first, step).starting_at(1) for first in (offset, offset + step))
        advice = f'write "{from_0}" if n starts at 0, or "{from_1}" if it starts at 1'
        if from_0 == from_1:
            advice = f'write "{from_0}" for its positive values'
        raise InputError(f"{excerpt(found[0].strip())} does not say where n starts; {advice}")


def _is_phrase(item: object) -> TypeGuard[str]:
    """Whether it is text, and more than one number."""
    return isinstance(item, str) and not re.fullmatch(r"[1-9][0-9]*|[0-9]+\.[0-9]+", item)


def _is_single(item: re.Match[str]) -> bool:
    return bool(item["first"]) and not item["range"]


def _items(text: str) -> list[re.Match[str]]:
    """Commas or semicolons separate items. Spaces may do so in their place, but only between numbers."""
    item_pattern, gap_pattern = re.compile(_ITEM), re.compile(r" ?[,;] ?| |(?=\.\.\.)|(?<=\.\.\.)|$")
    items: list[re.Match[str]] = []
    gaps: set[str] = set()
    position, gap = 0, ""
    while position < len(text):
        item = item_pattern.match(text, position)
        following = item and gap_pattern.match(text, item.end())
        if not (item and following):
            raise InputError(f"cannot read {excerpt(text[position:], 30)}; {_EXAMPLES}")
        if items and not (item["dots"] or items[-1]["dots"]):
            _require_two_items(items[-1], gap, item, gaps)
            gaps.add(gap)
        items.append(item)
        LIST_ITEMS.enforce(len(items))
        position, gap = following.end(), following[0]
    if not items:
        raise InputError("there is no digit in it")
    thousands = re.search(r"(?<![0-9])[0-9]{1,3},[0-9]{3}(?![0-9])", text)
    if thousands and ", " in gaps:
        raise InputError(f"{excerpt(thousands[0])} may be one digit or two; remove the comma, or put a space after it")
    return items


def _require_two_items(left: re.Match[str], gap: str, right: re.Match[str], earlier_gaps: set[str]) -> None:
    both = excerpt(left[0] + gap + right[0])
    if gap == " " and not (left["first"] and right["first"]):
        raise InputError(f"cannot read {both}; for a union, put a comma between the parts")
    mixed = earlier_gaps and (gap == " ") != (" " in earlier_gaps)
    if mixed or (gap == " " and left["range"] and re.fullmatch("[0-9]{3}", right[0])):
        raise InputError(
            f"near {both}, a space may separate two digits or lie inside one; "
            "put a comma between all digits, and no space inside any"
        )


def _steps(run: list[int]) -> set[int]:
    return {b - a for a, b in pairwise(run)}


def _range(item: re.Match[str], run: list[int]) -> Progression:
    first, last = _number(item["first"]), item["last"] or item["end"]
    if re.match(" -[0-9]", item["range"]) and not 0 < first < _number(last):
        raise InputError(f"{excerpt(item[0])} may be a range or two numbers; write .. or a comma between them")
    steps = _steps([*run[-2:], first])
    if not item["step"] and len(run) >= 2 and len(steps) == 1 and (step := steps.pop()) > 1:
        raise InputError(
            f"after {run[-2]}, {run[-1]} the range {excerpt(item[0])} may go on in steps of {step} or of 1; "
            f'add "step {step}" or "step 1" to it'
        )
    return Progression(first, natural(_number(item["step"] or "1")), _number(last) if last else None)


def _residue_class(item: re.Match[str], run: list[int]) -> Progression:
    modulus = natural(_number(item["modulus"]))
    residue = modulus if item["residue"] == "0" else _number(item["residue"])
    if residue > modulus:
        raise InputError(
            f"{excerpt(item[0])} may or may not hold the digits below {residue}; "
            f'write "{residue % modulus} mod {modulus}" or "{residue}.. step {modulus}"'
        )
    if run and run[-1] <= modulus:
        raise InputError(
            f"{run[-1]} before {excerpt(item[0])} may be one digit or another residue; "
            f'write "{residue} mod {modulus}, {run[-1]}" or "{run[-1]} mod {modulus}, {residue} mod {modulus}"'
        )
    return Progression(residue, modulus)


def _continued(run: list[int], last: int | None, attached: bool, stepped: bool) -> Progression:
    """What dots stand for, after the digits `run` and before `last`."""
    if not run:
        raise InputError("dots must follow single digits, as in 1, 2, ..., 8")
    # Theorems print 1, 3..20 as 1, 3, 4, 5, ..., 20. With no end, the gap may be part of the pattern.
    steps = {1} if len(run) == 1 or (last is not None and _steps(run[-3:]) == {1}) else _steps(run)
    step = min(steps)
    clear = len(steps) == 1 and step > 0 and not (stepped and len(run) == 1)
    if clear and len(run) == 2 and step > 1:
        clear = last is not None and not attached and not _is_geometric(run[0], run[1], last)
    if not clear or (last is not None and (last - run[-1]) % step):
        written = ", ".join([*map(str, run[-6:]), "...", *[str(last)] * (last is not None)])
        raise InputError(
            f"the dots in {excerpt(written)} do not continue one clear arithmetic progression; write a range with "
            'its step, such as "4..20 step 2" or "4.. step 1", or a sequence such as "2^n", "n^2" or "primes"'
        )
    if last is not None and last < run[-1]:
        raise InputError(f"the dots after {run[-1]} end at the smaller digit {last}")
    return Progression(run[-3] if len(_steps(run)) > 1 else run[0], step, last)


def _is_geometric(first: int, second: int, last: int) -> bool:
    """Whether 2, 4, ..., 64 could also be powers."""
    if first <= 0 or second % first:
        return False
    term = second * (second // first) ** 2
    while term < last:
        term *= second // first
    return term == last


def _runs(digits: list[int]) -> list[Progression]:
    """Sorted digits, with three or more neighbours, or seven or more at equal distances, as one range."""
    parts, start = [], 0
    while start < len(digits):
        end = min(start + 1, len(digits) - 1)
        step = digits[end] - digits[start]
        while end + 1 < len(digits) and digits[end + 1] - digits[end] == step:
            end += 1
        if end - start < (2 if step == 1 else 6):
            end, step = start, 1
        parts.append(Progression(digits[start], step, digits[end]))
        start = end + 1
    return parts
