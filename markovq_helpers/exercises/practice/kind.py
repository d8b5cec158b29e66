"""A kind of problem, and the redrawing that makes each one fair."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from ..key import Key
from .draws import Draws

# Four times the checker's tolerance, so that two rounded answers cannot be taken for each other.
# It is not derived from that tolerance, as changing it changes the problem that a seed gives.
LEAST_GAP = 0.02
MOST_DRAWS = 5000


class Redraw(Exception):
    """These numbers make a poor problem."""


@dataclass(frozen=True, repr=False)
class Draft:
    """One problem. Its texts are Markdown with maths.

    Parameters
    ----------
    statement, hint, working
        The story and its question, a nudge, and the steps of the solution.
    by_hand
        The answer that `working` reaches, by the chapter's formula.
    key
        The answer from the model, and the slips.
    form
        How to give the answer.
    unit
        Follows the answer in the solution.
    """

    statement: str
    hint: str
    working: str
    by_hand: Any
    key: Key
    form: str = "one number, to three significant digits"
    unit: str = ""


@dataclass(frozen=True)
class Kind:
    """A function that writes a problem from its draws, and the section that it practises."""

    write: Callable[[Draws], Draft]
    section: str
    summary: str

    @property
    def name(self) -> str:
        return self.write.__name__.replace("_", "-")

    def draft(self, seed: int | str) -> Draft:
        """The seed's first problem in which the answer and all the slips are told apart."""
        draws = Draws(self.name, seed)
        for _ in range(MOST_DRAWS):
            with suppress(Redraw):
                draft = self.write(draws)
                answers = [draft.by_hand, *draft.key.slips.values()]
                require_apart(*answers)
                require(not any(map(_rounds_to_one, answers)))
                return draft
        raise RuntimeError(f"{self.name} found no fair problem in {MOST_DRAWS} draws.")


def require(condition: object) -> None:
    if not condition:
        raise Redraw


def require_between(low: float, value: float, high: float) -> None:
    # Rounded, so that the last bit of a float, which varies by machine, decides nothing.
    require(low <= round(value, 9) <= high)


def require_apart(*answers: Any) -> None:
    require(all(_apart(one, other) for one, other in combinations(answers, 2)))


def _rounds_to_one(answer: Any) -> bool:
    """The checker does not take 1 for 0.999 or 1.001, so three digits would not be enough."""
    return isinstance(answer, float) and 0 < round(abs(answer - 1), 9) <= 0.005


def _apart(one: Any, other: Any) -> bool:
    if isinstance(one, set | int) and isinstance(other, set | int):
        return one != other
    one, other = np.asarray(one, dtype=float), np.asarray(other, dtype=float)
    # The checker forgives the small entries of a vector more than it does a single number.
    floor = 0.002 if one.ndim else 0
    margin = abs(one - other) - LEAST_GAP * np.maximum(abs(one), abs(other)) - floor
    return bool((margin.round(9) > 0).any())
