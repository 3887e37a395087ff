"""A checked system, and its transfer operator on each piece (docs/certificate.md, section 4), in either space."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from hdsym.model import limits
from hdsym.model.certificate import Function
from hdsym.model.errors import Failed, InputError, excerpt
from hdsym.model.ifs import IFS, AnyBranch, BranchFamily, Interval
from hdsym.model.shift import Shift

Hulls = dict[int, Interval]  # By state.


class CheckedSystem(NamedTuple):
    """A system that meets conditions 1 to 4."""

    ifs: IFS
    shift: Shift
    components: list[list[int]]
    hulls: Hulls | None = None  # Set if conditions 1 to 3 hold only on these, and not on the stated intervals.
    stated: CheckedSystem | None = None  # Set if this system is induced from that one, which has parabolic cycles.

    @property
    def is_empty(self) -> bool:
        """Whether the set certainly has no point. The inverse branches of a map may miss countably many."""
        return not self.components and self.ifs.forward is None and self.stated is None

    def domain(self, state: int) -> Interval:
        """Where the branches that leave a state of a component are known to be smooth and invariant."""
        return self.ifs.intervals[self.shift.interval[state]] if self.hulls is None else self.hulls[state]


class Overlap(Failed):
    """The open set condition does not hold."""


@dataclass(frozen=True, eq=False)
class Piece:
    """`function` and `index` are its place in the bound, from 0. Its own coordinate is (x − centre)/radius."""

    data: Any  # As in `Function.pieces`.
    function: int
    index: int
    domain: Any = None  # On the line, an Interval. In the plane it is the unit disc of the piece's coordinate.

    @property
    def coefficients(self) -> Any:
        return self.data.coefficients

    @property
    def centre(self) -> Any:
        return self.data.centre

    @property
    def radius(self) -> Any:
        return self.data.radius

    def __str__(self) -> str:
        return f"piece {self.index + 1} of test function {self.function + 1}"


@dataclass(frozen=True, eq=False)
class LocalOperator:
    """On the domain of `piece`, L f is the sum over `terms` of |T'|^t times the term's piece at the image under T."""

    piece: Piece
    terms: tuple[tuple[AnyBranch, Piece], ...]
    state: str  # The name of one state that has this local operator.
    place: str = ""  # Words that follow a point in a message.

    @property
    def pieces(self) -> list[Piece]:
        return [self.piece, *(piece for _, piece in self.terms)]

    @cached_property
    def length(self) -> int:
        """Of the longest list of coefficients."""
        return max(len(piece.coefficients) for piece in self.pieces)

    @property
    def has_tail(self) -> bool:
        return any(isinstance(branch, BranchFamily) for branch, _ in self.terms)


Moves = tuple[tuple[int, int], ...]  # The symbols that leave a state, each with the function that it leads to.


class TransferOperator(ABC):
    """The test functions of one bound, attached to the states of the shift."""

    def __init__(self, ifs: IFS, shift: Shift, functions: Sequence[Function]) -> None:
        self.ifs, self.shift, self.functions = ifs, shift, functions
        self.owner: dict[int, int] = {}  # state → index of its function
        self._pieces: list[list[Piece]] = []
        self._names: dict[int, str] = {}
        self._terms = 0
        for index, function in enumerate(functions):
            states = [shift.state_named(name) for name in function.states]
            for state, name in zip(states, function.states, strict=True):
                if state in self.owner:
                    raise InputError(f"the state {excerpt(name)} is given a test function twice")
                self.owner[state], self._names[state] = index, name
            homes = {shift.interval[state] for state in states}
            if len(homes) != 1:
                raise InputError(f"test function {index + 1} has states at different intervals")
            self._pieces.append(self._pieces_of(function, homes.pop(), index))

    def local_operators(self, component: Sequence[int]) -> list[LocalOperator]:
        """The distinct local operators of a component, with their domains checked."""
        members = {state for state in component if state in self.owner}
        distinct: dict[tuple[int, Moves], int] = {}
        for state in sorted(members):
            transitions = self.shift.transitions[state].items()
            moves = tuple((symbol, self.owner[target]) for symbol, target in transitions if target in members)
            distinct.setdefault((self.owner[state], moves), state)
        self._terms += sum(len(self._pieces[function]) * len(moves) for function, moves in distinct)
        limits.TERMS.enforce(self._terms)
        return [
            self._local_operator(piece, moves, self.shift.interval[state], self._names[state])
            for (function, moves), state in distinct.items()
            for piece in self._pieces[function]
        ]

    @abstractmethod
    def _pieces_of(self, function: Function, home: str, index: int) -> list[Piece]:
        """`home` names the domain of the function's states."""

    @abstractmethod
    def _local_operator(self, piece: Piece, moves: Moves, home: str, state: str) -> LocalOperator: ...

    @abstractmethod
    def check_open_set_condition(self, local_operators: Sequence[LocalOperator]) -> None: ...
