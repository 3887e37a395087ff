"""The claim `countable`."""

from functools import partial
from typing import Any

from hdsym.referee.core.basics import Claim, provides, require
from hdsym.referee.core.systems import Automaton, read_system


def check_countable(automaton: Automaton) -> None:
    require(not any(branch.is_tail for branch in automaton.branches.values()), "the system has a tail", "failed")
    for component in automaton.components():
        for state in component:
            ways = sum(after in component for after in automaton.steps[state].values())
            require(ways == 1, f"the state {automaton.name(state)} has {ways} transitions in its component", "failed")


@provides("the claim countable")
def read_countable(keys: dict[str, Any], whole: bool) -> Claim:
    require("lower" not in keys and "upper" not in keys, "the claim countable takes no bound")
    system = read_system(keys)
    theorem = f"{system.opening(whole)} Then X is finite or countable, so dim X = 0."
    system.checks.append(partial(check_countable, system.automaton))
    return system.checks, {"theorem": theorem, "lower": "0", "upper": "0"}
