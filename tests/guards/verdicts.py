"""The answers of both checkers to the bytes of a file, in one form."""

from typing import NamedTuple

import hdsym
from hdsym import referee


class Answer(NamedTuple):
    verdict: str
    text: str  # The theorem, or the reason why there is none.


def is_stray(text):
    """Whether the referee ended by an exception that nothing foresaw, or by an enclosure that nothing refined."""
    return "gave up" in text or "an enclosure is too wide" in text


def by_check(path, **options):
    try:
        result = hdsym.check(path, **options)
    except hdsym.InputError as error:
        return Answer("error", str(error))
    return Answer(result.verdict, result.reason or result.theorem)


def examined(path):
    """The referee's answer, as the fields of its JSON."""
    return referee.examine(str(path))


def by_referee(path):
    result = examined(path)
    return Answer(result["verdict"], result.get("reason") or result["theorem"])
