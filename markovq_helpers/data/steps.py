"""Estimate the one-step probabilities of a chain from a sequence of its states."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from itertools import pairwise
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..chains import DTMC, SamplePath
from ..errors import ModelError, require_share


@dataclass(frozen=True, eq=False, repr=False)
class StepEstimate:
    """A `table` of count, visits, probability, low and high for each step that was seen."""

    table: pd.DataFrame
    states: tuple[Any, ...]
    confidence: float
    notes: tuple[str, ...]

    @property
    def P(self) -> pd.DataFrame:
        """The estimated one-step matrix, with NaN in the row of a state that was never left."""
        labels = pd.Index(self.states, tupleize_cols=False)
        position = {state: k for k, state in enumerate(self.states)}
        rows, columns = ([position[state] for state in self.table[end]] for end in ("from", "to"))
        matrix = np.full((len(labels), len(labels)), np.nan)
        matrix[rows] = 0
        matrix[rows, columns] = self.table["probability"]
        return pd.DataFrame(matrix, labels, labels)

    @property
    def chain(self) -> DTMC:
        """The fitted chain, which needs a step out of every state."""
        if self.notes:
            raise ModelError(" ".join(self.notes))
        steps = zip(self.table["from"], self.table["to"], strict=True)
        return DTMC(dict(zip(steps, self.table["probability"], strict=True)), list(self.states))

    def __repr__(self) -> str:
        title = f"One-step probabilities, with {100 * self.confidence:g}% intervals"
        table = self.table.to_string(index=False, float_format="{:.4g}".format, max_rows=40)
        return "\n".join([title, table, *self.notes])


def estimate_dtmc(sequence: Any, *, confidence: float = 0.95) -> StepEstimate:
    """Estimate P from one observed sequence, by maximum likelihood: p_ij = N_ij / N_i.

    N_ij counts the steps from i to j, staying put included, and N_i all the steps from i. The
    intervals treat N_ij as binomial (Clopper and Pearson), which is approximate since N_i is
    itself random. A state seen only at the very end has no estimate: its row of `P` is NaN.

    Parameters
    ----------
    sequence
        The states in order: a list, array, Series or the path of a DTMC. A string is split at
        its spaces or commas, or else into letters, as in ``"DDWDW"``.
    confidence
        The probability that an interval covers its entry.
    """
    from scipy.special import betaincinv

    confidence = require_share("confidence", confidence)
    seen = _read_states(sequence)
    states = list(dict.fromkeys(seen))
    if all(isinstance(state, Real) for state in states):
        states.sort()
    position = {state: k for k, state in enumerate(states)}
    steps, visits = Counter(pairwise(seen)), Counter(seen[:-1])
    ordered = sorted(steps, key=lambda step: (position[step[0]], position[step[1]]))
    rows = [(i, j, steps[i, j], visits[i]) for i, j in ordered]
    table = pd.DataFrame(rows, columns=["from", "to", "count", "visits"])
    count, others, tail = table["count"], table["visits"] - table["count"], (1 - confidence) / 2
    table["probability"] = count / table["visits"]
    table["low"] = betaincinv(count, others + 1, tail)
    table["high"] = np.where(others > 0, betaincinv(count + 1, others.clip(lower=1), 1 - tail), 1)
    notes = []
    if seen[-1] not in visits:
        unseen_tail = next((k for k in range(1, len(seen)) if visits[seen[-1 - k]] > 1), None)
        remedy = f", or leave the end out with sequence[:-{unseen_tail}]" if unseen_tail else ""
        notes.append(
            f"The state {seen[-1]!r} is never left, so its row of P is unknown. "
            f"Observe for longer{remedy}."
        )
    return StepEstimate(table, tuple(states), confidence, tuple(notes))


def _read_states(sequence: Any) -> list[Any]:
    if isinstance(sequence, SamplePath):
        if (np.diff(sequence.times) != 1).any():
            raise ModelError("This path does not move in whole steps. Use mq.estimate_ctmc(path).")
        sequence = sequence.states
    if isinstance(sequence, str):
        words = re.findall(r"[^\s,;]+", sequence)
        sequence = list(words[0]) if len(words) == 1 else words
    if not isinstance(sequence, Iterable) or isinstance(sequence, Mapping | Set | pd.DataFrame):
        raise ModelError("Give the states in order, as a list, a string or one column of a table.")
    seen = [state.item() if isinstance(state, np.generic) else state for state in sequence]
    for k, state in enumerate(seen, 1):
        if isinstance(state, list | dict | set | np.ndarray) or pd.isna(state):
            raise ModelError(
                f"Entry {k} of the sequence is {state!r}, which is no state. Give one unbroken "
                "run of states: to drop a missing one would invent a step across it."
            )
    if len(seen) < 2:
        raise ModelError("A step needs at least two states in the sequence. Observe for longer.")
    return seen
