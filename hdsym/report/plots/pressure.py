"""The pressure to a few digits, from the operator on piecewise linear functions. Its matrix has no negative entry."""

import numpy as np
from flint import arb, ctx
from scipy.sparse import csr_array

from hdsym.checker.power_sums import PowerSums
from hdsym.checker.proof import CheckedSystem
from hdsym.model.ifs import Branch, BranchFamily
from hdsym.report.plots import floats
from hdsym.search import doubles
from hdsym.search.doubles import Array

_NODES, _FEW_NODES, _MANY_TRANSITIONS = 65, 17, 1000
_TAIL_DIGITS = 300  # The rest of a tail is taken to send every point to its limit point.
_MOST_STEPS, _TOLERANCE = 400, 1e-6


def pressures(system: CheckedSystem, exponents: Array) -> Array:
    """The system must have a cycle, and its sums must converge at each exponent."""
    component = {state: index for index, part in enumerate(system.components) for state in part}
    moves = floats.moves(system, lambda state, target: component.get(state, -1) == component.get(target))
    nodes = _NODES if sum(len(sources) for sources, _ in moves.values()) < _MANY_TRANSITIONS else _FEW_NODES
    grids = {name: np.linspace(*floats.span(ends), nodes) for name, ends in system.ifs.intervals.items()}
    rows, columns, shares, rests = [], [], [], []
    log_slopes: list[Array] = []
    for entry, (sources, targets) in moves.items():
        x, grid = grids[entry.source], grids[entry.target]
        if isinstance(entry, Branch):
            images, logarithms = floats.image(entry, x)[None], np.log(np.abs(floats.slope(entry, x)))[None]
        else:
            digits = floats.tail_digits(entry, _TAIL_DIGITS)
            slopes = np.array([floats.slope(entry.member(digit), x) for digit in digits])
            images = np.vstack([floats.tail_images(entry, digits, x), 0 * x + doubles.constant(entry.limit)])
            logarithms = np.log(np.abs(np.vstack([slopes, slopes[-1:]])))
            rests.append((len(log_slopes), entry, digits[-1]))
        position = np.interp(images, grid, np.arange(nodes))
        left = np.minimum(position.astype(int), nodes - 2)
        # The axes are: transition, left or right neighbour, digit, node.
        shape = len(sources), 2, *images.shape
        rows.append(np.broadcast_to(sources[:, None, None, None] * nodes + np.arange(nodes), shape).ravel())
        columns.append((targets[:, None, None, None] * nodes + np.array([left, left + 1])).ravel())
        shares.append(np.broadcast_to(np.array([left + 1 - position, position - left]), shape))
        log_slopes.append(logarithms)

    size, places = nodes * len(system.shift.interval), (np.concatenate(rows), np.concatenate(columns))
    vector, values = np.ones(size), []
    for t in exponents:
        powers = [t * logarithms for logarithms in log_slopes]
        for index, tail, last in rests:
            powers[index][-1] += _log_rest(tail, last, t)
        shift = max(power.max() for power in powers)  # Keeps the weights within the range of doubles.
        weights = [(share * np.exp(power - shift)).ravel() for share, power in zip(shares, powers, strict=True)]
        radius, vector = _perron(csr_array((np.concatenate(weights), places), shape=(size, size)), vector)
        values.append(shift + np.log(radius))
    return np.array(values)


def _log_rest(tail: BranchFamily, last: int, t: float) -> float:
    """log Σ (n/last)^(−κt), over the digits n beyond the last."""
    with ctx.workprec(128):
        total = PowerSums(tail.alphabet, last + 1)(arb(tail.decay * t))
        return float(total.log() + tail.decay * t * arb(last).log()) if total > 0 else -np.inf


def _perron(matrix: csr_array, start: Array) -> tuple[float, Array]:
    """Power iteration. Averaging each step with the last makes it converge on periodic systems too."""
    vector, radius = start / start.sum() + 0.01 / len(start), 0.0
    for _ in range(_MOST_STEPS):
        following = matrix @ vector
        radius = following.sum() / vector.sum()
        vector, previous = (vector + following / radius) / 2, vector
        if np.abs(vector - previous).sum() < _TOLERANCE:
            break
    return radius, vector
