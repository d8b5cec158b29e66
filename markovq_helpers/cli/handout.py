"""Write student copies of chapters: hints stay, and solutions and typed answers go."""

import copy
import re
from collections.abc import Callable, Iterator
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from ..errors import ModelError, listing
from .course import find_chapter, shipped_chapters, write_new
from .notebook_file import read_notebook, read_original
from .saving import strip_widget_views

CHECK = re.compile(r"""mq\.check\(\s*["']([\d.]+)["']\s*(?:,\s*(\w+)\s*\))?""")
CODE = r"```.*?```|`[^`\n]*`"
FOLDED_SOLUTION = re.compile(r"<details[^>]*>\s*<summary>\s*Solution\b.*?</details>", re.S | re.I)
LOCAL_LINK = re.compile(rf"{CODE}|\[([^\[\]]+)\]\(([\w./-]+\.(?:ipynb|md))(?:#[^)]*)?\)", re.S)


def hand_out(names: list[str], here: Path, out: Path) -> None:
    """Write each chapter into `out`. Nothing is written unless every name is understood."""
    if out.exists() and not out.is_dir():
        raise ModelError(f"{out} is a file. Give --out a folder, which need not exist yet.")
    handouts = _gather(names, here)
    left = []
    for name, (notebook, remark) in handouts.items():
        unlink_missing(notebook, lambda target: target in handouts or (out / target).exists())
        if write_new(out / name, (nbformat.writes(notebook) + "\n").encode()):
            print(f"Wrote {out / name}{remark}")
        else:
            left.append(name)
    if left:
        raise ModelError(
            f"Not written, because {out} already has a file of that name: {listing(left)}. "
            "What is there may hold solutions. Move it away, or choose another folder."
        )


def student_copy(notebook: NotebookNode, original: NotebookNode | None) -> NotebookNode:
    """`notebook` without its solutions, and with its exercises as they are in `original`."""
    cells = [copy.deepcopy(cell) for cell in _without_working(notebook, original)]
    blanks = {_number(cell): cell.source for cell in _cells(original) if _is_exercise(cell)}
    for cell in cells:
        if cell.cell_type == "markdown":
            cell.source = FOLDED_SOLUTION.sub("", cell.source)
        elif _is_exercise(cell):
            cell.source = _unanswered(blanks.get(_number(cell) or "", cell.source))
        # Any output of a notebook that someone has worked in may show an answer.
        if cell.cell_type == "code" and (_is_exercise(cell) or notebook is not original):
            cell.outputs, cell.execution_count = [], None
    result = copy.copy(notebook)
    result.cells = [cell for cell in cells if cell.source.strip()]
    kept = ("kernelspec", "language_info")
    result.metadata = {key: notebook.metadata[key] for key in kept if key in notebook.metadata}
    strip_widget_views(result)
    return result


def unlink_missing(notebook: NotebookNode, is_there: Callable[[str], bool]) -> None:
    """Turn each link to a file that the students will not have into its plain text."""

    def mend(link: re.Match[str]) -> str:
        return link[0] if link[2] is None or is_there(link[2]) else link[1]

    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = LOCAL_LINK.sub(mend, cell.source)


def _gather(names: list[str], here: Path) -> dict[str, tuple[NotebookNode, str]]:
    every = [path.stem for path in shipped_chapters()]
    paths: dict[str, Path] = {}
    handouts = {}
    for name in (each for given in names for each in (every if given == "all" else [given])):
        path = find_chapter(name, here)
        if paths.setdefault(path.name, path).resolve() != path.resolve():
            raise ModelError(f"{paths[path.name]} and {path} would get the same name. Give one.")
        handouts[path.name] = _handout(path, is_own_file=name.endswith(".ipynb"))
    return handouts


def _handout(path: Path, is_own_file: bool) -> tuple[NotebookNode, str]:
    """The student copy, and what its maker should know about where it came from."""
    original = read_original(path.name)
    if original is not None and not is_own_file:
        return student_copy(original, original), " from the course's original"
    remark = f" from {path}. Read it through: your own additions are in it."
    return student_copy(read_notebook(path), original), remark


def _without_working(
    notebook: NotebookNode, original: NotebookNode | None
) -> Iterator[NotebookNode]:
    """Leave out solutions, and cells added between an exercise's heading and the next heading."""
    known = {cell.get("id"): cell for cell in _cells(original)}
    in_exercise = False
    for cell in notebook.cells:
        prose = re.sub(CODE, "", cell.source, flags=re.S) if cell.cell_type == "markdown" else ""
        if headings := re.findall(r"^#+ +(.*)", prose, flags=re.M):
            in_exercise = headings[-1].startswith("Exercise")
        is_added = bool(known) and cell.get("id") not in known
        is_working = in_exercise and is_added and not headings and not _tags(cell)
        if "solution" not in _tags(cell) and not is_working:
            yield cell


def _unanswered(source: str) -> str:
    """An exercise cell that has lost its ``...`` is replaced by a bare one."""
    if "..." in re.sub(r"#.*", "", source):
        return source
    check = CHECK.search(source)
    if check is None:
        return "answer = ..."
    name = check[2] or "answer"
    function = re.search(rf"^def {name}\(.*?\):", source, flags=re.M | re.S)
    blank = f"{function[0]}\n    return ...\n\n" if function else f"{name} = ..."
    return f'{blank}\nmq.check("{check[1]}", {name})'


def _is_exercise(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and ("exercise" in _tags(cell) or bool(_number(cell)))


def _number(cell: NotebookNode) -> str | None:
    check = CHECK.search(cell.source)
    return check[1] if check else None


def _tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def _cells(notebook: NotebookNode | None) -> list[NotebookNode]:
    return notebook.cells if notebook else []
