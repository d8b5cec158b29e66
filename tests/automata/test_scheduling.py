import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import markovq_helpers as mq


def test_the_same_jobs_finish_at_different_times():
    assert list(mq.schedule([0, 1, 9], [4, 1, 2]).jobs["finish"]) == [4, 5, 11]
    slices, jobs = mq.schedule([0, 1, 9], [4, 1, 2], time_slice=1.5)
    assert list(slices["job"]) == [1, 2, 1, 1, 3, 3]
    assert list(slices["end"]) == [1.5, 2.5, 4, 5, 10.5, 11]
    assert list(jobs["waiting_time"]) == [1, 0.5, 0]
    assert list(jobs["system_time"]) == [5, 1.5, 2]


def tick_by_tick(arrivals, work, turn):
    """Finish times from a time-driven round robin in whole ticks."""
    left, line, finish, used = list(work), [], {}, 0
    for t in range(max(arrivals) + sum(work) + 1):
        line += [job for job, arrival in enumerate(arrivals) if arrival == t]
        if line and left[line[0]] == 0:
            finish[line.pop(0)], used = t, 0
        elif used == turn:
            line, used = [*line[1:], line[0]], 0
        if line:
            left[line[0]] -= 1
            used += 1
    return [finish[job] for job in range(len(work))]


@settings(max_examples=100, derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(st.integers(0, 30), st.integers(1, 12)), min_size=1, max_size=6),
    st.none() | st.integers(1, 5),
)
def test_schedules_in_tenths_match_a_simulation_in_whole_ticks(jobs, turn):
    arrivals, work = np.transpose(jobs)
    found = mq.schedule(arrivals / 10, work / 10, turn and turn / 10)
    assert_allclose(found.jobs["finish"] * 10, tick_by_tick(arrivals, work, turn))
    assert_allclose(found.slices.groupby("job")["length"].sum(), work / 10)
    assert (found.jobs["waiting_time"] >= 0).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0, 1], [1]), "2 arrivals and 1"),
        (([], []), "at least one job"),
        (([0, 1], [1, -1]), "Entry 2 of `work`"),
        (([0], [1], 0), "`time_slice`"),
        (([0], [1], 1e-9), "1,000,000 slices"),
    ],
)
def test_slips_are_named(arguments, message):
    with pytest.raises(mq.ModelError, match=message):
        mq.schedule(*arguments)
