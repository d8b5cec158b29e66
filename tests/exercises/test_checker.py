from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy as sp

import markovq_helpers as mq
from markovq_helpers.exercises.checker import mark
from markovq_helpers.exercises.key import Key

lam, mu = sp.symbols("lambda mu", positive=True)
THIRD = Key(1 / 3, {"a mean for a rate": 3.0})
VECTOR = Key(pd.Series([1 / 6, 1 / 3, 1 / 2], ["a", "b", "c"]))
CHAIN = Key(mq.CTMC({("up", "down"): 1, ("down", "up"): 4}))
MATRIX = Key(CHAIN.right.Q)
FORMULA = Key(lam / (lam + mu), {"swapped": mu / (lam + mu)})
FUNCTION = Key(lambda x: 2.0 * x, {"squared": lambda x: x**2}, inputs=[(2,), (3,)])
PAIRS = Key({(0, "up"), (1, "up")})

RIGHT = [
    (THIRD, [0.333, 1 / 3, "1/3", " 33.3 %", "0,333", Fraction(1, 3), sp.Rational(1, 3)]),
    (THIRD, [[0.3333], np.float32(1 / 3), pd.Series([1 / 3]), np.array(1 / 3)]),
    (THIRD, ["exp(-ln(3))", "1 - 2/3", "3^-1"]),
    (Key(np.inf), [np.inf, "inf", "∞", sp.oo]),
    (Key(200), [200, 200.0, "200"]),
    (Key(True), [True, "Yes", np.True_]),
    (Key("round robin"), ["Round-Robin", "round_robin "]),
    (VECTOR, [[0.167, 0.333, 0.5], ("1/6", "1/3", "50%"), "[1/6, 1/3, 1/2]", "1/6 1/3 1/2"]),
    (VECTOR, [VECTOR.right[::-1], {"C": 0.5, "a": 1 / 6, "b": 1 / 3}, sp.Matrix([1, 2, 3]) / 6]),
    (MATRIX, [[[-1, 1], [4, -4]], MATRIX.right.iloc[::-1], "[[-1, 1], [4, -4]]"]),
    (CHAIN, [{("Down", "up"): 4, ("up", "Down"): 1}, [[-1, 1], [4, -4]], CHAIN.right]),
    (
        Key({"a", "d"}),
        [{"d", "a"}, ["A", "D"], "a, d", "{a, d}", "a d", "a and d", ("a", "d"), "ad"],
    ),
    (PAIRS, [[(1, "up"), (0, "up")], {"0, up", "(1,up)"}, [[0, "up"], [1, "up"]]]),
    (Key(["arrive", "finish"]), [("arrive", "finish"), "arrive, finish"]),
    (Key({"n": 3, "p": 0.25}), [{"p": "1/4", "N": 3}, (3, 0.25)]),
    (FORMULA, [1 - mu / (lam + mu), "lambda/(lambda+mu)", "λ/(λ+μ)", "1/(1 + mu lam^-1)"]),
    (FORMULA, [1 / (1 + sp.Symbol("mu") / sp.Symbol("lam"))]),
    (FUNCTION, [lambda x: x + x]),
]


@pytest.mark.parametrize(("key", "answer"), [(k, a) for k, answers in RIGHT for a in answers])
def test_a_right_answer_is_accepted_however_it_is_typed(key, answer):
    assert mark("x", answer, key).status == "right"


@pytest.mark.parametrize(
    ("key", "answer", "status", "clue"),
    [
        (THIRD, 3, "wrong", "a mean for a rate"),
        (THIRD, 0.33, "wrong", "rounded too far"),
        (THIRD, 33.3, "wrong", "percentage"),
        (THIRD, 0.34, "wrong", "hint"),
        (Key(0.9991), 1, "wrong", "rounded too far"),
        (Key(1e-9), 0, "wrong", "hint"),
        (Key(2000), 2001, "wrong", "hint"),
        (THIRD, (0, 333), "unreadable", "point, not a comma"),
        (THIRD, "1,333", "unreadable", "two things"),
        (THIRD, "0.333 hours", "unreadable", "number alone"),
        (THIRD, "1/0", "unreadable", "a number"),
        (THIRD, [1, 2], "unreadable", "holds 2"),
        (THIRD, np.nan, "unreadable", "NaN"),
        (THIRD, lam, "unreadable", "a number"),
        (VECTOR, [1 / 2, 1 / 3, 1 / 6], "wrong", "another order"),
        (Key([30.0, 46.67]), [30, 47], "wrong", "rounded too far"),
        (FORMULA, 0.4, "wrong", "not for a number"),
        (VECTOR, [1, 2, 3], "wrong", "sum to 6"),
        (VECTOR, [1 / 6, 0.4, 0.433], "wrong", "entry for 'b'"),
        (VECTOR, [0.5, 0.5], "unreadable", "list of 3"),
        (MATRIX, [[-1, 4], [1, -4]], "wrong", "transpose"),
        (CHAIN, {("up", "down"): 1, ("down", "up"): 5}, "wrong", "out of state 'down'"),
        (CHAIN, {("up", "down"): 1, ("down", "up"): 4.1}, "wrong", "rounded too far"),
        (CHAIN, {("on", "off"): 1}, "unreadable", "should be 'up', 'down'"),
        (CHAIN, [[-1, 4], [1, -4]], "unreadable", "transpose"),
        (CHAIN, CHAIN.right.jump_chain(), "unreadable", "other kind"),
        (PAIRS, (0, "up"), "wrong", "left out: 1"),
        (FORMULA, "mu/(lam+mu)", "wrong", "swapped"),
        (FORMULA, "rho/(1+rho)", "unreadable", "yours has rho"),
        (FORMULA, "lam/(", "unreadable", "formula"),
        (FUNCTION, lambda x: x * x, "wrong", "squared"),
        (FUNCTION, lambda x: 4, "wrong", "wrong for (3)"),
        (FUNCTION, lambda: 4, "unreadable", "TypeError"),
        (FUNCTION, lambda x: ..., "unanswered", "returns nothing"),
        (VECTOR, [0.2, ..., ...], "unanswered", "Replace"),
    ],
)
def test_a_wrong_answer_gets_a_clue(key, answer, status, clue):
    verdict = mark("x", answer, key)
    assert (verdict.status, bool(verdict)) == (status, False)
    assert clue in verdict.message


ODD = [object(), "words", -1, 1j, 10**400, [], {}, [[1, 2], [3]], {1: [2]}, np.eye(3), print, b"1"]
ODD += [pd.DataFrame(), sp.Matrix([[lam]]), lam > 1, [np.eye(2), np.ones((2, 3))], sp.zoo, {2.5}]


@pytest.mark.parametrize("key", [key for key, _ in RIGHT])
def test_no_answer_makes_a_check_raise_or_pass_by_accident(key):
    assert not any(mark("x", answer, key) for answer in ODD)


def test_an_answer_stays_text_in_the_verdict():
    assert "<i>" not in mark("x", "<i>$x$</i>", THIRD)._repr_html_()


@pytest.mark.parametrize(
    ("exercise", "cause"), [("4.99", "4.1, 4.2"), ("99.1", "chapters are 0"), (4.1, "in quotes")]
)
def test_an_unknown_exercise_gets_the_list(exercise, cause):
    with pytest.raises(mq.ModelError, match=cause):
        mq.check(exercise, 1)
