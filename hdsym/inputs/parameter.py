"""The key `parameter`. The other keys are read as usual, at every value of it."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from hdsym.checker.constants import sign
from hdsym.checker.parameter.cells import cut_of, for_every_value
from hdsym.inputs.formulas import interval_of
from hdsym.inputs.tables import Table
from hdsym.inputs.tokens import has_name, letter_of
from hdsym.inputs.values import kind_of, located
from hdsym.model.description import Description
from hdsym.model.errors import InputError, NotProved, Undecided
from hdsym.model.formula import Formula, Parameter
from hdsym.model.grammar import parameter_as
from hdsym.model.ifs import proper_interval
from hdsym.model.json_values import Pair
from hdsym.model.kinds import read_description
from hdsym.model.parameter import ParametricSystem, read_parameter, read_parametric_system

_NOT_FORMULAS = ("name", "from", "to", "n", "state")
_WITHOUT_PARAMETER, _MAY_HOLD_Z = {"alphabet", "blocks", "disc", "julia", "apollonian"}, ("maps", "generators")
_ONLY_ON_THE_LINE = (
    "a parameter goes only with systems on the line that are given by formulas in x, real matrices or lengths; "
    'for a digit that varies, write maps such as "1/(a + x)"'
)


def _name_and_range(value: object) -> tuple[str, Pair]:
    with located("parameter"):
        if not isinstance(value, Mapping) or len(value) != 1:
            found = f"{len(value)} names" if isinstance(value, Mapping) else kind_of(value)
            raise InputError(f"expected one name with its range, such as {{ a = [5, 8] }}, and found {found}")
        ((name, ends),) = value.items()
        ends = interval_of(ends)
    return read_parameter({letter_of(name): ends})


def with_parameter_key(keys: Table, describe: Callable[[Table], Description]) -> ParametricSystem:
    """A reader may restate a system, as it cuts `a*x mod 1` into parts. It must come to the same for all values."""
    if "probabilities" in keys:
        raise InputError("probabilities are for a measure, and that is only for a system without a parameter")
    letter, texts = _name_and_range(keys["parameter"])
    ends = proper_interval(texts, f"the range of {letter}", sign)
    faults = set()

    def read() -> Table:
        return describe({key: value for key, value in keys.items() if key != "parameter"}).to_json()

    for value in (cut_of(ends), *ends):
        try:
            with parameter_as(Parameter(letter, value, value)):
                data = read()
            break
        except NotProved as fault:
            faults.add(str(fault))
    else:  # The fault is in the writing, and has nothing to do with a value.
        others = keys.keys() & _WITHOUT_PARAMETER or any(has_name(str(keys.get(key)), "z") for key in _MAY_HOLD_Z)
        raise InputError(_ONLY_ON_THE_LINE if others else min(faults))
    system = read_parametric_system(data | {"parameter": {letter: list(texts)}})
    if substituted(data, letter, "") == data:
        raise InputError(f"the parameter {letter} occurs in no formula or constant of the system")
    try:
        forms = [form for _, form in for_every_value(letter, ends, read, 1)]
    except Undecided as doubt:
        raise InputError(f"the system cannot be written in one form for the whole range: {doubt}") from None
    if any(form != data for form in forms):
        raise InputError(f"the system changes its form within the range of {letter}; prove each part of it apart")
    return system


def substituted(value: Any, letter: str, text: str) -> Any:
    """The JSON of a system or a layout, with the text in place of that letter in every formula."""
    if isinstance(value, bool):
        return value
    if isinstance(value, dict):
        return {
            key: item if key in _NOT_FORMULAS and isinstance(item, str) else substituted(item, letter, text)
            for key, item in value.items()
        }
    if isinstance(value, list):
        return [substituted(item, letter, text) for item in value]
    return re.sub(rf"(?<![A-Za-z]){letter}(?![A-Za-z])", text, value)


def system_at(system: ParametricSystem, value: Formula) -> Description:
    """The ordinary system at that value of the parameter."""
    return read_description(substituted(system.instance.to_json(), system.letter, f"({value})"))
