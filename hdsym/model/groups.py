"""The codings of reflection and Schottky groups, on the line and in the plane (docs/certificate.md, section 2)."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import permutations
from typing import Protocol, Self, TypeVar

from hdsym.model.errors import InputError
from hdsym.model.ifs import IFS, Branch, Domain, Space
from hdsym.model.json_values import Word


class _GroupElement(Protocol):
    def after(self, inner: Self) -> Self: ...
    def inverse(self) -> Self: ...


Element = TypeVar("Element", bound=_GroupElement)
Step = tuple[int, int, Element, str]  # The indices of a source and a target, from 0, the map, and its label.


def moved(generators: Sequence[Element], moves: Sequence[Word]) -> list[Element]:
    """Nielsen moves, which keep the group."""
    basis = list(generators)
    for move in moves:
        if not (len(move) == len(set(move)) <= 2 and max(move) <= len(basis)):
            raise InputError("a move must name one generator, or two different ones")
        i, j = move[0] - 1, move[-1] - 1
        basis[i] = basis[i].inverse() if len(move) == 1 else basis[i].after(basis[j])
    return basis


def with_inverses(
    basis: Sequence[Element], is_involution: Callable[[Element], bool]
) -> tuple[list[Element], list[int], list[str]]:
    """The generators and their inverses, with the index of each one's inverse, and its label."""
    maps: list[Element] = []
    partners: list[int] = []
    labels = []
    for i, g in enumerate(basis, 1):
        count = 1 if is_involution(g) else 2
        partners += reversed(range(len(maps), len(maps) + count))
        maps += [g, g.inverse()][:count]
        labels += [f"generator {i}", f"the inverse of generator {i}"][:count]
    return maps, partners, labels


def ping_pong_steps(
    basis: Sequence[Element], is_involution: Callable[[Element], bool], charts: Sequence[Element]
) -> Iterator[Step[Element]]:
    """Each generator or inverse maps into its own domain, from all but that of its inverse. A domain has its chart."""
    maps, partners, labels = with_inverses(basis, is_involution)
    for i, inner in enumerate(charts):
        for j, outer in enumerate(charts):
            if j != partners[i]:
                yield i, j, outer.after(maps[j]).after(inner.inverse()), labels[j]


def reflection_steps(reflections: Sequence[Element], identity: Element, outer: int | None) -> Iterator[Step[Element]]:
    """Each reflection maps into its own circle. The outside of a surrounding circle is first reflected into it."""
    for i, j in permutations(range(len(reflections)), 2):
        matrix = identity if j == outer else reflections[j].after(reflections[i]) if i == outer else reflections[j]
        yield i, j, matrix, f"the reflection in circle {j + 1}"


def coding_system(
    space: Space,
    domains: Sequence[Domain],
    steps: Iterable[Step[Element]],
    branch: Callable[[int, str, str, str, Element], Branch],
) -> IFS:
    branches = tuple(
        branch(symbol, f"{label} on {space.domain_noun} {i + 1}", str(i + 1), str(j + 1), matrix)
        for symbol, (i, j, matrix, label) in enumerate(steps, 1)
    )
    return IFS({str(i): domain for i, domain in enumerate(domains, 1)}, branches, space=space)
