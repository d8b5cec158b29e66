import itertools

import mpmath as mp
import numpy as np
import pytest

import markovq_helpers as mq


@mp.workdps(50)
@pytest.mark.parametrize(
    ("load", "servers"),
    [
        (2, 3),
        (1e-9, 4),
        (150, 160),
        (19_900, 20_000),
        (20_000 - 1e-8, 20_000),
        (30_000, 20_000),
        (1e15, 300),
        (3, 10**9),
    ],
)
def test_erlang_formulas_match_the_incomplete_gamma_function(load, servers):
    a = mp.mpf(load)
    lost = a**servers * mp.exp(-a) / mp.gammainc(servers + 1, a)
    assert mq.erlang_b(load, servers) == pytest.approx(float(lost), rel=1e-12, abs=0)
    if load < servers:
        waits = lost / (1 - a / servers * (1 - lost))
        assert mq.erlang_c(load, servers) == pytest.approx(float(waits), rel=1e-12, abs=0)


def test_erlang_edges_and_arrays():
    assert (mq.erlang_b(2, 0), mq.erlang_b(0, 3), mq.erlang_c(0, 3)) == (1, 0, 0)
    assert mq.erlang_b(1, np.arange(4)) == pytest.approx([1, 1 / 2, 1 / 5, 1 / 16])
    assert mq.erlang_c(np.int8(2), np.int8(3)) == pytest.approx(4 / 9)


@pytest.mark.parametrize("measure", ["mean_waiting_time", "waiting_probability", "utilization"])
@pytest.mark.parametrize("load", [0.001, 3, 47.5])
def test_fewest_servers_matches_counting_up(measure, load):
    stable = (mq.Queue(load, 1, m) for m in itertools.count(int(load) + 1))
    first = next(queue for queue in stable if getattr(queue, measure) <= 0.2)
    assert mq.fewest_servers(load, 1, **{measure: 0.2}) == first.servers


def test_fewest_servers_for_blocking_and_service_level():
    m = mq.fewest_servers(20_000, 1, blocking_probability=0.01)
    assert mq.erlang_b(20_000, m) <= 0.01 < mq.erlang_b(20_000, m - 1)
    m = mq.fewest_servers(50, 0.5, service_level=0.8, within=0.1)
    late = [mq.erlang_c(100, k) * np.exp(-(0.5 * k - 50) * 0.1) for k in (m, m - 1)]
    assert late[0] <= 0.2 < late[1]
    m = mq.fewest_servers(1, 1, blocking_probability=0.01, waiting_room=2, population=20)
    lost = [mq.Queue(1, 1, k, k + 2, 20).blocking_probability for k in (m, m - 1)]
    assert lost[0] <= 0.01 < lost[1]
    assert mq.fewest_servers(0.8, 0.1, utilization=0.8) == 10


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mq.erlang_c(3, 3), "unstable.*at least 4"),
        (lambda: mq.erlang_c(5, 3), "unstable"),
        (lambda: mq.erlang_c(1, 0), "servers"),
        (lambda: mq.erlang_b(-1, 2), "load"),
        (lambda: mq.erlang_b([1, 2], [1, 2, 3]), "shape"),
        (lambda: mq.fewest_servers(1, 1), "Give a target"),
        (lambda: mq.fewest_servers(1, 1, mean_system_time=1), "Service alone"),
        (lambda: mq.fewest_servers(1, 1, service_level=80, within=1), "0.8"),
        (lambda: mq.fewest_servers(1, 1, within=1), "together"),
        (lambda: mq.fewest_servers(1, 1, waiting_probability=0), "positive"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(mq.ModelError, match=message):
        call()
