"""A figure that is repainted quickly: axes and ticks are kept, and only the data is drawn anew."""

from collections.abc import Callable
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.scale import LinearScale
from numpy.typing import NDArray

from .lettering import remember_text

# What these set outlives `_reset`, so a frame that calls them differently gets new axes.
LASTING = (
    *("grid", "tick_params", "ticklabel_format", "locator_params"),
    *("set_facecolor", "set_frame_on", "set_box_aspect"),
)
LASTING_BY_KEYWORD = (
    *("set_xticks", "set_yticks", "set_xticklabels", "set_yticklabels"),
    *("set_xlabel", "set_ylabel", "set_title"),
)


class Canvas:
    """Runs a drawing function on the same axes again and again. It never touches pyplot."""

    def __init__(self, mosaic: list[list[Any]], ratios: dict[str, Any], **figure: Any) -> None:
        self._mosaic, self._ratios = mosaic, ratios
        self.figure = Figure(facecolor="white", **figure)
        self._agg = FigureCanvasAgg(self.figure)
        remember_text(self._agg.get_renderer())
        self._reusable = False
        self._calls: list[str] = []

    def paint(self, draw: Callable[..., Any]) -> Any:
        """Call ``draw(*axes)``, render what it drew, and return its result."""
        if self._reusable:
            for ax in self._axes:
                _reset(ax)
            self._calls.clear()
            result = draw(*self._axes)
            if self._calls == self._usual_calls and self._is_plain():
                self._paint_over_background()
                return result
        self._reusable = False
        self._new_axes()
        result = draw(*self._axes)
        self._usual_calls: list[str] = self._calls.copy()
        if self._is_plain():
            self.figure.set_layout_engine("none")
            self._paint_over_background()
            self._reusable = True
        else:
            self._agg.draw()
        return result

    def pixels(self) -> NDArray[np.uint8]:
        """The last frame as RGBA, valid until the next."""
        return np.asarray(self._agg.get_renderer().buffer_rgba())

    def _new_axes(self) -> None:
        self.figure.clear()
        self.figure.set_layout_engine("constrained")
        self._axes = list(self.figure.subplot_mosaic(self._mosaic, **self._ratios).values())
        for ax in self._axes:
            for name in LASTING + LASTING_BY_KEYWORD:
                self._record_calls(ax, name)
        self._calls.clear()
        self._background_key: list[Any] = []
        self._room = np.full((len(self._axes), 6), -1)

    def _record_calls(self, ax: Axes, name: str) -> None:
        method, panel = getattr(ax, name), self._axes.index(ax)

        def recorded(*args: Any, **keywords: Any) -> Any:
            lasting = {key: keywords[key] for key in keywords.keys() - {"labels", "ticks"}}
            if name in LASTING or lasting:
                self._calls.append(repr((panel, name, args * (name in LASTING), lasting)))
            if name == "set_title":
                # Left to itself, a title measures every tick label to choose its height.
                keywords.setdefault("y", 1.0)
            return method(*args, **keywords)

        setattr(ax, name, recorded)

    def _is_plain(self) -> bool:
        """Whether the frame has no twin axis, colour bar, figure-level text or grid on top."""
        if len(self.figure.get_children()) != len(self._axes) + 1:
            return False
        gridded = any("'grid'" in call for call in self._calls) or mpl.rcParams["axes.grid"]
        return not gridded or all(ax.get_axisbelow() is True and not ax.images for ax in self._axes)

    def _paint_over_background(self) -> None:
        renderer = self._agg.get_renderer()
        if [_background_key(ax) for ax in self._axes] == self._background_key:
            self._agg.restore_region(self._background)
        else:
            self._paint_background()
        for ax in self._axes:
            parts = [part for part in _background_parts(ax) if part.get_visible()]
            try:
                for part in parts:
                    part.set_visible(False)
                ax.draw(renderer)
            finally:
                for part in parts:
                    part.set_visible(True)

    def _paint_background(self) -> None:
        room = np.array([_room_needed(ax) for ax in self._axes])
        if (room > self._room).any():
            self._room = np.maximum(room, self._room)
            ConstrainedLayoutEngine().execute(self.figure)
        self._background_key = [_background_key(ax) for ax in self._axes]
        renderer = self._agg.get_renderer()
        self.figure.patch.draw(renderer)
        for ax in self._axes:
            for part in _background_parts(ax):
                part.draw(renderer)
        self._background: Any = self._agg.copy_from_bbox(self.figure.bbox)


