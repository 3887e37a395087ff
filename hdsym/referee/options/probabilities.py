"""The key `probabilities`: Bernoulli measures (measure-certificate.md, sections 2 and 3)."""

from typing import Any, NamedTuple

from gmpy2 import mpq

from hdsym.referee.core.basics import LIMITS, Constant, about, limit, need, provides, require
from hdsym.referee.core.bounds import Bound
from hdsym.referee.core.line import Branch, local_operators
from hdsym.referee.core.reading import listing, read_list
from hdsym.referee.formulas.exponential import log
from hdsym.referee.formulas.expressions import ONE, ZERO, Formula, X, compare, sign, substitute
from hdsym.referee.formulas.parser import read_formula, spell

LIMITS["items of probabilities"] = 10_000


class Share(NamedTuple):
    """What a map or a family adds to the sum of the probabilities, to their entropy, and to the sentence."""

    mass: Formula
    entropy: Formula
    phrase: str


def draw(branch: Any, probability: Constant) -> None:
    """From now on the branch's term has this factor. Its weight must stay, as a digit takes its value from that."""
    plain = branch.term
    branch.term = lambda at, piece, t: at.x.of(probability) * plain(at, piece, t)


def balanced_sum(terms: list[Formula]) -> Formula:
    """Thousands of terms in one chain would be too deep."""
    half = len(terms) // 2
    return balanced_sum(terms[:half]) + balanced_sum(terms[half:]) if half else sum(terms, ZERO)


def read_items(value: Any, size: int) -> list[Any]:
    limit("items of probabilities", size)
    return read_list(value, "probabilities", size, size)


def read_single(value: Any, branch: Branch) -> Share:
    require(sign(p := read_formula(value)) > 0, "probabilities must be positive")
    draw(branch, p)
    return Share(p, -p * log(p), spell(value))


def read_shares(system: Any, value: Any) -> list[Share]:
    keys, branches, cutoff = system.keys, list(system.branches.values()), int(system.layout.get("cutoff", 0))
    if "alphabet" in keys and isinstance(value, dict):
        tail = branches[-1] if branches[-1].is_tail else None
        return [need("geometric laws")(value, keys["alphabet"], cutoff, tail, iter(branches))]
    if "maps" not in keys:
        require("cutoff" not in system.layout, "a list of probabilities cannot go with a cutoff")
        if "mod" in keys and sign(substitute(branches[0].slope, X, system.domains["I"][0])) < 0:
            branches.reverse()
        return list(map(read_single, read_items(value, len(branches)), branches))
    shares, items = [], read_items(value, len(keys["maps"]))
    members = (branch for j, branch in system.branches.items() if j > len(items))  # by position, and then by n
    for j, (item, written) in enumerate(zip(items, keys["maps"], strict=True), 1):
        if isinstance(written, str):
            shares.append(read_single(item, system.branches[j]))
        else:
            shares.append(need("geometric laws")(item, written["n"], cutoff, system.branches.get(j), members))
    return shares


@provides("probabilities")
class Probabilities:
    """Making it gives each branch its probability, and checks that they add up to 1."""

    def __init__(self, system: Any, value: Any) -> None:
        keys, layout = system.keys, system.layout
        full = keys.keys() & {"alphabet", "maps", "mod"} or "full_branches" in layout
        require(full, "probabilities need alphabet, maps, mod or full_branches")
        ruled = system.forbidden or "matrix" in keys or layout.get("merge") or "by_letter" in layout
        require(not ruled, "probabilities go with none of forbid, matrix, merge and by_letter")
        self.system, self.shares = system, read_shares(system, value)
        total = balanced_sum([share.mass for share in self.shares])
        require(compare(total, ONE) == 0, "the probabilities do not add up to 1")

    def bounds(self, least: mpq, most: mpq) -> dict[str, tuple[Constant, Constant]]:
        """On the entropy and the dimension, from those on the exponent."""
        h = balanced_sum([share.entropy for share in self.shares])
        return {"entropy": (h, h), "dimension": (h / most, h / least)}

    def check_apart(self, bound: Bound) -> None:
        """M5, for the one state. A system without this check meets condition 9 by construction."""
        if check := self.system.check_open_set:
            with about("M5"):
                check(bound.automaton, local_operators(bound, {0: list(bound.automaton.steps[0].items())}))

    def phrase(self, whole: bool) -> str:
        keys, shares = self.system.keys, listing((share.phrase for share in self.shares), whole)
        drawn = "the inverse branches of F on X, in the order of their images from left to right,"
        if "expanding" not in keys:
            drawn = "the maps, in the order given," if "maps" in keys else "the digits n, in increasing order,"
        return (
            f"Let mu be the Bernoulli measure on X for which {drawn} are drawn independently with the probabilities "
            f"{shares}. Let chi be its Lyapunov exponent, and h = -sum p log p the entropy of the probabilities."
        )
