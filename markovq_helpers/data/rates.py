"""Estimate rates, with intervals: of one stream of events, and of every transition of a chain."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..chains import CTMC, SamplePath
from ..chains.sample_path import numbered_states
from ..errors import ModelError, listing, require_count, require_number, require_share
from ..times import read_times


@dataclass(frozen=True, repr=False)
class RateEstimate:
    """`rate` is `count` / `time`, and (`low`, `high`) its interval at the given `confidence`."""

    rate: float
    low: float
    high: float
    confidence: float
    count: int
    time: float

    def __repr__(self) -> str:
        return (
            f"rate {self.rate:.4g}, {100 * self.confidence:g}% interval {self.low:.4g} to "
            f"{self.high:.4g} (count {self.count:,}, time {self.time:,.7g})"
        )


@dataclass(frozen=True, eq=False, repr=False)
class ChainEstimate:
    """A fitted `chain`, and a `table` of count, time, rate, low and high for each transition."""

    chain: CTMC
    table: pd.DataFrame
    confidence: float
    notes: tuple[str, ...]

    @property
    def Q(self) -> pd.DataFrame:
        """The estimated generator."""
        return self.chain.Q

    def __repr__(self) -> str:
        title = f"Transition rates, with {100 * self.confidence:g}% intervals"
        table = self.table.to_string(index=False, float_format="{:.5g}".format, max_rows=40)
        return "\n".join([title, table, *self.notes])


def _interval(count: Any, time: Any, confidence: float, *, time_is_fixed: bool) -> tuple[Any, Any]:
    from scipy.special import gammaincinv

    tail = (1 - confidence) / 2
    low = np.where(count > 0, gammaincinv(np.maximum(count, 1), tail), 0)
    return low / time, gammaincinv(count + time_is_fixed, 1 - tail) / time


def estimate_rate(
    durations: ArrayLike | None = None,
    *,
    count: int | None = None,
    time: float | None = None,
    confidence: float = 0.95,
) -> RateEstimate:
    """Estimate a rate as n / T, with its exact interval.

    With α = 1 − confidence, the interval starts at χ²(α/2; 2n) / 2T. It ends at
    χ²(1 − α/2; 2n) / 2T for n durations that sum to T, and at χ²(1 − α/2; 2n + 2) / 2T for a
    count n over a fixed time T, where it covers the rate at least as often as it claims.

    Parameters
    ----------
    durations
        Independent exponential times: services, or the gaps between arrivals.
    count, time
        In place of durations: how many events a Poisson process gave, and in how long.
    confidence
        The probability that the interval covers the rate.
    """
    confidence = require_share("confidence", confidence)
    if (durations is None) == (count is None) or (count is None) != (time is None):
        raise ModelError("Give either durations, or both count=… and time=….")
    if durations is not None:
        sample = read_times("durations", durations, least=1, measured=True)
        count, time = len(sample), float(sample.sum())
    count, time = require_count("count", count, least=0), require_number("The total time", time)
    low, high = _interval(count, time, confidence, time_is_fixed=durations is None)
    return RateEstimate(count / time, float(low), float(high), confidence, count, time)


def estimate_ctmc(path: SamplePath, *, confidence: float = 0.95) -> ChainEstimate:
    """Estimate a generator from one observed path, by maximum likelihood: q_ij = N_ij / T_i.

    N_ij counts the jumps from i to j, and T_i is the time spent in i, the unfinished last stay
    included. An event that leaves the state as it was is no jump. The intervals treat N_ij as a
    Poisson count over T_i, which is approximate since T_i is itself random.
    """
    if not isinstance(path, SamplePath):
        raise ModelError(
            "estimate_ctmc needs a path: build one with mq.SamplePath(times, states, end)."
        )
    confidence = require_share("confidence", confidence)
    known, positions = numbered_states(path)
    visited, codes = np.unique(positions, return_inverse=True)
    states = [known[k] for k in visited]
    time = np.bincount(codes, weights=path.durations)
    jumps = (codes[:-1] * len(states) + codes[1:])[codes[:-1] != codes[1:]]
    if not len(jumps):
        raise ModelError("The path never changes state, so it shows no rate. Observe for longer.")
    pairs, counts = np.unique(jumps, return_counts=True)
    sources, targets = np.divmod(pairs, len(states))
    for k in sources[time[sources] == 0][:1]:
        raise ModelError(
            f"The path leaves {states[k]!r} without ever spending time there, so the rate would "
            "be infinite. Record the times more finely."
        )
    table = pd.DataFrame({"from": [states[k] for k in sources], "to": [states[k] for k in targets]})
    table = table.assign(count=counts, time=time[sources], rate=counts / time[sources])
    table["low"], table["high"] = _interval(counts, time[sources], confidence, time_is_fixed=True)
    notes = []
    if unvisited := [known[k] for k in np.setdiff1d(range(len(known)), visited)]:
        notes.append(f"Never visited, so left out: {listing(unvisited)}.")
    if codes[-1] not in sources:
        notes.append(f"Never left, so absorbing in the estimate: {states[codes[-1]]!r}.")
    rates = {
        (states[i], states[j]): q for i, j, q in zip(sources, targets, table["rate"], strict=True)
    }
    return ChainEstimate(CTMC(rates, states), table, confidence, tuple(notes))
