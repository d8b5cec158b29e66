"""Chains under a student's own names, and equations in any equivalent form."""

import numpy as np
import pytest
import sympy as sp

import markovq_helpers as mq

LINE = {(0, 1): 2, (1, 2): 2, (1, 0): 3, (2, 1): 6}
OWN = {("full", "one"): 6, ("one", "full"): 2, ("one", "idle"): 3, ("idle", "one"): 2}
MODEL = mq.Key(mq.CTMC({("abc"[i], "abc"[j]): q for (i, j), q in LINE.items()}), own_names=True)
lam, mu, t, p0, p1, p2 = sp.symbols("lambda mu t pi_0 pi_1 pi_2")


def check(answer, key):
    return mq.check("x", answer, key=key)


def test_any_model_with_the_right_chain_passes():
    table = {(0, "in"): 1, (1, "in"): 2, (2, "in"): 2, (1, "out"): 0, (2, "both"): 1}
    clocks = mq.StochasticAutomaton(mq.Automaton(table, 0), rates={"in": 2, "out": 3, "both": 6})
    births = mq.BirthDeath(2, lambda n: 3 * n, 2)
    for answer in (OWN, mq.CTMC(OWN).Q, clocks, births, mq.Queue(2, 3, servers=2, capacity=2)):
        assert check(answer, MODEL)
    assert not check(OWN, mq.Key(MODEL.right))


@pytest.mark.parametrize(
    ("answer", "clue"),
    [
        (OWN | {("full", "one"): 3}, "rate out of state 'full' to 'one'"),
        (OWN | {("full", "one"): 6.03}, "give more digits"),
        (OWN | {("one", "idle"): 0}, "out of state 'one' is missing"),
        (OWN | {("idle", "full"): 1}, "no arrow from state 'idle' to 'full'"),
        (OWN | {("full", "more"): 2}, "4 states"),
        ({("on", "off"): 2}, "too few"),
        (mq.Queue(2, 3), "too many"),
        (mq.BirthDeath(2, 3), "too many"),
    ],
)
def test_a_wrong_model_is_told_where_in_its_own_names(answer, clue):
    verdict = check(answer, MODEL)
    assert verdict.status == "wrong" and clue in verdict.message


@pytest.mark.parametrize("size", [3, 6, 12, 25])
def test_a_shuffled_chain_passes_and_one_changed_rate_is_found(size):
    rng = np.random.default_rng(size)
    arrows = [(k, (k + 1) % size) for k in range(size)] + rng.choice(size, (size, 2)).tolist()
    rates = {(i, j): int(rng.integers(1, 3)) for i, j in arrows if i != j}
    key = mq.Key(mq.CTMC(rates), own_names=True)
    names = [f"s{k}" for k in rng.permutation(size)]
    own = {(names[i], names[j]): rate for (i, j), rate in rates.items()}
    assert check(mq.CTMC(own, sorted(names)), key)
    verdict = check(mq.CTMC(own | {(names[0], names[1]): 7}, sorted(names)), key)
    assert f"{names[0]!r} to {names[1]!r}" in verdict.message


def test_rates_may_be_symbols_and_steps_may_be_rounded():
    key = mq.Key(mq.CTMC({(2, 1): 2 * lam, (1, 2): mu}), own_names=True)
    assert check({("a", "b"): "mu", ("b", "a"): "2λ"}, key)
    assert not check({("a", "b"): "mu", ("b", "a"): "λ"}, key)
    steps = mq.Key(mq.DTMC([[1 / 3, 2 / 3], [1 / 7, 6 / 7]]), own_names=True)
    assert check([[0.857, 0.143], [0.667, 0.333]], steps)


