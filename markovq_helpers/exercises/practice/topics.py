"""`practice`: find a kind of problem by its name or its chapter, and pose it."""

import difflib
import re
from typing import Any, overload

import numpy as np

from ...errors import ModelError
from . import chapter01, chapter02, chapter03, chapter04, chapter05, chapter06
from .draws import Draws, read_seed
from .kind import Kind
from .page import Page
from .problem import Problem
from .writing import table

Seed = int | str | np.random.Generator | None

CHAPTERS = {
    "01": chapter01.KINDS,
    "02": chapter02.KINDS,
    "03": chapter03.KINDS,
    "04": chapter04.KINDS,
    "05": chapter05.KINDS,
    "06": chapter06.KINDS,
}
KINDS = {kind.name: kind for kinds in CHAPTERS.values() for kind in kinds}


@overload
def practice(topic: None = None, seed: Seed = None) -> Page: ...
@overload
def practice(topic: str | int, seed: Seed = None) -> Problem: ...
def practice(topic: str | int | None = None, seed: Seed = None) -> Page:
    """Pose a problem with fresh numbers. Make it the last line of a cell, or print it.

    Parameters
    ----------
    topic
        A kind of problem, such as ``"erlang-c"``, or a core chapter, such as ``"05"`` or ``5``,
        of which the seed picks one kind. With no topic, the result is the list of topics.
    seed
        A whole number or text, such as a student number. The same seed gives the same problem
        on every machine, and ``12345`` is the same seed as ``"12345"``. With none, or with a
        NumPy generator, a seed is picked and shown.

    Returns
    -------
    Problem
        It shows its statement. ``check(answer)`` marks an answer as `check` does, ``hint()``
        gives a first step, and ``solution()`` works it through with the problem's own numbers.
    """
    if topic is None:
        return _contents()
    seed = read_seed(seed)
    return Problem(_find(topic, seed), seed)


def _find(topic: Any, seed: int | str) -> Kind:
    name = re.sub(r"[\s_]+", "-", str(topic).strip().lower())
    if (chapter := name.zfill(2)) in CHAPTERS:
        return Draws(chapter, seed).pick(CHAPTERS[chapter])
    if name in KINDS:
        return KINDS[name]
    nearest = difflib.get_close_matches(name, KINDS, n=1)
    guess = f" Did you mean {nearest[0]!r}?" if nearest else ""
    lines = [f"{n}: {', '.join(kind.name for kind in kinds)}" for n, kinds in CHAPTERS.items()]
    raise ModelError(
        f"There is no practice topic {topic!r:.60}.{guess} "
        "Give one of these chapters or names:\n" + "\n".join(lines)
    )


def _contents() -> Page:
    rows = [[f"`{name}`", kind.section, kind.summary] for name, kind in KINDS.items()]
    return Page(
        '**Practice topics.** Give a name, as in `mq.practice("race", seed=12345)`, '
        f"or a chapter from 1 to {len(CHAPTERS)}, as in `mq.practice(5)`.",
        table(["Topic", "Section", "What you find"], rows),
    )
