"""The usual measures of a simulated run, or of a model with several stations or classes."""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

import pandas as pd

from .common import MEASURES

COLUMNS = MEASURES[:6]
T = TypeVar("T")


class Measures(ABC, Generic[T]):
    """The six measures as attributes, for a model that works them all out in one place."""

    @abstractmethod
    def _measure(self, measure: str) -> T: ...

    @property
    def mean_in_system(self) -> T:
        """The mean number present, λ E[S]."""
        return self._measure("mean_in_system")

    @property
    def mean_in_queue(self) -> T:
        """The mean number present and not in service, λ E[W]."""
        return self._measure("mean_in_queue")

    @property
    def mean_system_time(self) -> T:
        """E[S] = E[W] + E[Z]."""
        return self._measure("mean_system_time")

    @property
    def mean_waiting_time(self) -> T:
        """E[W], the mean time present and not in service."""
        return self._measure("mean_waiting_time")

    @property
    def utilization(self) -> T:
        """λ E[Z] / m, the share of one server's time that is taken."""
        return self._measure("utilization")

    @property
    def throughput(self) -> T:
        """λ, the departures per unit of time, repeat visits included."""
        return self._measure("throughput")


class MeasuresByLabel(Measures[pd.Series]):
    """Each measure is a Series by station or class. In a network, times are per visit."""

    @abstractmethod
    def summary(self) -> pd.DataFrame:
        """A row for each station or class, with the `COLUMNS`."""

    def _measure(self, measure: str) -> pd.Series:
        return self.summary()[measure]
