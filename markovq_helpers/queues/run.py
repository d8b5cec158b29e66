"""The result of simulating a queue, and the measures taken from it."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..chains.sample_path import SamplePath
from ..distributions import Distribution
from ..errors import ModelError, require_count, require_share, unknown, warn
from ..times import Floats
from . import common
from .common import MEASURES, SHARES
from .intervals import Interval, ratio_interval
from .measures import Measures
from .run_length import chance_events, too_rare, too_short

BATCHES = 10
SMALLEST_BATCH = 5
WAITING_PART = {"mean_system_time": "mean_waiting_time", "mean_in_system": "mean_in_queue"}


@dataclass(frozen=True, eq=False, repr=False)
class QueueRun(Measures[float]):
    """One run of `simulate_queue`.

    `customers` and `path` hold the whole run. Everything else leaves out the warm-up, and the
    measures mean what they do on `Queue`: numbers and rates are averages over the `window`,
    and times are means over admitted customers.
    """

    _arrivals: Floats
    _waits: Floats  # infinite for a lost customer
    _services: Floats
    servers: float
    capacity: float
    warmup: int
    _interarrival_law: Distribution | None  # None for a replayed array
    _service_law: Distribution | None
    _tied_times: tuple[Floats, Floats] | None  # starts and departures, where ties were settled

    @cached_property
    def customers(self) -> pd.DataFrame:
        """The `arrival`, `start` and `departure` of each admitted customer, by arrival number."""
        index = pd.RangeIndex(len(self._arrivals), name="customer")
        columns = dict(zip(("arrival", "start", "departure"), self._times, strict=True))
        return pd.DataFrame(columns, index=index if self._admitted.all() else index[self._admitted])

    @property
    def lost(self) -> int:
        """How many arrivals after the warm-up found the system full."""
        return int(np.count_nonzero(~self._admitted[self.warmup :]))

    @cached_property
    def path(self) -> SamplePath:
        """The number present X(t), from time 0 until the system empties for good."""
        arrival, _, departure = self._times
        times = np.concatenate([[0.0], arrival, np.sort(departure)])
        steps = np.repeat([0, 1, -1], [1, len(arrival), len(arrival)])
        order = np.argsort(times, kind="stable")
        times, counts = times[order], np.cumsum(steps[order])
        settled = np.append(times[1:] > times[:-1], True)
        return SamplePath(times[settled], counts[settled], self._finish)

    @property
    def window(self) -> tuple[float, float]:
        """The stretch over which time averages are taken.

        It starts at 0, or at the last arrival of the warm-up. It ends at the last arrival, so
        that emptying the system biases nothing, but replayed arrivals are followed to the end.
        """
        start = self._arrivals[self.warmup - 1] if self.warmup else 0.0
        return float(start), float(self._arrivals[-1] if self._interarrival_law else self._finish)

    @property
    def waiting_probability(self) -> float:
        """The share of admitted customers who waited."""
        return self._measure("waiting_probability")

    @property
    def blocking_probability(self) -> float:
        """The share of arrivals that were lost."""
        return self._measure("blocking_probability")

    def summary(self) -> pd.Series:
        """All the measures, by name."""
        return common.summarise(self, "simulated")

    def interval(
        self, measure: str = "mean_waiting_time", level: float = 0.95, batches: int = BATCHES
    ) -> Interval:
        """A confidence interval ``(low, high)`` for the long-run value of a measure.

        Neighbouring customers are correlated, so the run is cut into `batches` long stretches,
        and the spread is taken between those. Each must span many busy periods, and a
        run that is too short for that gets a warning with the length that would do.
        """
        if measure not in MEASURES:
            raise unknown("measure", measure, MEASURES)
        return self._intervals([measure], level, batches)[0]

    def intervals(self, level: float = 0.95, batches: int = BATCHES) -> pd.DataFrame:
        """The `estimate`, `low` and `high` of every measure."""
        table = pd.DataFrame(self._intervals(list(MEASURES), level, batches), index=MEASURES)
        table.insert(0, "estimate", self.summary())
        return table

    def time_fractions(self, up_to: int | None = None) -> pd.Series:
        """The share of the `window` with n present, for n = 0, ..., `up_to`."""
        start, end = self._time_edges(1)
        stays = np.diff(np.clip(np.append(self.path.times, end), start, end))
        return _shares(np.asarray(self.path.states)[stays > 0], stays[stays > 0], up_to)

    def seen_by_arrivals(self, up_to: int | None = None) -> pd.Series:
        """The share of arrivals, admitted or not, that found n present."""
        arrival, _, departure = self._times
        # Whoever leaves at the instant of arriving is seen by nobody.
        staying = self._admitted.copy()
        staying[self._admitted] = departure > arrival
        gone = np.sort(departure[departure > arrival]).searchsorted(self._arrivals, side="right")
        return _shares((np.cumsum(staying) - staying - gone)[self.warmup :], None, up_to)

    @cached_property
    def _admitted(self) -> NDArray[np.bool_]:
        return self._waits < math.inf

    @cached_property
    def _times(self) -> tuple[Floats, Floats, Floats]:
        rows = slice(None) if self._admitted.all() else self._admitted
        arrival = self._arrivals[rows]
        if self._tied_times:
            return arrival, self._tied_times[0][rows], self._tied_times[1][rows]
        # Rounding must not let a customer start, or leave a single server, before the one ahead.
        start = np.fmax.accumulate(arrival + self._waits[rows])
        departure = start + self._services[rows]
        return arrival, start, np.fmax.accumulate(departure) if self.servers == 1 else departure

    @cached_property
    def _cleared(self) -> Floats:
        """When each admitted customer, and all before, have left."""
        return np.fmax.accumulate(self._times[2])

    @property
    def _finish(self) -> float:
        return float(max(self._cleared[-1], self._arrivals[-1]))

    def _measure(self, measure: str) -> float:
        totals, sizes = self._batches(measure, 1)
        return float(min(totals[0] / sizes[0], 1.0 if measure in SHARES else math.inf))

    def _batches(self, measure: str, batches: int) -> tuple[Floats, Floats]:
        """Every measure is a ratio: its numerator and denominator in each batch."""
        if measure in ("mean_in_system", "mean_in_queue", "utilization", "throughput"):
            edges = self._time_edges(batches)
            totals = [self._time_total(measure, *span) for span in pairwise(edges)]
            return np.array(totals), np.diff(edges)
        spans = pairwise(self._customer_edges(batches))
        totals, sizes = np.array([self._customer_total(measure, slice(*s)) for s in spans]).T
        if not sizes.any():
            raise ModelError("Nobody was admitted after the warm-up. Simulate more customers.")
        return np.asarray(totals), sizes

    def _customer_edges(self, batches: int) -> NDArray[np.int_]:
        return self.warmup + np.arange(batches + 1) * (len(self._arrivals) - self.warmup) // batches

    def _time_edges(self, batches: int) -> Floats:
        start, end = self.window
        if start == end:
            raise ModelError("This run lasts no time, so it has no time averages. Make it longer.")
        return np.linspace(start, end, batches + 1)

    def _customer_total(self, measure: str, rows: slice) -> tuple[float, float]:
        admitted, waits = self._admitted[rows], self._waits[rows]
        count = float(np.count_nonzero(admitted))
        if measure == "blocking_probability":
            return len(waits) - count, len(waits)
        kept = slice(None) if count == len(waits) else admitted
        if measure == "waiting_probability":
            return float(np.count_nonzero(waits[kept])), count
        service = self._services[rows][kept].sum() if measure == "mean_system_time" else 0.0
        return waits[kept].sum() + service, count

    def _time_total(self, measure: str, low: float, high: float) -> float:
        rows = slice(self._cleared.searchsorted(low), self._times[0].searchsorted(high, "right"))
        arrival, start, departure = (column[rows] for column in self._times)
        if measure == "throughput":
            return float(np.count_nonzero(((departure > low) | (low == 0)) & (departure <= high)))
        enter = start if measure == "utilization" else arrival
        leave = start if measure == "mean_in_queue" else departure
        area = (leave.clip(low, high) - enter.clip(low, high)).sum()
        return area / self.servers if measure == "utilization" else area

    def _intervals(self, measures: list[str], level: float, batches: int) -> list[Interval]:
        level = require_share("level", level)
        batches = require_count("batches", batches, least=2)
        if len(self._arrivals) - self.warmup < batches * SMALLEST_BATCH:
            raise ModelError(
                f"An interval from {batches} batches needs at least {batches * SMALLEST_BATCH} "
                "customers after the warm-up, and is reliable only with thousands. Simulate more."
            )
        self._require_steady_state()
        if doubt := self._doubt(measures, batches):
            warn(doubt)
        return [self._interval(measure, level, batches) for measure in measures]

    def _interval(self, measure: str, level: float, batches: int) -> Interval:
        low, high = ratio_interval(
            *self._batches(measure, batches), level, is_share=measure in SHARES
        )
        part = WAITING_PART.get(measure)
        if part and self._batches(part, batches)[0].all():
            # Adding the service hides the skew of the wait, so lean upwards as far as it does.
            lean = sum(self._interval(part, level, batches)) - 2 * self._measure(part)
            high = max(high, 2 * self._measure(measure) - low + lean)
        return Interval(low, high)

    def _doubt(self, measures: list[str], batches: int) -> str | None:
        count, room = len(self._arrivals) - self.warmup, (self.servers, self.capacity)
        gaps = self._interarrival_law or np.diff(self._arrivals)
        service = self._service_law or self._services
        doubt = too_short(count, max(batches, BATCHES), gaps, service, *room)
        for name in chance_events(self._interarrival_law, self._service_law, *room):
            if name in measures:
                doubt = doubt or too_rare(count, name, self._batches(name, batches)[0])
        return doubt

    def _require_steady_state(self) -> None:
        gaps, service = self._interarrival_law, self._service_law
        if not gaps or not service or self.capacity < math.inf or self.servers == math.inf:
            return
        supply = self.servers * gaps.moments[0]
        load = service.moments[0] / supply if supply else math.inf
        # With nothing random, a load of exactly 1 builds up no queue.
        rounding = -common.ROUNDING if gaps.constant and service.constant else common.ROUNDING
        remedy = "The run is valid, but there is no long-run value for an interval to cover."
        common.require_stable(load, remedy, rounding=rounding)

    def __repr__(self) -> str:
        return f"<QueueRun: {len(self._arrivals)} arrivals, {self.lost} lost>"


def _shares(counts: np.ndarray, weights: Floats | None, up_to: int | None) -> pd.Series:
    last = counts.max() if up_to is None else common.last_state(up_to)
    totals = np.bincount(counts, weights, minlength=last + 1)
    return common.by_count(totals[: last + 1] / totals.sum())
