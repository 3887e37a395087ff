"""Blocks of continued-fraction digits, as the literature writes them: 22, "2 2", [2, 2] or "2_2"."""

import re

from hdsym.inputs.spelling import plain_text
from hdsym.inputs.values import each, is_list, natural, number_text
from hdsym.model import limits
from hdsym.model.errors import InputError, excerpt
from hdsym.model.json_values import Word

_REPEATED = r"([1-9][0-9]*)(?:_([1-9][0-9]{0,5})|_\{([1-9][0-9]{0,5})\})?"


def blocks_of(value: object) -> list[Word]:
    """A list of blocks, or text with commas or semicolons between them."""
    if isinstance(value, str):
        value = re.split(r";" if ";" in value else r",", value)
    return each(_block, value, "block", 'a list of blocks, such as ["1", "22"]')


def _block(value: object) -> Word:
    if is_list(value):
        block = tuple(each(natural, value, "digit"))
        if not block:
            raise InputError("it is empty")
        return block
    text = plain_text(value) if isinstance(value, str) else number_text(value)
    if re.fullmatch("[1-9]+", text):
        return tuple(map(int, text))
    runs = [re.fullmatch(_REPEATED, part) for part in re.split(r" ?, ?| ", text)]
    is_ambiguous = len(runs) == 1 and not re.fullmatch(r"[1-9]_.*", text)  # Such as 10, or 12_2.
    digits: list[int] = []
    for run in runs:
        if run is None or is_ambiguous:
            raise InputError(
                f'cannot read {excerpt(text)}; write "122" for digits up to 9, "1 2_2" to repeat a digit, '
                "and a list such as [10] or [1, 12] for larger digits"
            )
        digits += [natural(run[1])] * int(run[2] or run[3] or 1)
        limits.BRANCHES.enforce(len(digits))
    return tuple(digits)
