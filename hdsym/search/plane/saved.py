"""The file in which a long search keeps its latest step, so that it can go on after an interruption.

Nothing in it is trusted: it is only a place for Newton's method to start.
"""

import hashlib
import json
import os
from typing import Any, NoReturn

from flint import acb, arb, ctx

from hdsym.checker.balls import binary_size
from hdsym.inputs.files import read_text, require_writable, shown, write_atomically
from hdsym.model.errors import InputError
from hdsym.search.log import log
from hdsym.search.numbers import nearest_integer
from hdsym.search.plane.cover import Cover
from hdsym.search.plane.solution import DiscSolution

_FORMAT, _SPARE_BITS = "hdsym-search", 64


class SavedSearch:
    """It holds one step for each cover that has been used, named by a digest of its discs and maps."""

    def __init__(self, path: str, cover: Cover) -> None:
        self.path, self.digest = path, hashlib.sha256(repr((cover.pieces, cover.maps)).encode()).hexdigest()
        self.steps: dict[str, Any] = {}
        if os.path.exists(path):
            try:
                data = json.loads(read_text(path))
                self.steps = dict(data["steps"]) if data["format"] == _FORMAT else self._refuse()
            except (ValueError, LookupError, TypeError):
                self._refuse()
        require_writable(path)

    def _refuse(self) -> NoReturn:
        raise InputError(f"{shown(self.path)} is not a search that hdsym has saved; remove it, or name another file")

    def restore(self, solution: DiscSolution) -> None:
        """Take over the saved step, if it is further on."""
        try:
            bits, place, t, pieces = self.steps.get(self.digest, (0, 0, "", []))
            if bits > solution.bits:
                log("going on from the %d bits in %s", bits, self.path)
                with ctx.workprec(bits + 4 * _SPARE_BITS):
                    solution.bits, solution.t, unit = bits, arb((int(t, 16), -bits - _SPARE_BITS)), arb((1, place))
                    f = [[[acb(int(a, 16), int(b, 16)) * unit for a, b in row] for row in rows] for rows in pieces]
                    solution.adopt(f)
        except (ValueError, TypeError, OverflowError, IndexError):
            self._refuse()

    def save(self, solution: DiscSolution) -> None:
        bits, f = solution.bits, solution.rows
        place = min(binary_size(rows[0][0].real) for rows in f) - bits - _SPARE_BITS

        def text(value: arb, place: int) -> str:
            return f"{int(nearest_integer(value * arb((1, -place)))):x}"

        with ctx.workprec(bits + 4 * _SPARE_BITS):
            pieces = [[[(text(c.real, place), text(c.imag, place)) for c in row] for row in rows] for rows in f]
            self.steps[self.digest] = bits, place, text(solution.t, -bits - _SPARE_BITS), pieces
        write_atomically(self.path, json.dumps({"format": _FORMAT, "steps": self.steps}))
