"""State labels: the pandas index of a result, and where a label or a start points."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..errors import ModelError, unknown


def state_index(states: Sequence[Hashable]) -> pd.Index:
    """Index results by state. Tuples of one length get a level each, so `unstack` works."""
    if isinstance(states, range):
        return pd.RangeIndex(states)
    first = states[0]
    if isinstance(first, tuple) and len(first) > 1:
        tuples = [s for s in states if isinstance(s, tuple) and len(s) == len(first)]
        plain = all(isinstance(part, int | str | np.integer) for s in tuples for part in s)
        if plain and len(tuples) == len(states):
            return pd.MultiIndex.from_tuples(tuples)
    uniform = len({type(state) for state in states}) == 1
    return pd.Index(states, tupleize_cols=False, dtype=None if uniform else object)


class StateSpace:
    """The ordered states of a finite chain."""

    def __init__(self, labels: Sequence[Hashable]) -> None:
        self.labels = labels

    @cached_property
    def index(self) -> pd.Index:
        return state_index(self.labels)

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {label: position for position, label in enumerate(self.labels)}

    def __contains__(self, state: Any) -> bool:
        try:
            return state in self._positions
        except TypeError:
            return False

    def position(self, state: Any) -> int:
        if state not in self:
            raise unknown("state", state, self.labels)
        return self._positions[state]

    def named(self, positions: NDArray[np.integer]) -> list[Hashable]:
        return [self.labels[position] for position in positions.tolist()]

    def mask(self, chosen: Any) -> NDArray[np.bool_]:
        """Mark one state, a list or set of states, or the states that pass a test."""
        if chosen not in self and callable(chosen):
            return np.array([bool(chosen(state)) for state in self.labels])
        several = chosen not in self and isinstance(chosen, list | set | range | np.ndarray)
        mask = np.zeros(len(self.labels), dtype=bool)
        mask[[self.position(state) for state in (chosen if several else [chosen])]] = True
        return mask

    def distribution(self, initial: Any) -> NDArray[np.float64]:
        """Read one state's label, or probabilities as a list, array, dict or Series."""
        size = len(self.labels)
        given: Any = [0] * size
        if isinstance(initial, Mapping | pd.Series):
            for state, probability in initial.items():
                given[self.position(state)] = probability
        elif self._is_vector(initial):
            given = initial
        else:
            start = np.zeros(size)
            start[self.position(initial)] = 1
            return start
        try:
            start = np.array(given, dtype=float)
        except (TypeError, ValueError):
            raise ModelError("`initial` must be one state, or numeric probabilities.") from None
        if start.shape not in ((size,), (1, size)):
            raise ModelError(
                f"`initial` has shape {start.shape}, but the chain has {size} states. "
                "Give one probability for each, or the label of one state."
            )
        return self._normalised(start.ravel())

    def _is_vector(self, initial: Any) -> bool:
        if isinstance(initial, tuple):
            return initial not in self and not any(isinstance(s, tuple) for s in self.labels)
        return isinstance(initial, list) or (isinstance(initial, np.ndarray) and initial.ndim > 0)

    def _normalised(self, start: NDArray[np.float64]) -> NDArray[np.float64]:
        for position in np.flatnonzero(~(start >= 0))[:1]:
            raise ModelError(
                f"The initial probability of state {self.labels[position]!r} is "
                f"{start[position]:g}. A probability lies between 0 and 1."
            )
        if abs(start.sum() - 1) > 1e-6:
            raise ModelError(f"The initial probabilities sum to {start.sum():.8g}, not to 1.")
        return start / start.sum()