BALANCE = mq.Key("3 p1 = 2 p0 + p2", {"swapped": "3 p1 = p0 + 2 p2"})
CUT = mq.Key(sp.Eq(lam * p0, mu * p1))
SYSTEM = mq.Key(["2 p0 = 3 p1", "2 p1 = 6 p2", "p0 + p1 + p2 = 1"])
EITHER = mq.Key(SYSTEM.right[:2], given="p0 + p1 + p2 = 1")
FLUX = mq.Key("p0' = -λ p0 + μ p1", given="p0 + p1 = 1")
STEPS = mq.Key(["m2 = 1/2 + m1", "m1 = 1/13 + 12/13 m2"])
STIFF = mq.Key(["0.001 p0 = 52 p1", "0.0005 p1 = 52 p2", "p0 + p1 + p2 = 1"])
STABLE = mq.Key("λ < 2μ")
f0, f1 = sp.Function("p_0")(t), sp.Function("p_1")(t)

RIGHT = [
    (BALANCE, ["2π_0 + π_2 = 3π_1", "pi1 = (2 pi0 + pi2)/3", "6p1-4p0-2p2 == 0", "3π₁=2π₀+π₂"]),
    (BALANCE, [sp.Eq(p1, (2 * p0 + p2) / 3), "3 P(1) = 2 pi[0] + p_{2}", "1,5 p1 = p0 + 0,5 p2"]),
    (BALANCE, ["1e-9 (3p1 - 2p0 - p2) = 0", "(2p0 + p2)/p1 = 3"]),
    (CUT, ["p1 = λ/μ p0", "p1/p0 = lam/mu", "μπ1 = λπ0", "p0λ = p1μ", "lamp0 = mup1"]),
    (SYSTEM, ["2p0 = 3p1; 5p1 = 2p0 + 6p2; 6p2 = 2p1; p0 + p1 + p2 = 1"]),
    (SYSTEM, ["p1 = 2/3 p0, p2 = p1/3, p0 = 1 - p1 - p2", "2p0 = 3p1 = 9p2\np0+p1+p2=1"]),
    (EITHER, [SYSTEM.right, SYSTEM.right[:2]]),
    (FLUX, ["dp0/dt = mu p1 - lam p0", "d/dt π_0(t) + λ π_0(t) = μ π_1(t)", "p'_0 = μ - (λ+μ)p0"]),
    (FLUX, [sp.Eq(f0.diff(t), mu * f1 - lam * f0), "dπ_0(t)/dt = -λπ_0(t) + μ(1 - π_0(t))"]),
    (mq.Key("p_up' = α p_down - β p_up"), ["dπ_up/dt + βπ_up = απ_down"]),
    (mq.Key("λ p_n = μ p_{n+1}"), ["π(n + 1) = λ/μ π(n)", "pi[n+1] mu = lam pi[n]"]),
    (mq.Key("λ p00 = μ p01"), ["p_{0, 1} = λ/μ p(0,0)"]),
    (mq.Key(["h0 = 0", "h1 = h0/3 + 2h2/3", "h2 = 1"]), ["3h1 = h0 + 2h2, h2 = 1, h0 = 0"]),
    (FLUX, ["p0'(t) = μ p1(t) - λ p0(t), p0(t) + p1(t) = 1"]),
    (STEPS, ["2 M_2 = 1 + 2 M_1 and 13 M_1 = 1 + 12 M_2"]),
    (mq.Key("x = 1 + x/2"), ["x/2 = 1", "2x = 2 + x"]),
    (STABLE, ["2 mu > lam", "λ/(2μ) < 1", "λ/μ < 2", "0 < λ < 2μ", lam - 2 * mu < 0]),
    (mq.Key("λ/(1 - p) < μ"), ["λ < μ(1-p)", "p < 1 - λ/μ"]),
    (mq.Key(["λ < 120", "λ < 3μ"]), ["λ < min(120, 3μ)"]),
]


@pytest.mark.parametrize(("key", "answer"), [(k, a) for k, answers in RIGHT for a in answers])
def test_an_equivalent_form_passes(key, answer):
    verdict = check(answer, key)
    assert verdict, verdict


