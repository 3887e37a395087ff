"""The key `probabilities` as people write it: a list, or a formula in n that is a geometric law."""

import re
from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from fractions import Fraction

from hdsym.inputs.formulas import constant_text, family_text
from hdsym.inputs.polynomials import degree_in
from hdsym.inputs.tables import known_keys
from hdsym.inputs.values import each, is_list, located, parts_of, text_of
from hdsym.model.description import Description
from hdsym.model.errors import InputError, excerpt
from hdsym.model.formula import Formula, N, number
from hdsym.model.geometric import ITEMS, Geometric, read_probabilities
from hdsym.model.grammar import parse_constant, parse_family
from hdsym.model.json_values import plain
from hdsym.model.polynomials import has_n, with_n


def with_stated_probabilities(description: Description, value: object, alphabet: object = None) -> Description:
    """One law stands alone for an alphabet, and is a list of one for a single family of maps.

    `alphabet` is as it was written beside the probabilities. They follow its order, and a certificate's increase.
    """
    if description.probabilities is not None:
        raise InputError("the probabilities are given twice")
    with located("probabilities"):
        is_one = isinstance(value, Mapping) or not (isinstance(value, str) or hasattr(value, "__iter__"))
        items = each(_item, [value] if is_one else parts_of(value), "item", limit=ITEMS)
    is_law = len(items) == 1 and isinstance(items[0], Mapping) and description.kind == "alphabet"
    if description.kind == "alphabet" and not is_law:
        items = _by_increasing_digit(items, alphabet)
    return replace(description, probabilities=read_probabilities(items[0] if is_law else items, "probabilities"))


def _by_increasing_digit(items: list[object], alphabet: object) -> list[object]:
    if isinstance(alphabet, Iterable) and is_list(alphabet) and not isinstance(alphabet, Set):  # A set has no order.
        alphabet = ", ".join(map(str, alphabet))
    text = re.sub("step *[0-9]+|:[0-9]+(?=:)", "", alphabet if isinstance(alphabet, str) else "")
    digits = [int(figures) for figures in re.findall("[0-9]{1,200}", text)]
    if digits == sorted(digits):
        return items
    if not (re.fullmatch(r"[][{}0-9,\s]+", text) and len(digits) == len(set(digits)) == len(items)):
        raise InputError("with a list of probabilities, write the alphabet in increasing order, and each digit once")
    return [item for _, item in sorted(zip(digits, items, strict=True), key=lambda pair: pair[0])]


def _item(value: object) -> object:
    if isinstance(value, Mapping):
        if any(str(key).isdigit() for key in value):
            raise InputError("give a list, with one probability for each digit or map in order, and not a table")
        keys = known_keys(value, "a geometric law", Geometric._fields, Geometric._fields)
        return plain(Geometric(*(_rational(parse_constant(constant_text(keys[k]))) for k in Geometric._fields)))
    if isinstance(value, str) and re.search("(?i)uniform|equal|fair", value):
        raise InputError("write each probability out, as in 1/3,1/3,1/3")
    formula = parse_family(family_text(text_of(value)))
    if not has_n(formula):
        return constant_text(value)
    if formula.has_x or not _is_exponential(formula):
        raise InputError(
            f'{excerpt(text_of(value))} is not of the form c*b^(-n), such as "2^(-n)" or "2*3^(-n)"; '
            "finitely many probabilities may be listed instead"
        )
    first, second = (_rational(with_n(formula, number(n))) for n in (0, 1))
    if not first > second > 0:
        raise InputError(f"{excerpt(text_of(value))} must be positive, and fall as n grows")
    return plain(Geometric(first, first / second))


def _rational(constant: Formula) -> Fraction:
    if constant.value is None:
        raise InputError(f"c and b in c*b^(-n) must be rational, unlike {excerpt(str(constant))}")
    return constant.value


def _is_exponential(formula: Formula) -> bool:
    """Whether its shape shows that it is c·r^n."""
    if not has_n(formula):
        return True
    if formula.op == "^":
        base, exponent = formula.args
        return _is_exponential(base) and not has_n(exponent) if has_n(base) else degree_in(exponent, N) <= 1
    return formula.op in ("*", "/") and all(map(_is_exponential, formula.args))
