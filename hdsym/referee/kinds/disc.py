"""The kind `disc`: Moebius maps of one disc. Conditions are those of plane-certificate.md."""

from itertools import combinations
from typing import Any

from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.core.basics import limit, need, precision, provides, require
from hdsym.referee.core.reading import listing, read_list
from hdsym.referee.formulas.expressions import Formula
from hdsym.referee.formulas.parser import spell
from hdsym.referee.plane.geometry import IDENTITY_MAP, Disc, Map, apart, box, boxed, root
from hdsym.referee.plane.parser import as_map, read_complex, read_disc, spell_disc
from hdsym.referee.plane.system import Arrow, PlaneSystem, require_positive

WORDS, LONGEST_WORD, PAIRS = 50_000, 1000, 10**7  # budgets


@provides("the kind disc")
class DiscMaps(PlaneSystem):
    system_keys, layout_keys = ("disc moebius", "forbid matrix"), ("", "polygon")
    summands = "admissible words in these maps"

    def __new__(cls, certificate: dict[str, Any]) -> Any:
        items = certificate["system"].get("moebius")
        has_family = isinstance(items, list) and any(isinstance(item, dict) for item in items)
        return super().__new__(need("families of maps of a disc") if has_family else cls)

    def read(self) -> None:
        limit("branches", len(maps := read_list(self.keys["moebius"], "moebius")))
        self.branches = {j: Arrow("D", "D", read_complex(text, as_map)) for j, text in enumerate(maps, 1)}
        self.domains = {"D": read_disc(self.keys["disc"])}
        self.checks.append(self.check_maps)
        if "polygon" in self.layout:
            need("the key polygon")(self)

    def check_maps(self) -> None:
        if self.check_invariant(0) == 0:  # otherwise they contract, by the lemma of Schwarz and Pick
            with precision(512):
                self.check_contracting({j: branch.map for j, branch in self.branches.items()}, self.automaton.steps)

    def largest_slope(self, word: Map[Interval]) -> Interval | None:
        """|T'| <= |det|/(|e| - |c| r)^2 on the disc, if its pole is certainly outside."""
        centre, radius = box(self.domains["D"].centre), self.domains["D"].radius()
        least = abs(word.denominator(centre)) - abs(word.entries[2]) * radius
        return abs(word.determinant()) / (least * least) if least.lo > 0 else None

    def check_contracting(self, exact: dict[Any, Map[Formula]], steps: list[dict[Any, int]]) -> list[Map[Interval]]:
        """Each long word must have an inner part with |T'| < 1. Returns the words that have none."""
        maps, words = {j: boxed(branch) for j, branch in exact.items()}, [(0, 0, boxed(IDENTITY_MAP))]
        for state, length, inner in words:  # the list grows
            affordable = len(words) < WORDS + len(maps) and length < LONGEST_WORD
            require(affordable, "condition 3: cannot show that all long words contract", "undecided")
            for j, target in steps[state].items():
                word = maps[j].after(inner)
                if not ((slope := self.largest_slope(word)) and slope.hi < 1):
                    scale = Interval.of(1) / Interval(*[max(abs(entry.norm()).hi for entry in word.entries)] * 2)
                    words.append((target, length + 1, Map((e.times(root(scale)) for e in word.entries), word.anti)))
        return [word for _, _, word in words]

    def check_open_set(self, images: dict[int, list[Disc[Interval]]]) -> None:
        """Condition 8."""
        whole, work = {j: self.branches[j].map.image(self.domains["D"]) for j in images}, 0
        for j, k in combinations(images, 2):
            if apart(whole[j], whole[k]) < 0:
                work += len(images[j]) * len(images[k])
                require(work < PAIRS, "too many discs to compare", "undecided")
                for one in images[j]:
                    for other in images[k]:
                        gap = abs(one.centre - other.centre) - one.radius() - other.radius()
                        require_positive(gap, f"the images under {j} and {k} are disjoint (condition 8)")

    def spell_map(self, j: int, item: Any) -> str:
        return f"T{j}(z) = {spell(item)}"

    def phrase(self, whole: bool) -> str:
        maps = listing((self.spell_map(j, item) for j, item in enumerate(self.keys["moebius"], 1)), whole)
        return f"the limit set of the Moebius maps {maps} on the disc {spell_disc(self.keys['disc'])}"
