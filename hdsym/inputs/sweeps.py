"""The two ways in which one table of a manifest stands for many jobs: parameters, and subsets of an alphabet."""

import math
import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import combinations, product

from hdsym.inputs.alphabets import alphabet_text
from hdsym.inputs.formulas import constant_text
from hdsym.inputs.systems import describe
from hdsym.inputs.tables import Table
from hdsym.inputs.values import kind_of, located, text_of
from hdsym.model import limits
from hdsym.model.alphabet import parse_alphabet
from hdsym.model.description import Description
from hdsym.model.errors import InputError, excerpt
from hdsym.model.grammar import parse_constant
from hdsym.model.kinds.continued_fractions import ContinuedFractions
from hdsym.model.numbers import rational_text

JOBS = limits.Limit("the number of jobs", 1_000_000)
_PLACEHOLDER = r"\{([A-Za-z]\w*)\}"
_RANGE = r"(.+?)\.\.(?!\.)(.+?)(?: (?:step|by) (.+))?"
# Under these keys a value is never part of a formula.
_PLAIN_KEYS = (
    *("name", "note", "folder", "timeout", "digits", "effort", "claim", "system", "subsets", "sizes"),
    *("alphabet", "blocks", "n", "known_up_to", "forbid", "matrix", "from", "to"),
)


def instances(keys: Table) -> Iterator[tuple[str, Table]]:
    """The table for each choice of the parameters under `for`, with a label such as "n=3"."""
    if "for" not in keys:
        yield "", keys
        return
    with located("for"):
        rows = _rows(keys["for"])
    template = {key: value for key, value in keys.items() if key != "for"}
    for row in rows:
        used: set[str] = set()
        filled = {key: _filled(value, key, row, used) for key, value in template.items()}
        for name in (name for name in row if name not in used):
            raise InputError(f"the parameter {excerpt(name)} is not used; write {{{name}}} where its value belongs")
        yield " ".join(f"{name}={' '.join(value.split())}" for name, value in row.items()), filled


def _rows(value: object) -> list[dict[str, str]]:
    """A table of lists gives every combination, and a list of tables gives one choice each."""
    if isinstance(value, Mapping) and value:
        columns = {}
        for name, listed in value.items():
            with located(excerpt(name)):
                columns[name] = values_of(listed)
        JOBS.enforce(math.prod(map(len, columns.values())))
        rows = [dict(zip(columns, choice, strict=True)) for choice in product(*columns.values())]
    elif isinstance(value, list) and value and all(isinstance(row, Mapping) for row in value):
        rows = [{name: _value_text(item) for name, item in row.items()} for row in value]
    else:
        raise InputError(f'expected parameters, such as {{ n = "2..10" }}, not {kind_of(value)}')
    for name in {name: None for row in rows for name in row}:
        if not re.fullmatch(_PLACEHOLDER, f"{{{name}}}") or name in ("x", "pi"):
            raise InputError(f"{excerpt(name)} cannot name a parameter; use letters, other than x and pi")
    return rows


def _value_text(value: object) -> str:
    text = ", ".join(map(text_of, value)) if isinstance(value, list) else text_of(value)
    if not " ".join(text.split()).isprintable():
        raise InputError(f"{excerpt(text)} has a character that cannot be printed")
    return text


def values_of(value: object) -> list[str]:
    """A list of values, or a range of rationals such as "2..10" or "0.1..0.5 step 0.05"."""
    if isinstance(value, list) and value:
        return list(map(_value_text, value))
    found = re.fullmatch(_RANGE, value[:1000]) if isinstance(value, str) else None
    if not found:
        raise InputError(
            f'expected a list of values, or a range such as "2..10" or "0.1..0.5 step 0.1", not {kind_of(value)}'
        )
    first, last, step = (_rational(text) for text in found.groups("1"))
    if not (step > 0 and first <= last):
        raise InputError("a range must rise, in positive steps")
    if found[3] is None and (first.denominator, last.denominator) != (1, 1):
        raise InputError('a range of fractions needs its step, as in "0.1..0.5 step 0.1"')
    JOBS.enforce(count := (last - first) // step + 1)
    return [rational_text(first + index * step) for index in range(count)]


def _rational(text: str) -> Fraction:
    value = parse_constant(constant_text(text.strip())).value
    if value is None:
        raise InputError(f"{excerpt(text)} is not rational; list the values instead")
    return value


def _filled(value: object, key: str, row: dict[str, str], used: set[str]) -> object:
    def value_of(found: re.Match[str]) -> str:
        if found[1] not in row:
            return found[0]
        used.add(found[1])
        # In a formula braces group, so that x/{c} is right for c = 1/3, and \frac{n}{2} for n = 12.
        whole = found[0] == found.string.strip()
        return row[found[1]] if whole or key in _PLAIN_KEYS else f"{{{row[found[1]]}}}"

    if isinstance(value, Mapping):
        return {inner: _filled(item, inner, row, used) for inner, item in value.items()}
    if isinstance(value, list):
        return [_filled(item, key, row, used) for item in value]
    return re.sub(_PLACEHOLDER, value_of, value) if isinstance(value, str) else value


def subsystems(alphabet: object, sizes: object, forbid: object) -> Iterator[Description]:
    """The subsets that are not empty, smallest first. Each keeps the forbidden words that it can spell."""
    with located("subsets"):
        digits = _members(alphabet)
    with located("sizes"):
        counts = list(range(1, len(digits) + 1)) if sizes is None else _members(sizes)
        if counts[-1] > len(digits):
            raise InputError(f"there is no subset of {counts[-1]} digits, since there are only {len(digits)}")
    total = 0
    for count in counts:
        JOBS.enforce(total := total + math.comb(len(digits), count))
    words = () if forbid is None else describe({"alphabet": digits, "forbid": forbid}).forbid
    for subset in (subset for count in counts for subset in combinations(digits, count)):
        kept = tuple(word for word in words if set(word) <= set(subset))
        yield ContinuedFractions(alphabet=parse_alphabet(alphabet_text(subset)), forbid=kept)


def _members(value: object) -> list[int]:
    if value in (0, "0") or (isinstance(value, list) and 0 in value):
        raise InputError("expected whole numbers from 1")
    alphabet = parse_alphabet(alphabet_text(value))
    if (largest := alphabet.largest()) is None:
        raise InputError('the set must be finite, such as "1..10"')
    return alphabet.below(largest + 1)
