"""How many servers a demand needs."""

import math
from bisect import bisect_left

from ..errors import ModelError, require_number, require_share
from .common import ROUNDING, SHARES, count_or_infinity
from .markovian import Queue

# A target that is met exactly, such as a utilisation of 8/10, must not fail by rounding.
SLACK = 1 + 1e-12


def fewest_servers(
    arrival_rate: float,
    service_rate: float,
    *,
    mean_waiting_time: float | None = None,
    mean_system_time: float | None = None,
    waiting_probability: float | None = None,
    blocking_probability: float | None = None,
    utilization: float | None = None,
    service_level: float | None = None,
    within: float | None = None,
    waiting_room: float | None = None,
    population: int | None = None,
) -> int:
    """The least m for which a `Queue` meets every target given.

    Parameters
    ----------
    arrival_rate, service_rate, population
        As for `Queue`.
    mean_waiting_time, mean_system_time, waiting_probability, blocking_probability, utilization
        The most that each of these measures may be.
    service_level, within
        Together they ask for ``P(W ≤ within) ≥ service_level``.
    waiting_room
        The number of waiting places, so that the capacity is m + `waiting_room`. By default
        there are none if `blocking_probability` is a target, and there is no limit otherwise.
    """
    offered = Queue(arrival_rate, service_rate, math.inf, population=population)
    given = {
        "mean_waiting_time": mean_waiting_time,
        "mean_system_time": mean_system_time,
        "waiting_probability": waiting_probability,
        "blocking_probability": blocking_probability,
        "utilization": utilization,
    }
    limits = {name: _target(name, value) for name, value in given.items() if value is not None}
    promise = _promise(service_level, within)
    _require_reachable(limits, promise, 1 / offered.service_rate)
    if waiting_room is None and blocking_probability is not None:
        waiting_room = 0
    room = count_or_infinity("waiting_room", waiting_room, least=0)
    erlangs = offered.arrival_rate / offered.service_rate
    unbounded = room == math.inf and offered.population is None

    def enough(servers: int) -> bool:
        if unbounded and erlangs / servers >= 1 - 2 * ROUNDING:
            return False
        queue = Queue(arrival_rate, service_rate, servers, servers + room, population)
        if promise and queue.waiting_time.sf(promise[1]) > (1 - promise[0]) * SLACK:
            return False
        return all(getattr(queue, name) <= most * SLACK for name, most in limits.items())

    plenty = 1
    while not enough(plenty):
        plenty *= 2
    return bisect_left(range(plenty), True, lo=plenty // 2 + 1, key=enough) if plenty > 1 else 1


def _target(name: str, value: float) -> float:
    most = require_number(name, value)
    if name in SHARES and most > 1:
        raise ModelError(f"{name} is a share from 0 to 1, not {most:g}: write 5% as 0.05.")
    return most


def _promise(service_level: float | None, within: float | None) -> tuple[float, float] | None:
    if service_level is None and within is None:
        return None
    if service_level is None or within is None:
        raise ModelError(
            "Give service_level and within together: what share waits at most how long."
        )
    share = require_share("service_level", service_level, usual=0.8)
    return share, require_number("within", within, allow_zero=True)


def _require_reachable(limits: dict[str, float], promise: object, mean_service: float) -> None:
    if not limits and not promise:
        raise ModelError(
            "Give a target, such as mean_waiting_time=2, blocking_probability=0.01, or "
            "service_level=0.8 with within=20."
        )
    if limits.get("mean_system_time", math.inf) <= mean_service:
        raise ModelError(
            f"Service alone takes {mean_service:g} on average, so mean_system_time must be more "
            "than that, however many servers there are. Relax the target or serve faster."
        )
    if limits.get("utilization", 1) < 1e-9:
        raise ModelError("A utilization below 1e-9 is out of range. Give a larger target.")
