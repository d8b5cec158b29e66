"""Two stations in series, where a full second station holds up the first."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from ..chains import CTMC
from ..chains.transitions import MAX_STATES
from ..errors import ModelError, require_count, require_number, unknown
from .common import require_size


def tandem(
    arrival_rate: float,
    service_rates: Sequence[float],
    capacities: Sequence[int],
    *,
    blocking: str = "after",
) -> CTMC:
    """Two single servers in series with finite buffers, as a CTMC on states ``(n1, n2)``.

    ``n1`` customers have yet to finish at station 1, and ``n2`` have finished there but not at
    station 2. An arrival that finds station 1 full is lost.

    Parameters
    ----------
    arrival_rate
        λ, the Poisson rate into station 1.
    service_rates
        (μ1, μ2).
    capacities
        (K1, K2), each counting the place at the server.
    blocking
        With ``"after"``, a customer who finishes at station 1 while station 2 is full stays on
        server 1 and blocks it. **The blocked states are those with n2 = K2 + 1.** The blocked
        customer still takes up a place at station 1, so there n1 ≤ K1 - 1.
        With ``"before"``, server 1 pauses whenever n2 = K2, and the states form a full grid.
    """
    arrival_rate = require_number("arrival_rate", arrival_rate, allow_zero=True)
    mu1, mu2 = (require_number("A service rate", r) for r in _pair("service_rates", service_rates))
    k1, k2 = (require_count("A capacity", k) for k in _pair("capacities", capacities))
    if blocking not in ("after", "before"):
        raise unknown("kind of blocking", blocking, ("after", "before"))
    width = k2 + 1 + (blocking == "after")
    # The grid in row order. Only its last cell, (K1, K2 + 1), can be impossible.
    size = (k1 + 1) * width - (blocking == "after")
    require_size("The number of states of the tandem", size, MAX_STATES)
    n1, n2 = np.divmod(np.arange(size), width)
    arrive = arrival_rate * (n1 + (n2 > k2) < k1)
    move_on = mu1 * ((n1 > 0) & (n2 < width - 1))
    leave = mu2 * (n2 > 0)
    bands = {
        width: arrive[:-width],
        1 - width: move_on[width - 1 :],
        0: -(arrive + move_on + leave),
    }
    # Added apart, since in a grid of width 2 moving on and leaving share a diagonal.
    generator = sparse.diags_array(list(bands.values()), offsets=list(bands), format="csr")
    generator += sparse.diags_array(leave[1:], offsets=-1, format="csr")
    return CTMC(generator, states=list(zip(n1.tolist(), n2.tolist(), strict=True)))


def _pair(name: str, given: Any) -> list[Any]:
    values = list(given) if np.iterable(given) else []
    if len(values) != 2:
        raise ModelError(f"{name} must be a pair, one for each station, not {given!r}.")
    return values
