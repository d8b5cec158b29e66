"""The timed automaton (𝓔, 𝓧, Γ, f, x₀, V)."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from ..ties import as_decimals, running_sum
from .automaton import Automaton, require_certain
from .clocked import ClockedAutomaton, require_by_event
from .clocks import ClockSequence
from .timing import Clocks, time_events
from .trace import Trace


class TimedAutomaton(ClockedAutomaton):
    """A state automaton driven by given lifetimes.

    The feasible event with the smallest residual lifetime y* occurs next, at
    t_k = t_{k-1} + y*. Events that stay feasible carry on with y − y*. The event that
    occurred, and any that has just become feasible, takes its next lifetime.

    Parameters
    ----------
    automaton
        Γ, f and x₀, with nothing random.
    clocks
        The clock structure V: ``{event: lifetimes}``, each a list, any iterable or one
        constant. ``math.inf`` means "never". In a tie, the event listed first occurs first.
    keep
        Events whose lifetime is paused, rather than dropped, while they are not feasible.
    restart
        ``{event: [causes]}``. Whenever one of the causes occurs, the event's lifetime is dropped,
        running or paused, and it takes a new one as soon as it is feasible.
    """

    def __init__(
        self,
        automaton: Automaton,
        clocks: Mapping[Any, Any],
        keep: Iterable[Hashable] = (),
        *,
        restart: Mapping[Any, Iterable[Hashable]] | None = None,
    ) -> None:
        clocks = require_by_event("clocks", clocks)
        sequences = {e: ClockSequence(e, given) for e, given in clocks.items()}
        super().__init__(automaton, sequences, keep, restart)
        require_certain(automaton.initial)
        for outcomes in (automaton._table or {}).values():
            for outcome in outcomes.values():
                require_certain(outcome)

    def run(self, steps: int | None = None, until: float | None = None) -> Trace:
        """Run for `steps` events or up to time `until`, or as far as the clocks allow."""
        sources = {e: iter(v) for e, v in self._clocks.items()}
        clocks = Clocks(sources, self.keep, self.restart, rates={})
        history = time_events(self.automaton, clocks, require_certain, steps, until)
        waits = [min(now.running.values()) for now in history.readings[:-1]]
        history.times = as_decimals(running_sum([0, *waits])).clip(0, until).tolist()
        if history.end != until:
            history.end = history.times[-1]
        return Trace(self.automaton, history)
