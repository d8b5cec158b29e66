"""Queues with Poisson arrivals and exponential service."""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..chains import CTMC, BirthDeath
from ..errors import ModelError, require_count, require_number
from . import common
from .delays import Delay
from .kendall import Kendall, parse, require_markovian
from .occupancy import Occupancy, spare_rate

if TYPE_CHECKING:
    import networkx as nx

MOST_DRAWN = 10_000


@dataclass(frozen=True)
class Queue:
    """The M/M/m/K/N queue in steady state, served in order of arrival.

    The number present X is a birth-death chain with rates ``λ_n = λ`` (``(N - n) λ`` with a
    population) and ``μ_n = min(n, m) μ``, so ``π_n ∝ λ_0 ⋯ λ_(n-1) / (μ_1 ⋯ μ_n)``.
    Times are those of admitted customers.

    Parameters
    ----------
    arrival_rate
        λ. With a population, the rate of each idle source.
    service_rate
        μ, the rate of one server.
    servers
        m, or `math.inf`.
    capacity
        K, the most customers present, counting those in service. None for no limit.
    population
        N, the number of sources. None for a Poisson stream.
    """

    arrival_rate: float
    service_rate: float
    servers: float = 1
    capacity: float | None = None
    population: float | None = None

    def __post_init__(self) -> None:
        servers, capacity = common.servers_and_capacity(self.servers, self.capacity)
        population = common.count_or_infinity("population", self.population)
        # Frozen, so that a cached measure can never describe other parameters.
        vars(self).update(
            arrival_rate=require_number("arrival_rate", self.arrival_rate, allow_zero=True),
            service_rate=require_number("service_rate", self.service_rate),
            servers=servers,
            capacity=None if capacity == math.inf else capacity,
            population=None if population == math.inf else population,
        )
        if not 1e-150 < self.service_rate < 1e150 or self.arrival_rate > 1e150:
            raise ModelError("Rates beyond 1e±150 are out of range. Use another unit of time.")
        if self._top == math.inf:
            remedy = "Add servers, serve faster, admit fewer arrivals or give a capacity."
            common.require_stable(self.load, remedy)

    @staticmethod
    def parse_kendall(notation: str) -> Kendall:
        """Split any Kendall notation into its six named fields, filling in the defaults."""
        return parse(notation)

    @classmethod
    def from_kendall(cls, notation: str, arrival_rate: float, service_rate: float) -> "Queue":
        """Build a queue from notation such as ``"M/M/2/5"`` or ``"M/M/1/inf/8/FIFO"``."""
        fields = parse(notation)
        require_markovian(fields)
        return cls(arrival_rate, service_rate, fields.servers, fields.capacity, fields.population)

    @property
    def kendall(self) -> str:
        """This queue in Kendall's notation."""
        limits = self.capacity or math.inf, self.population or math.inf
        return str(Kendall("M", "M", self.servers, *limits))

    @property
    def load(self) -> float:
        """ρ = λ / (m μ), the work offered to each server; with a population, N λ / (m μ)."""
        return self.arrival_rate * (self.population or 1) / (self.servers * self.service_rate)

    @property
    def mean_in_system(self) -> float:
        """E[X] = Σ n π_n."""
        return self._present.mean_busy() + self.mean_in_queue

    @property
    def mean_in_queue(self) -> float:
        """The mean number waiting, Σ max(n - m, 0) π_n."""
        return self._present.mean_queueing()

    @property
    def mean_system_time(self) -> float:
        """E[S] = E[W] + 1/μ."""
        return self.mean_waiting_time + 1 / self.service_rate

    @property
    def mean_waiting_time(self) -> float:
        """E[W]. Whoever finds n ≥ m present waits for n - m + 1 departures, at rate m μ."""
        departures = self._admitted.mean_queueing() + self.waiting_probability
        return departures / (self.servers * self.service_rate)

    @property
    def utilization(self) -> float:
        """The share of time that one server is busy, E[min(X, m)] / m."""
        return min(1.0, self.throughput / (self.servers * self.service_rate))

    @property
    def throughput(self) -> float:
        """The rate of departures μ E[min(X, m)], which is also the effective arrival rate."""
        if self._top == math.inf:
            return self.arrival_rate
        return self.service_rate * self._present.mean_busy()

    @property
    def waiting_probability(self) -> float:
        """P(W > 0): the share of admitted customers who find every server busy."""
        return self._admitted.at_least(self.servers)

    @property
    def blocking_probability(self) -> float:
        """The share of arrivals lost. It is π_K, except with a finite population."""
        return self._seen.at_least(self.capacity) if self.capacity else 0.0

    def summary(self) -> pd.Series:
        """All the measures, by name."""
        return common.summarise(self, self.kendall)

    def steady_state(self, up_to: int | None = None) -> pd.Series:
        """π_n for n = 0, ..., `up_to`.

        By default all states, or in an unbounded queue all but the last 1e-12 of probability.
        """
        return common.by_count(self._present.probabilities(self._counts(up_to)))

    def seen_by_arrivals(self, up_to: int | None = None) -> pd.Series:
        """The chance that an arrival, admitted or not, finds n present: ``λ_n π_n / Σ λ_k π_k``."""
        return common.by_count(self._seen.probabilities(self._counts(up_to)))

    def probability_at_least(self, n: int) -> float:
        """P(X ≥ n), which is ρ^n in M/M/1."""
        return self._present.at_least(require_count("n", n, least=0))

    @cached_property
    def waiting_time(self) -> Delay:
        """The distribution of W, with `cdf`, `sf`, `pdf`, `quantile` and `mean`."""
        found, waits = self._admitted, self.waiting_probability
        if not waits:
            return Delay(1.0, np.empty(0), np.empty(0), self.service_rate)
        servers = int(self.servers)
        no_wait = float(found.head[:servers].sum())
        if self._top == math.inf:
            # A geometric number of exponential stages is itself exponential.
            rate = spare_rate(self.arrival_rate, self.service_rate, servers)
            return Delay(no_wait, np.ones(1), np.array([waits]), rate)
        states = found.all_busy_states()
        weights = found.probabilities(states)
        stages = states[weights > 0] - servers + 1
        return Delay(no_wait, stages, weights[weights > 0], servers * self.service_rate)

    @cached_property
    def system_time(self) -> Delay:
        """The distribution of S = W + Z, with `cdf`, `sf`, `pdf`, `quantile` and `mean`."""
        return replace(self.waiting_time, service_rate=self.service_rate)

    def to_ctmc(self, up_to: int | None = None) -> CTMC:
        """The chain of the number present. An unbounded queue must be cut off at `up_to`."""
        if up_to is None and self._top == math.inf:
            raise ModelError(
                f"{self.kendall} has infinitely many states. Say where to cut it off, as in "
                "to_ctmc(up_to=100), or give the queue a capacity."
            )
        last = self._cut(self._top if up_to is None else up_to, common.MOST_STATES)
        return BirthDeath(
            lambda n: self.arrival_rate * (self.population - n if self.population else 1),
            lambda n: self.service_rate * min(n, self.servers),
        ).to_ctmc(last)

    def to_networkx(self, up_to: int | None = None) -> "nx.DiGraph":
        """The transition graph. By default a long chain shows only its first few states."""
        if up_to is None:
            up_to = int(self._top if self._top <= 12 else min(self.servers + 3, 8))
        last = self._cut(up_to, MOST_DRAWN)
        graph = self.to_ctmc(last).to_networkx()
        graph.graph["continues"] = [last] if last < self._top else []
        return graph

    @property
    def _top(self) -> float:
        return min(self.capacity or math.inf, self.population or math.inf)

    @cached_property
    def _present(self) -> Occupancy:
        return self._occupancy(fewer_places=0, fewer_sources=0)

    @cached_property
    def _seen(self) -> Occupancy:
        # The arrival theorem: an arrival sees the steady state of the queue without itself.
        return self._occupancy(fewer_places=0, fewer_sources=1)

    @cached_property
    def _admitted(self) -> Occupancy:
        return self._occupancy(fewer_places=1, fewer_sources=1)

    def _occupancy(self, fewer_places: int, fewer_sources: int) -> Occupancy:
        capacity = (self.capacity or math.inf) - fewer_places
        population = (self.population or math.inf) - fewer_sources
        return Occupancy(self.arrival_rate, self.service_rate, self.servers, capacity, population)

    def _counts(self, up_to: Any) -> np.ndarray:
        if up_to is not None or self._top < math.inf:
            return np.arange(common.last_state(self._top if up_to is None else up_to) + 1)
        present = self._present
        tail = math.log(1e-12) / present.log_load if present.tail_mass else 0
        counts = self._counts(len(present.head) + math.ceil(tail))
        return counts[
            : 1 + bisect_left(counts, True, key=lambda n: present.at_least(n + 1) < 1e-12)
        ]

    def _cut(self, up_to: Any, most: int) -> int:
        return common.last_state(min(require_count("up_to", up_to, least=0), self._top), most)
