"""The greatest values of functions that may have kinks and several humps."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..geometry.frames import Array

_STEPS = np.linspace(0, 1, 17)


def zoom(function: Callable[[Array], Array], low: Array, high: Array, rounds: int = 8) -> tuple[Array, Array]:
    """The place and height of the peak in each bracket. Each round narrows the brackets eightfold.

    ``function`` gets the brackets' shape with one more axis.
    """
    for _ in range(rounds):
        at = low[..., None] + (high - low)[..., None] * _STEPS
        values = function(at)
        step = (high - low) * _STEPS[1]
        best = low + step * values.argmax(axis=-1)
        low, high = np.maximum(best - step, low), np.minimum(best + step, high)
    return best, values.max(axis=-1)


def peak(function: Callable[[Array], Array], grid: Array, count: int = 8) -> tuple[float, float]:
    """The place and height of the highest peak. The rising ``grid`` must see every hump.

    The ``count`` highest humps on the grid are searched.
    """
    values = function(grid)
    crest = np.r_[True, values[1:] > values[:-1]] & np.r_[values[:-1] >= values[1:], True]
    top = np.flatnonzero(crest)[np.argsort(-values[crest])[:count]]
    places, heights = zoom(function, grid[np.maximum(top - 1, 0)], grid[np.minimum(top + 1, len(grid) - 1)])
    places, heights = np.r_[places, grid], np.r_[heights, values]
    return float(places[heights.argmax()]), float(heights.max())
