"""The values of an index of a family in the plane, as single integers and endless progressions."""

import re
from typing import NamedTuple

from hdsym.inputs.alphabets import index_sets
from hdsym.inputs.spelling import plain_text
from hdsym.inputs.values import natural
from hdsym.model import limits
from hdsym.model.alphabet import Progression, parse_alphabet
from hdsym.model.errors import InputError

_COSET = r"(?:(?P<before>-?[0-9]{1,99})\+)?(?P<step>[0-9]+)\*?Z(?P<after>[+-][0-9]{1,99})?"  # Such as 2Z + 1.


class Run(NamedTuple):
    """first + k·step for k ≥ 0, or if `two_way` for all integers k. A single value has the step 0."""

    first: int
    step: int = 0
    two_way: bool = False

    def __str__(self) -> str:
        return "Z" if self.two_way else str(Progression(self.first, self.step))


def runs(value: object) -> list[Run]:
    if isinstance(value, str) and (coset := re.fullmatch(_COSET, plain_text(value).replace(" ", ""))):
        step = natural(coset["step"])
        return [Run((int(coset["before"] or 0) + int(coset["after"] or 0)) % step, step, two_way=True)]
    singles, endless = set(), []
    for direction, text in index_sets(value).items():
        if not direction:
            singles.add(0)
            continue
        alphabet = parse_alphabet(text)
        if alphabet.power or alphabet.bases or alphabet.primes:
            raise InputError("in the plane an index runs over ranges and progressions, not over powers or primes")
        own = [part for part in alphabet.progressions if part.last is None]
        if any(one.meet(other) for k, one in enumerate(own) for other in own[:k]):
            raise InputError("in the plane the endless progressions of an index must have no common member")
        endless += [Run(direction * part.first, direction * part.step) for part in own]
        for part in (part for part in alphabet.progressions if part.last is not None):
            limits.BRANCHES.enforce(len(singles) + (part.size() or 0))
            members = part.below((part.last or 0) + 1)
            singles.update(direction * n for n in members if not any(each.holds(n) for each in own))
    endless = [_extended(run, singles) for run in sorted(endless, key=lambda run: run.step < 0)]
    for run in [run for run in endless if run.step > 0]:
        if (opposite := Run(run.first - run.step, -run.step)) in endless:
            endless.remove(opposite)
            endless[endless.index(run)] = Run(run.first % run.step, run.step, two_way=True)
    return [*map(Run, sorted(singles)), *endless]


def _extended(run: Run, singles: set[int]) -> Run:
    """It takes from the singles those that lead up to it."""
    while run.first - run.step in singles:
        run = run._replace(first=run.first - run.step)
        singles.remove(run.first)
    return run
