"""Watch what a drawing function does to a figure, to tell whether the figure can be used again.

Only the names listed here are known to be harmless. Any other use of the figure, its axes or their
lasting parts is carried out as usual, and marks the figure as spent.
"""

import functools
import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Attributes that only lead to other watched objects, or to transforms.
READABLE = {"__class__", "figure", "xaxis", "yaxis", "spines", "transAxes", "transData"}
# Methods of an axes or an axis whose whole effect `canvas` undoes before the next frame.
UNDONE = {
    *("plot", "step", "stairs", "scatter", "errorbar", "stem", "semilogx", "semilogy", "loglog"),
    *("bar", "barh", "broken_barh", "hist", "stackplot", "eventplot", "imshow"),
    *("vlines", "hlines", "axvline", "axhline", "axline", "axvspan", "axhspan"),
    *("fill", "fill_between", "fill_betweenx", "text", "annotate", "arrow", "bar_label", "legend"),
    *("add_artist", "add_patch", "add_collection", "margins", "set_aspect"),
    *("set_xlim", "set_ylim", "invert_xaxis", "invert_yaxis", "get_xlim", "get_ylim"),
    *("get_xlabel", "get_ylabel", "get_xaxis_transform", "get_yaxis_transform"),
    *("set_major_locator", "set_minor_locator", "set_major_formatter", "set_minor_formatter"),
}
# Methods that leave a style behind, which is harmless if each frame asks for the same one.
# Each comes with the number of its leading arguments that are undone, such as a title's text.
STYLING = {
    **dict.fromkeys(["set_axis_off", "axis", "tick_params", "set_visible"], 0),
    **dict.fromkeys(["set_title", "set_xlabel", "set_ylabel", "set_xscale", "set_yscale"], 1),
    **dict.fromkeys(["set_xticklabels", "set_yticklabels"], 1),
    **dict.fromkeys(["set_xticks", "set_yticks"], 2),
}
LISTED = UNDONE | STYLING.keys()
_WATCHES: dict[Artist, "Watch"] = {}


class Watch:
    """Watches a figure for the length of a ``with`` block.

    Afterwards `styles` lists the styles that were left behind, or is None if the figure is spent.
    """

    def __init__(self, figure: Figure) -> None:
        self.styles: list[str] | None = []
        self._styled: set[tuple[Artist, str]] = set()
        self._watching = False
        self._classes: dict[Artist, type] = {}
        self._parts: list[Artist] = [figure]
        for ax in figure.axes:
            self._parts += [ax, ax.xaxis, ax.yaxis, *ax.spines.values()]

    def __enter__(self) -> "Watch":
        self._watching = True
        self._add(self._parts)
        return self

    def __exit__(self, *_: object) -> None:
        self._watching = False
        self._switch(on=False)
        for artist in self._classes:
            _WATCHES.pop(artist, None)

    def get(self, artist: Artist, name: str) -> Any:
        """Look up an attribute of a watched artist."""
        if name not in READABLE:
            if name == "set" and isinstance(artist, Axes):
                return functools.partial(self._set_each, artist)
            if artist in self._parts and name in LISTED and hasattr(type(artist), name):
                return functools.partial(self._call, artist, name)
            self._give_up()
        return object.__getattribute__(artist, name)

    def put(self, artist: Artist, name: str, value: Any) -> None:
        """Set an attribute of a watched artist. Restyling a line marks its axes as stale."""
        if name != "stale":
            self._give_up()
        with self._aside():
            setattr(artist, name, value)

    def _add(self, artists: list[Artist]) -> None:
        for artist in set(artists) - self._classes.keys():
            self._classes[artist], _WATCHES[artist] = type(artist), self
            artist.__class__ = _watched(self._classes[artist])

    def _switch(self, on: bool) -> None:
        for artist, plain in self._classes.items():
            object.__setattr__(artist, "__class__", _watched(plain) if on else plain)

    @contextmanager
    def _aside(self) -> Iterator[None]:
        """Let matplotlib work unwatched: its own thousands of look-ups are no use of the figure."""
        self._switch(on=False)
        try:
            yield
        finally:
            self._switch(on=self._watching)

    def _give_up(self) -> None:
        self.styles = None
        self.__exit__()

    def _set_each(self, ax: Axes, **properties: Any) -> Any:
        if all(f"set_{name}" in LISTED for name in properties):
            return [getattr(ax, f"set_{name}")(value) for name, value in properties.items()]
        self._give_up()
        return ax.set(**properties)

    def _call(self, artist: Artist, name: str, /, *args: Any, **keywords: Any) -> Any:
        with self._aside():
            result = getattr(artist, name)(*args, **keywords)
        if name in STYLING and self.styles is not None and self._watching:
            # A label or a tick that is handed back can be restyled by whoever holds it.
            handed_back = result if isinstance(result, list) else [result]
            self._add([part for part in handed_back if isinstance(part, Artist)])
            style = args[STYLING[name] :], {k: v for k, v in keywords.items() if k != "labels"}
            try:
                # A plain call counts after a styled one, whose style it may take back.
                if any(style) or not STYLING[name] or (artist, name) in self._styled:
                    self._styled.add((artist, name))
                    self.styles.append(json.dumps([self._parts.index(artist), name, style]))
            except TypeError:  # not plain values, so there is no comparing them
                self._give_up()
        return result


@functools.cache
def _watched(plain: type) -> type:
    """A subclass that reports each use of an attribute, and otherwise behaves the same."""
    reports = {
        "__getattribute__": lambda self, name: _WATCHES[self].get(self, name),
        "__setattr__": lambda self, name, value: _WATCHES[self].put(self, name, value),
    }
    return type(plain.__name__, (plain,), reports)
