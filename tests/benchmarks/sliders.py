"""One slider move under `mq.explore`, against the same function under `ipywidgets.interact`."""

import json
import statistics
import sys
import time

import ipywidgets
import nbformat
from nbclient import NotebookClient

from markovq_helpers.display.controls import Slider
from markovq_helpers.display.explorer import Explorer
from tests.notebooks.chapter import PATHS

MOVES = 6
TIMING_CELL = "from tests.benchmarks.sliders import report\nreport(globals())"


def nearby_values(control):
    if not isinstance(control, Slider):
        return [value for value in control.extremes() if value is not control.value][:MOVES]
    steps = [k * control.step for k in (1, -1, 2, -2, 3, -3, 4, -4)]
    values = [control.value * 10**x if control.log else control.value + x for x in steps]
    return [control._as_shown(x) for x in values if control.low <= x <= control.high][:MOVES]


def under_interact(explorer):
    """The explorer's function in a new pyplot figure of the same size, as `interact` users do."""
    from matplotlib import pyplot

    canvas, setting = explorer.canvas, {}

    def draw(move):
        _, axes = pyplot.subplot_mosaic(
            canvas.mosaic, figsize=canvas.figure.get_size_inches(), **canvas.ratios
        )
        explorer.function(*axes.values(), **explorer.values | setting)
        pyplot.show()

    slider = ipywidgets.IntSlider(max=10**6)
    ipywidgets.interactive(draw, move=slider)

    def move(name, value):
        setting.clear()
        setting[name] = value
        slider.value += 1

    return move


def seconds(action, *arguments):
    start = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - start


def time_explorer(explorer):
    """Median seconds a move, ours and interact's, alternating so that both meet the same load."""
    theirs, pairs = under_interact(explorer), []
    for name, control in explorer.controls.items():
        for value in nearby_values(control):
            accepted = []
            ours = seconds(
                lambda *move, log=accepted: log.append(explorer.move(*move)), name, value
            )
            if accepted[0]:
                pairs.append((ours, seconds(theirs, name, value)))
        explorer.move(name, control.value)
    return [statistics.median(side) for side in zip(*pairs, strict=True)]


def report(namespace):
    explorers = [x for x in list(namespace.values()) if isinstance(x, Explorer)]
    times = {explorer.name: time_explorer(explorer) for explorer in explorers}
    print(json.dumps({name: pair for name, pair in times.items() if pair}))


def time_chapter(path):
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(TIMING_CELL))
    NotebookClient(notebook, resources={"metadata": {"path": path.parents[1]}}).execute()
    return json.loads("".join(output.get("text", "") for output in notebook.cells[-1].outputs))


def main(numbers=()):
    ratios, times = [], []
    for path in (path for path in PATHS if not numbers or path.name[:2] in numbers):
        for name, (ours, theirs) in time_chapter(path).items():
            ratios.append(theirs / ours)
            times.append(ours)
            print(f"{path.name[:2]} {name:28} {ours * 1e3:4.0f} ms {ratios[-1]:5.1f} times faster")
    print(
        f"{len(ratios)} explorers: median {statistics.median(times) * 1e3:.0f} ms, "
        f"median {statistics.median(ratios):.1f} times faster, least {min(ratios):.1f}"
    )


if __name__ == "__main__":
    main(sys.argv[1:])
