"""Automata that several test files use."""

import markovq_helpers as mq

CUTTER_STATES = [(0, "up"), (1, "up"), (2, "up"), (1, "down"), (2, "down")]
CUTTER_RATES = {"arrive": 2, "finish": 3, "fail": 0.5, "repair": 1}


def cutter():
    def feasible(x):
        n, mode = x
        if mode == "down":
            return ["arrive", "repair"]
        return ["arrive", "finish", "fail"] if n else ["arrive"]

    def next_state(x, e):
        n, mode = x
        return {
            "arrive": (min(n + 1, 2), mode),
            "finish": (n - 1, mode),
            "fail": (n, "down"),
            "repair": (n, "up"),
        }[e]

    return mq.Automaton.from_functions(feasible, next_state, (0, "up"))


def queue(**options):
    return mq.Automaton.from_functions(
        lambda n: {"a", "d"} if n else {"a"}, lambda n, e: n + (1 if e == "a" else -1), 0, **options
    )


def always(*events):
    """One state in which every event is a self-loop."""
    return mq.Automaton({("x", e): "x" for e in events}, "x")
