"""Distributions at given times: by squaring for a small chain, by stepping for a large one."""

from collections.abc import Callable
from functools import cache
from math import comb, perm

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.special import gammaln, xlogy

from ..errors import ModelError
from .stationary import factorise

Array = NDArray[np.float64]

MAX_SQUARING_STATES = 1000
# Multiplications spent on one question before it is refused: some tens of seconds.
WORK_LIMIT = 1e10
SERIES_TERMS = 30


def uniformised(rates: sparse.csr_array, clock: float) -> sparse.csr_array:
    """P = I + Q / clock."""
    stay = (1 - rates.sum(axis=1) / clock).clip(min=0)
    return sparse.csr_array(rates / clock + sparse.diags_array(stay))


def after_times(rates: sparse.csr_array, starts: Array, times: Array) -> Array:
    """Rows of ``start @ expm(Q t)``, for one start and many times or the reverse."""
    clock = float(rates.sum(axis=1).max()) or 1.0
    if float(times.max(initial=0)) * clock > 1e300:
        raise ModelError("That time is too long to count in. For the limit, use steady_state().")
    one_step = uniformised(rates, clock)
    if rates.shape[0] > MAX_SQUARING_STATES:
        return _march(lambda p, dt: _advance(one_step, p, dt * clock), starts, times)
    ticks, fractions = np.divmod(times * clock, 1)
    step = one_step.toarray() if rates.shape[0] < 100 else one_step
    one_tick = _poisson_mixture(step, np.eye(rates.shape[0]), np.ones(1))
    return _by_squaring(one_tick, _poisson_mixture(step, starts, fractions), ticks)


def after_steps(one_step: sparse.csr_array, starts: Array, steps: Array) -> Array:
    """Rows of ``start @ P**n``, for one start and many step counts or the reverse."""
    if one_step.shape[0] > MAX_SQUARING_STATES:
        return _march(lambda p, n: _iterate(one_step, p, int(n)), starts, steps)
    return _by_squaring(one_step.toarray(), starts * np.ones((len(steps), 1)), steps)


def _poisson_mixture(one_step: Array | sparse.csr_array, starts: Array, means: Array) -> Array:
    """Uniformisation over at most one mean tick, where a short series is exact."""
    weights = np.exp(-means)[:, None]
    total = weights * starts
    for k in range(1, SERIES_TERMS):
        starts = starts @ one_step
        weights = weights * means[:, None] / k
        total += weights * starts
    return total


def _by_squaring(power: Array, rows: Array, counts: Array) -> Array:
    """Multiply each row by `power` its own number of times, one binary digit at a time."""
    counts = np.broadcast_to(counts, len(rows))
    while counts.any():
        counts, digits = counts // 2, counts % 2
        rows[digits == 1] = rows[digits == 1] @ power
        power = power @ power
        # Restoring the row sums stops rounding from doubling with each squaring.
        power /= power.sum(axis=1, keepdims=True)
        if len(power) > 100:
            power[power < 1e-150] = 0  # subnormal products are a hundred times slower
    return rows / rows.sum(axis=1, keepdims=True)


def _march(advance: Callable[[Array, float], Array], starts: Array, times: Array) -> Array:
    (current,), now = starts, 0
    rows = np.empty((len(times), len(current)))
    for k in times.argsort():
        current = advance(current, times[k] - now).clip(min=0)
        rows[k] = current = current / current.sum()
        now = times[k]
    return rows


def _iterate(one_step: sparse.csr_array, current: Array, steps: int) -> Array:
    forward = one_step.T.tocsr()
    affordable = int(WORK_LIMIT / (forward.nnz + 10_000))
    if steps > affordable:
        raise ModelError(
            f"A chain of this size is stepped one step at a time, at most {affordable:,} in one "
            "go. For the long run, use steady_state()."
        )
    for _ in range(steps):
        current = _flushed(forward @ current)
    return current


def _advance(one_step: sparse.csr_array, current: Array, ticks: float) -> Array:
    """Uniformisation where its `ticks` products are affordable, an implicit method otherwise."""
    if ticks * (one_step.nnz + 10_000) > WORK_LIMIT / 10:
        return _advance_implicitly(one_step, current, ticks)
    k = np.arange(int(ticks + 9 * np.sqrt(ticks)) + SERIES_TERMS)
    forward, total = one_step.T.tocsr(), np.zeros_like(current)
    for weight in np.exp(xlogy(k, ticks) - ticks - gammaln(k + 1)):
        if weight > 1e-30:
            total += weight * current
        current = _flushed(forward @ current)
    return total


def _flushed(values: NDArray) -> NDArray:
    """Round what is below 1e-116 to zero, as subnormal numbers are very slow."""
    values += 1e-100
    values -= 1e-100
    return values


def _advance_implicitly(one_step: sparse.csr_array, start: Array, ticks: float) -> Array:
    """Take equal Padé steps, and double their number until the result stops changing."""
    identity = sparse.eye_array(len(start))
    generator = (one_step - identity).T
    previous, pieces, work = None, 2, 0.0
    while work < WORK_LIMIT:
        solvers = [
            (2 * residue, factorise(generator * (ticks / pieces) - pole * identity))
            for pole, residue in _pade_fractions()
        ]
        current = start
        for _ in range(pieces):
            # The floor keeps the solves clear of subnormal numbers.
            padded = current + (1e-100 + 1e-100j)
            current = np.sum([(weight * lu.solve(padded)).real for weight, lu in solvers], axis=0)
            current /= current.sum()
        if previous is not None and np.abs(current - previous).sum() < 1e-8:
            return current
        work += (pieces + 30) * 10 * sum(lu.nnz for _, lu in solvers)
        previous, pieces = current, 2 * pieces
    raise ModelError(
        "This chain is too large to follow so far with these rates. "
        "Ask for an earlier time, or use steady_state() for the limit."
    )


@cache
def _pade_fractions() -> list[tuple[complex, complex]]:
    """Poles, one of each conjugate pair, and residues of the (5, 6) Padé approximant of exp.

    It tends to 0 at minus infinity, so fast modes die out as they should at any step size.
    """
    top = np.polynomial.Polynomial([comb(5, k) / perm(11, k) for k in range(6)])
    bottom = np.polynomial.Polynomial([(-1) ** k * comb(6, k) / perm(11, k) for k in range(7)])
    poles = [pole for pole in bottom.roots().astype(complex) if pole.imag > 0]
    return [(pole, top(pole) / bottom.deriv()(pole)) for pole in poles]
