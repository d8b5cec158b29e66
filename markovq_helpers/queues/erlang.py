"""Erlang's loss and delay formulas."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ModelError, require_count, require_number
from .common import require_size, require_stable

MOST_BUSY_SERVERS = 10**10


def erlang_b(load: ArrayLike, servers: ArrayLike) -> Any:
    """The share of arrivals lost by m servers with no waiting room (M/G/m/m).

    Uses the recurrence ``B(0) = 1``, ``B(m) = a B(m-1) / (m + a B(m-1))``.

    Parameters
    ----------
    load
        The offered load a = λ/μ in erlangs, over all servers together.
    servers
        The number of servers m. Arrays in either place broadcast, and give an array.
    """
    return _elementwise(_loss, load, servers, least=0)


def erlang_c(load: ArrayLike, servers: ArrayLike) -> Any:
    """The share of arrivals that must wait in M/M/m: ``C = m B / (m - a + a B)``.

    Parameters
    ----------
    load
        The offered load a = λ/μ in erlangs. A load of m or more is refused as unstable.
    servers
        The number of servers m. Arrays in either place broadcast, and give an array.
    """
    return _elementwise(_delay, load, servers, least=1)


def _elementwise(formula: Callable[..., float], load: Any, servers: Any, least: int) -> Any:
    try:
        pairs = np.broadcast(np.asarray(load, dtype=object), np.asarray(servers, dtype=object))
    except ValueError:
        raise ModelError("Arrays of loads and of servers must have matching shapes.") from None
    values = [
        formula(
            require_number("load", a, allow_zero=True), require_count("servers", m, least=least)
        )
        for a, m in pairs
    ]
    return np.reshape(values, pairs.shape) if pairs.shape else values[0]


def _loss(load: float, servers: int) -> float:
    busy = int(min(load, servers))
    require_size("The number of busy servers", busy, MOST_BUSY_SERVERS)
    # The recurrence forgets its start like exp(-steps² / 2 busy), so the early steps can go.
    first = max(0, busy - 10 * math.isqrt(busy) - 50)
    lost = 1.0
    for m in range(first + 1, servers + 1):
        lost = load * lost / (m + load * lost)
        if lost < 1e-310:
            return 0.0
    return lost


def _delay(load: float, servers: int) -> float:
    remedy = f"An offered load of {load:g} needs at least {math.floor(load + 1e-9) + 1} servers."
    require_stable(load / servers, remedy)
    lost = _loss(load, servers)
    return min(1.0, servers * lost / (servers - load + load * lost))
