"""A system whose hypotheses have been proved."""

from __future__ import annotations

from typing import NamedTuple

from hdsym.model.ifs import IFS, Interval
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
