"""The word lists of Vytnova's programs, `.data` and `.day`, as the keys of a system file."""

import re

from hdsym.inputs.spelling import plain_text
from hdsym.inputs.tables import Table
from hdsym.inputs.values import LIST_ITEMS, located, natural
from hdsym.model.errors import InputError, excerpt


class _Lines:
    """The lines that hold numbers. Blank lines and comments are skipped."""

    def __init__(self, text: str) -> None:
        LIST_ITEMS.enforce(text.count("\n"))
        stripped = [(index, line.partition("#")[0].strip()) for index, line in enumerate(text.split("\n"), 1)]
        self.pending = [(index, line) for index, line in stripped if line.strip(",; \t")][::-1]
        self.place = ""

    def numbers(self, what: str, least: int = 1) -> list[int]:
        if not self.pending:
            raise InputError(f"the file ends where it should give {what}")
        index, line = self.pending.pop()
        self.place = f"line {index}"
        # A spreadsheet pads short rows with separators.
        cells = re.split(r"\s?[,;]\s?|\s", plain_text(line).rstrip(",; "))
        with located(self.place):
            if not all(re.fullmatch("0|[1-9][0-9]*", cell) or cell == str(least) for cell in cells):
                raise InputError(f"expected {what}, as whole numbers with spaces between them, not {excerpt(line)}")
            return [int(cell) if cell in ("-1", "0") and least <= 0 else natural(cell) for cell in cells]

    def number(self, what: str, least: int = 1) -> int:
        first, *others = self.numbers(what, least)
        self.require(not others, f"expected one number, {what}, and found {len(others) + 1}")
        return first

    def require(self, condition: bool, problem: str) -> None:
        if not condition:
            raise InputError(f"{self.place}: {problem}")

    def digits(self) -> list[int]:
        digits = self.numbers("the digits of the alphabet")
        self.require(len(set(digits)) == len(digits), "a digit of the alphabet is repeated")
        return digits


def parse_word_list(text: str, suffix: str) -> tuple[Table, int]:
    """With the accuracy that it asks for."""
    return _data(_Lines(text)) if suffix == ".data" else _day(_Lines(text))


def _data(lines: _Lines) -> tuple[Table, int]:
    digits = lines.digits()
    accuracy = lines.number("the accuracy wanted", least=0)
    words, known = [], set(digits)
    while lines.pending:
        words.append(lines.numbers("a forbidden word"))
        stranger = next((symbol for symbol in words[-1] if symbol not in known), None)
        lines.require(stranger is None, f"{stranger} is not a digit of the alphabet; symbols have spaces between them")
    return {"alphabet": digits, "forbid": words}, accuracy


def _day(lines: _Lines) -> tuple[Table, int]:
    size = lines.number("the number of digits")
    digits = lines.digits()
    lines.require(len(digits) == size, f"the line before promises {size} digits, and this one has {len(digits)}")
    longest = lines.number("the longest word's length less 1", least=-1) + 1  # It is -1 if there is no word.
    count = lines.number("the number of words", least=0)
    lines.require(
        len(lines.pending) == count + 1,
        f"{count} words and the accuracy should follow, a line each, but {len(lines.pending)} lines do",
    )
    words = []
    for _ in range(count):
        length, *positions = lines.numbers("a word's length and its symbols")
        lines.require(len(positions) == length, f"the word should have {length} symbols, and has {len(positions)}")
        lines.require(length <= longest, f"the word is longer than the {longest} symbols that the file allows")
        lines.require(max(positions) <= size, f"symbols are positions in the alphabet, from 1 to {size}")
        words.append([digits[position - 1] for position in positions])
    return {"alphabet": digits, "forbid": words}, lines.number("the accuracy wanted", least=0)
