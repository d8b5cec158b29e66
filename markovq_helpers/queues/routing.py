"""The routing matrix of an open network, and the flows that it produces."""

import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import ModelError, listing
from .common import ROUNDING, Floats


def read_routing(given: Any, stations: Sequence[Hashable]) -> Floats:
    size = len(stations)
    try:
        routing = np.array(given, dtype=float)
    except (TypeError, ValueError):
        routing = np.empty(0)
    if routing.shape != (size, size):
        raise ModelError(
            f"routing must be a {size} × {size} matrix of probabilities, with a row (from) and a "
            "column (to) for each station. Leaving the network has no column."
        )
    for i, j in np.argwhere(~((routing >= 0) & (routing <= 1 + 1e-9)))[:1]:
        raise ModelError(
            f"The routing probability from station {stations[i]!r} to {stations[j]!r} is "
            f"{routing[i, j]:g}. It must lie between 0 and 1, and cannot be negative or NaN."
        )
    for i in np.flatnonzero(routing.sum(axis=1) > 1 + 1e-9)[:1]:
        columns_fit = (routing.sum(axis=0) <= 1 + 1e-9).all()
        raise ModelError(
            f"The routing row of station {stations[i]!r} sums to {routing[i].sum():.10g}, more "
            "than 1. Rows are 'from', and what a row lacks of 1 is the chance of leaving."
            + (" The columns would do, so perhaps transpose it." if columns_fit else "")
        )
    return routing


def exit_probabilities(routing: Floats) -> Floats:
    """What each row lacks of 1. A row that misses by rounding alone lets nobody out."""
    exits = np.array([math.fsum([1.0, *(-row).tolist()]) for row in routing])
    return np.where(exits > ROUNDING, exits, 0.0)


def solve_flows(arrivals: Floats, routing: Floats, stations: Sequence[Hashable]) -> Floats:
    """Solve λ = γ + λ R, provided that every customer leaves in the end."""
    exits = exit_probabilities(routing)
    used = _reachable(arrivals > 0, routing > 0) if arrivals.any() else np.ones(len(exits), bool)
    trapped = used & ~_reachable(exits > 0, routing.T > 0)
    if trapped.any():
        names = listing(stations[i] for i in np.flatnonzero(trapped).tolist())
        raise ModelError(
            f"Customers can never leave the network from station {names}, so it is closed there "
            "and any arrivals make it unstable. Give an open network an exit: a routing row that "
            "sums to less than 1."
        )
    flows = np.zeros(len(arrivals))
    flows[used] = _eliminate(arrivals[used], routing[np.ix_(used, used)], exits[used])
    return flows


def _reachable(start: NDArray[np.bool_], links: NDArray[np.bool_]) -> NDArray[np.bool_]:
    found, frontier = start.copy(), start
    while frontier.any():
        frontier = links[frontier].any(axis=0) & ~found
        found |= frontier
    return found


def _eliminate(arrivals: Floats, routing: Floats, exits: Floats) -> Floats:
    """Bypass the stations one by one. Nothing is subtracted, so heavy feedback costs no digits."""
    size = len(arrivals)
    moving_on, flows = np.empty(size), np.empty(size)
    for k in reversed(range(size)):
        moving_on[k] = routing[k, :k].sum() + exits[k]
        onward = routing[k, :k] / moving_on[k]
        arrivals[:k] += arrivals[k] * onward
        exits[:k] += routing[:k, k] * exits[k] / moving_on[k]
        routing[:k, :k] += np.outer(routing[:k, k], onward)
    for k in range(size):
        flows[k] = (arrivals[k] + flows[:k] @ routing[:k, k]) / moving_on[k]
    return flows
