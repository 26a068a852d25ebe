"""Curves on which a function of two variables is zero, and their parts within a region."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from .frames import Array, stack

#: Points (..., 2) -> a value or a truth for each.
Field = Callable[[Array], Array]

_STEPS = np.linspace(0, 1, 7)[1:-1, None]
#: After a step this short, in cells, the next would be of its square.
_SETTLED, _NEWTON_STEPS = 1e-6, 12


def _chains(links: list[list[int]]) -> list[list[int]]:
    """Join pairs that share a number: the open chains, then the loops."""
    near = defaultdict(list)
    for a, b in links:
        near[a].append(b)
        near[b].append(a)
    chains = []
    for start in sorted(near, key=lambda node: len(near[node])):
        chain = [start]
        while near[chain[-1]]:
            chain.append(near[chain[-1]].pop())
            near[chain[-1]].remove(chain[-2])
        if len(chain) > 1:
            chains.append(chain)
    return chains


def zero_lines(values: Array, grid: Array) -> list[Array]:
    """Polylines by marching squares, from ``values`` (n, m) at the points of ``grid`` (n, m, 2)."""
    positive, m = values > 0, values.shape[1]
    corners = (positive[:-1, :-1], positive[1:, :-1], positive[1:, 1:], positive[:-1, 1:])
    crossed = stack(*(corners[k] != corners[(k + 1) % 4] for k in range(4)))
    i, j, side = np.nonzero(crossed)
    # A cell's side is numbered by its first node, doubled, plus one if it runs along the second axis.
    sides = 2 * (i * m + j) + np.array([0, 2 * m + 1, 2, 1])[side]
    values, grid, lines = values.ravel(), grid.reshape(-1, 2), []
    for chain in _chains(sides.reshape(-1, 2).tolist()):
        first, along = np.divmod(chain, 2)
        second = first + np.where(along, 1, m)
        share = values[first] / (values[first] - values[second])
        lines.append(grid[first] + share[:, None] * (grid[second] - grid[first]))
    return lines


def polished(points: Array, function: Field, cell: Array) -> Array:
    """Points near a zero line, moved onto it by Newton's method; NaN where that fails.

    No step is longer than half of the grid's ``cell``, so that a point keeps to its own line.
    """
    for _ in range(_NEWTON_STEPS):
        value = function(points)
        slope = stack(*((function(points + step) - value) / 1e-6 for step in 1e-6 * np.diag(cell)))
        move = slope * (value / np.maximum((slope**2).sum(axis=-1), 1e-300))[..., None]
        points = points - np.clip(move, -0.5, 0.5) * cell
        settled = abs(move).max(axis=-1) < _SETTLED
        if settled.all():
            break
    return np.where(settled[..., None], points, np.nan)


def clipped(
    lines: Sequence[Array], keep: Callable[[Array, Array], Array], rounds: int = 3
) -> list[tuple[int, Array]]:
    """The parts of polylines that ``keep(points, index of their line)`` accepts, each with that index."""
    if not lines:
        return []
    points, owner = np.concatenate(lines), np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    kept = keep(points, owner)
    joined = np.r_[False, owner[1:] == owner[:-1], False]
    both = joined & np.r_[False, kept[1:] & kept[:-1], False]
    starts, stops = np.flatnonzero(kept & ~both[:-1]), np.flatnonzero(kept & ~both[1:])
    if not len(starts):
        return []
    ends = np.r_[starts, stops]
    good, bad = points[ends], points[np.r_[starts - joined[starts], stops + joined[stops + 1]]]
    for _ in range(rounds):
        step = bad - good
        trials = keep(good[:, None] + _STEPS * step[:, None], owner[ends, None])
        count = np.cumprod(trials, axis=1).sum(axis=1)[:, None]
        good, bad = good + count * _STEPS[0] * step, good + (count + 1) * _STEPS[0] * step
    return [
        (int(owner[a]), np.vstack([head, points[a + (not joined[a]) : b + joined[b + 1]], tail]))
        for a, b, head, tail in zip(starts, stops, *np.split(good, 2), strict=True)
    ]