def _background_parts(ax: Axes) -> list[Any]:
    return [*[ax.patch] * ax.get_frame_on(), ax.xaxis, ax.yaxis] if ax.axison else []


def _background_key(ax: Axes) -> Any:
    ax.apply_aspect()
    title_lines = len(ax.get_title().splitlines())
    if not ax.axison:
        return title_lines
    return title_lines, ax.bbox.bounds, ax.viewLim.bounds, _axis_key(ax.xaxis), _axis_key(ax.yaxis)


def _axis_key(axis: Axis) -> Any:
    key = axis.get_visible(), axis.get_scale(), axis.get_label_text()
    if _has_default_ticks(axis):
        return key
    return *key, list(axis.get_majorticklocs()), list(axis.get_minorticklocs()), _tick_labels(axis)


def _has_default_ticks(axis: Any) -> bool:
    """Whether the limits alone decide the ticks."""
    locators = axis.isDefault_majloc and axis.isDefault_minloc
    return locators and axis.isDefault_majfmt and axis.isDefault_minfmt and not axis.have_units()


def _tick_labels(axis: Axis) -> list[str]:
    return axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))


def _room_needed(ax: Axes) -> list[int]:
    """Rough sizes of what stands outside the axes. The layout is redone only when one grows."""
    lines = [len(text.splitlines()) for text in (ax.get_title(), ax.get_xlabel(), ax.get_ylabel())]
    if not ax.axison:
        return [*lines, 0, 0, 0]
    widest = max((len(label) for label in _tick_labels(ax.yaxis) if "$" not in label), default=0)
    return [*lines, 1, widest, ax.get_yscale() != "linear"]


def _reset(ax: Axes) -> None:
    """Undo a frame as `Axes.clear` would, but keep the ticks, which are slow to make."""
    drawn = [*ax.lines, *ax.patches, *ax.collections, *ax.images, *ax.texts, *ax.tables]
    for artist in [*drawn, *ax.artists, *ax.child_axes, *filter(None, [ax.get_legend()])]:
        artist.remove()
    ax.containers.clear()
    for side in ("left", "center", "right"):
        if ax.get_title(side):
            ax.set_title("", loc=side)
    for side, spine in ax.spines.items():
        spine.set_visible(mpl.rcParams[f"axes.spines.{side}"])  # type: ignore[index]
    for axis, set_scale in ((ax.xaxis, ax.set_xscale), (ax.yaxis, ax.set_yscale)):
        if axis.get_scale() != "linear":
            set_scale("linear")
        _reset_axis(axis)
    ax.set_prop_cycle(None)
    ax.relim()
    ax.set_xmargin(mpl.rcParams["axes.xmargin"])
    ax.set_ymargin(mpl.rcParams["axes.ymargin"])
    ax.set_xlim(0, 1, auto=True)
    ax.set_ylim(0, 1, auto=True)
    ax.set_aspect("auto", adjustable="box", anchor="C")
    ax.set_axis_on()


def _reset_axis(axis: Any) -> None:
    if not _has_default_ticks(axis):
        LinearScale(axis).set_default_locators_and_formatters(axis)
        axis.isDefault_majloc = axis.isDefault_majfmt = True
        axis.isDefault_minloc = axis.isDefault_minfmt = True
        # Forget the categories of a bar chart; matplotlib has no public way to.
        axis.units = axis._converter = None
    axis.label.set_text("")
    axis.set_visible(True)