@pytest.mark.parametrize(
    ("key", "answer", "clue"),
    [
        (BALANCE, "0 = 0", "says nothing"),
        (BALANCE, "3 p1 = p1 + 2 p1", "says nothing"),
        (BALANCE, "1 = 2", "Look again"),
        (BALANCE, "6 p1 = 2 p0 + 4 p2", "swapped"),
        (BALANCE, "3 p1 = 2 p0 + p3", "Check each term"),
        (BALANCE, "p1 = 0.667 p0 + 0.333 p2", "close"),
        (mq.Key(["m1 = 300", "m2 = 5/3 + 5/6 m1"]), "m2 = 2 + 5/6 m1", "Check each term"),
        (BALANCE, "300 p1 = 200 p0 + 101 p2", "Check each term"),
        (BALANCE, "p1 = p0; p0 = p2", "Check each term"),
        (BALANCE, "3 p1 < 2 p0 + p2", "an equation"),
        (BALANCE, "3 p1 - 2 p0 - p2", "has no ="),
        (BALANCE, "3 p1 = 2 x", "no symbol x"),
        (BALANCE, True, "sp.Eq"),
        (mq.Key("λ p_n = μ p_{n+1}"), "μ p_n = λ p_{n+1}", "Check each term"),
        (STIFF, [*STIFF.right[::2], "0.001 p1 = 52 p2"], "number 3. Check each term"),
        (CUT, "μ p0 = λ p1", "Check each term"),
        (SYSTEM, SYSTEM.right[:2], "missing"),
        (SYSTEM, [*SYSTEM.right[:2], "5p1 = 2p0 + 6p2"], "missing"),
        (SYSTEM, "p0 = 9/17; p1 = 6/17; p2 = 2/17", "gives a value"),
        (SYSTEM, "2 p0 = 3 p1; 2 p1 = 3 p2; p0 + p1 + p2 = 1", "number 2"),
        (EITHER, "p0 + p1 + p2 = 1", "missing"),
        (FLUX, "0 = -λ p0 + μ p1", "Check each term"),
        (FLUX, "p1' = -λ p0 + μ p1", "Check each term"),
        (mq.Key("x = 1 + x/2"), "x = 2", "gives a value"),
        (STABLE, "λ ≤ 2μ", "< or ≤"),
        (STABLE, "λ > 2μ", "wrong way"),
        (STABLE, "λ < μ", "another condition"),
        (STABLE, "1 < 2", "another condition"),
        (STABLE, "λ < 2.001μ", "close"),
        (STABLE, "100λ < 201μ", "another condition"),
        (STABLE, "λ = 2μ", "an inequality"),
    ],
)
def test_what_is_not_equivalent_is_told_why(key, answer, clue):
    verdict = check(answer, key)
    assert not verdict and clue in verdict.message, verdict


@pytest.mark.parametrize("size", [2, 4, 7])
def test_mixed_balance_equations_pass_and_a_changed_rate_does_not(size):
    rng = np.random.default_rng(size)
    Q = rng.integers(1, 50, (size, size)) * (1 - np.eye(size, dtype=int))
    Q -= np.diag(Q.sum(axis=1))

    def written(columns):
        return [" + ".join(f"{q} p{k}" for k, q in enumerate(c)) + " = 0" for c in columns.T]

    key = mq.Key(written(Q))
    assert check(written(Q[:, 1:] @ np.tri(size - 1, dtype=int)), key)
    Q[0, 1] += 1
    assert not check(written(Q), key)


@pytest.mark.parametrize(
    "key",
    [
        mq.Key("2 p0 = 3 (p1"),
        mq.Key("λ < 2μ +"),
        mq.Key(["p0 = p1", "p0 + p1 1"]),
        mq.Key({"balance": "p0 = p1 $"}),
        mq.Key("p0 = p1", {"swapped": "p1 = )"}),
        mq.Key("p0 = p1", given="p0 + = 1"),
    ],
)
def test_a_key_with_a_mistyped_equation_is_refused(key):
    with pytest.raises(mq.ModelError, match="The key holds an equation"):
        mq.check("own", ..., key=key)


@pytest.mark.parametrize("choice", ["<", ">=", "up -> down", "a => b"])
def test_a_sign_or_an_arrow_can_be_a_choice(choice):
    assert mq.check("own", choice, key=mq.Key(choice))
