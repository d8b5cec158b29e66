import itertools
import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import markovq_helpers as mq
from tests.automata.models import always, cutter, queue

CLOCKS = {
    "arrive": [1, 2, 0.5, 6, 3, 9],
    "finish": [4, 1.5, 2.5, 2],
    "fail": [3, 5, 1],
    "repair": [2, 4],
}
OFF = None
# Worked out from a calendar of due times: arrivals fall at 1, 3, 3.5, 9.5 and 12.5, and the
# first job is due at 5 but the cutter fails at 4. Rows: e_k, t_k, x_k, residuals, scores.
OPENING = [
    ("", 0, (0, "up"), [1, OFF, OFF, OFF], [1, 0, 0, 0]),
    ("arrive", 1, (1, "up"), [2, 4, 3, OFF], [2, 1, 1, 0]),
    ("arrive", 3, (2, "up"), [0.5, 2, 1, OFF], [3, 1, 1, 0]),
    ("arrive", 3.5, (2, "up"), [6, 1.5, 0.5, OFF], [4, 1, 1, 0]),
]
DROPPED = [
    ("fail", 4, (2, "down"), [5.5, OFF, OFF, 2], [4, 1, 1, 1]),
    ("repair", 6, (2, "up"), [3.5, 1.5, 5, OFF], [4, 2, 2, 1]),
    ("finish", 7.5, (1, "up"), [2, 2.5, 3.5, OFF], [4, 3, 2, 1]),
    ("arrive", 9.5, (2, "up"), [3, 0.5, 1.5, OFF], [5, 3, 2, 1]),
    ("finish", 10, (1, "up"), [2.5, 2, 1, OFF], [5, 4, 2, 1]),
    ("fail", 11, (1, "down"), [1.5, OFF, OFF, 4], [5, 4, 2, 2]),
]
KEPT = [
    ("fail", 4, (2, "down"), [5.5, 1, OFF, 2], [4, 1, 1, 1]),
    ("repair", 6, (2, "up"), [3.5, 1, 5, OFF], [4, 1, 2, 1]),
    ("finish", 7, (1, "up"), [2.5, 1.5, 4, OFF], [4, 2, 2, 1]),
    ("finish", 8.5, (0, "up"), [1, OFF, OFF, OFF], [4, 2, 2, 1]),
    ("arrive", 9.5, (1, "up"), [3, 2.5, 1, OFF], [5, 3, 3, 1]),
    ("fail", 10.5, (1, "down"), [2, 1.5, OFF, 4], [5, 3, 3, 2]),
]


@pytest.mark.parametrize(("keep", "rest"), [([], DROPPED), (["finish"], KEPT)])
def test_the_cutter_follows_the_worked_trace_step_for_step(keep, rest):
    trace = mq.TimedAutomaton(cutter(), CLOCKS, keep).run(steps=9)
    assert trace.steps == 9
    for k, (event, time, state, residuals, scores) in enumerate(OPENING + rest):
        assert list(trace.table.loc[k, ["e_k", "t_k", "x_k"]]) == [event, time, state]
        assert [OFF if y is pd.NA else y for y in trace.residuals.loc[k]] == residuals
        assert list(trace.scores.loc[k]) == scores


def exact_calendar(table, tenths, keep, steps):
    """The same run from absolute due times in exact arithmetic, with no residuals counted down."""
    supply = {e: itertools.cycle(Fraction(n, 10) for n in ns) for e, ns in tenths.items()}
    state, now, due, saved, log = 0, Fraction(0), {}, {}, []
    for _ in range(steps):
        for e in tenths:
            if (state, e) in table and e not in due:
                due[e] = now + (saved.pop(e) if e in saved else next(supply[e]))
            elif (state, e) not in table and e in due:
                left = due.pop(e) - now
                saved |= {e: left} if e in keep else {}
        if not due:
            break
        event = min((e for e in tenths if e in due), key=due.get)
        now, state = due.pop(event), table[state, event]
        log.append((event, float(now), state))
    return log


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.lists(st.integers(-1, 3), min_size=9, max_size=9),
    st.lists(st.lists(st.integers(0, 9), min_size=1, max_size=4), min_size=3, max_size=3),
    st.sets(st.sampled_from("abc")),
)
def test_decimal_lifetimes_full_of_ties_match_exact_arithmetic(targets, lifetimes, keep):
    pairs = zip(itertools.product(range(3), "abc"), targets, strict=True)
    table = {(0, e): 1 for e in "abc"} | {key: x for key, x in pairs if x >= 0}
    tenths = dict(zip("cab", lifetimes, strict=True))
    clocks = {e: itertools.cycle([n / 10 for n in ns]) for e, ns in tenths.items()}
    found = mq.TimedAutomaton(mq.Automaton(table, 0), clocks, keep).run(60).table.iloc[1:]
    events, times, states = zip(*exact_calendar(table, tenths, keep, 60), strict=True)
    assert (tuple(found["e_k"]), tuple(found["x_k"])) == (events, states)
    assert list(found["t_k"]) == pytest.approx(times)


@pytest.mark.parametrize("order", ["ab", "ba"])
@pytest.mark.parametrize("unit", [1e-12, 1, 1e12])
def test_the_first_listed_clock_wins_a_tie_whatever_the_rounding(order, unit):
    lifetimes = {"a": np.array([0.1, 0.2, 9]) * unit, "b": np.array([0.3, 9]) * unit}
    table = mq.TimedAutomaton(always("a", "b"), {e: lifetimes[e] for e in order}).run(3).table
    assert "".join(table["e_k"]) == "a" + order
    assert table.loc[2, "t_k"] == table.loc[3, "t_k"]


def test_a_near_miss_is_not_a_tie():
    trace = mq.TimedAutomaton(always("a", "b"), {"a": 1 + 1e-8, "b": 1}).run(1)
    assert trace.table.loc[1, "e_k"] == "b"


def test_an_event_at_the_horizon_is_included():
    timed = mq.TimedAutomaton(queue(), {"a": 0.1, "d": math.inf})
    trace = timed.run(until=0.3)
    assert (trace.reason, trace.path.at(0.3)) == ("until: reached t = 0.3", 3)
    assert list(timed.run(8).path.at([0.3, 0.8])) == [3, 8]


def test_a_dead_end_lasts_until_the_horizon():
    trace = mq.TimedAutomaton(mq.Automaton({("up", "fail"): "down"}, "up"), {"fail": 1}).run(
        until=4
    )
    assert trace.reason == "dead end: no event can occur in state 'down'"
    assert trace.path.time_fractions().to_dict() == {"up": 0.25, "down": 0.75}


def test_a_used_up_sequence_stops_the_run_but_infinity_lets_it_drain():
    short = mq.TimedAutomaton(queue(), {"a": [1, 1], "d": 5}).run(until=20)
    assert (short.reason, short.path.end) == ("clock used up: no lifetime is left for 'a'", 2)
    drained = mq.TimedAutomaton(queue(), {"a": [1, 1, math.inf], "d": 5}).run()
    assert list(drained.table["t_k"]) == [0, 1, 2, 6, 11]
    assert drained.reason.startswith("dead end")


@pytest.mark.parametrize("clock", [0, (0.5**n for n in itertools.count())])
def test_a_run_in_which_time_stops_ends_with_the_reason(clock):
    trace = mq.TimedAutomaton(always("a"), {"a": clock}).run(until=3)
    assert trace.reason.startswith("zero lifetimes")


def test_a_generator_gives_the_same_run_each_time():
    timed = mq.TimedAutomaton(always("a"), {"a": itertools.count(1)})
    assert list(timed.run(2).path.times) == [0, 1, 3]
    assert list(timed.run(4).path.times) == [0, 1, 3, 6, 10]


def test_one_step_reads_as_bars_and_the_table_has_no_gaps():
    trace = mq.TimedAutomaton(cutter(), CLOCKS, keep=["finish"]).run(9)
    assert trace.clocks(4).to_dict("list") == {
        "residual": [5.5, 1, 0, 2],
        "lifetime": [6, 4, 0, 2],
        "score": [4, 1, 1, 1],
        "status": ["running", "paused", "off", "running"],
        "fires_next": [False, False, False, True],
    }
    assert list(trace.table.loc[4, "y_arrive":"y_repair"]) == [5.5, "(1)", "–", 2]
    assert not trace.table.isna().any(axis=None)


def test_events_may_be_tuples_and_markup_stays_text():
    event = ("<b>", 1)
    trace = mq.TimedAutomaton(always(event), {event: [2]}).run()
    assert "<b>" not in trace._repr_html_()
    assert trace.residuals[event][0] == 2
    assert list(trace.clocks(0).index) == [event]


def timed(clock, **options):
    return mq.TimedAutomaton(always("tick"), {"tick": clock}, **options)


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda: timed([1, -2]), "Lifetime 2 of 'tick'"),
        (lambda: timed(iter([1, math.nan])).run(), "Lifetime 2 of 'tick'"),
        (lambda: timed("12"), "a list or a number"),
        (lambda: timed(mq.exponential(1)), "StochasticAutomaton"),
        (lambda: timed(1, keep=["tock"]), "Did you mean 'tick'"),
        (lambda: timed(1, keep="tick"), "list or set"),
        (lambda: timed(1).run(10**9), "limit of 200,000"),
        (lambda: timed(1).run(), "limit of 200,000"),
        (lambda: timed(1).run(2.5), "whole number"),
        (lambda: timed(1).run(until=-1), "`until`"),
        (lambda: timed(1).run(2).clocks(3), "steps 0 to 2"),
        (lambda: mq.TimedAutomaton(always("tick"), {"tik": 1}), "Did you mean 'tick'"),
        (lambda: mq.TimedAutomaton(queue(), {"a": 1}), "'d' has no clock"),
        (lambda: mq.TimedAutomaton({}, {}), "Give an Automaton"),
        (
            lambda: mq.TimedAutomaton(mq.Automaton({(0, "a"): {0: 0.5, 1: 0.5}}, 0), {"a": 1}),
            "StochasticAutomaton",
        ),
    ],
)
def test_slips_are_named(slip, message):
    with pytest.raises(mq.ModelError, match=message):
        slip()
