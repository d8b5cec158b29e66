"""Build the reading site from the chapters' stored outputs and the package's docstrings."""

import argparse
import importlib.util
import inspect
import shutil
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import nbformat

import markovq_helpers as mq
from markovq_helpers.cli.course import CHAPTER_PATTERN
from markovq_helpers.cli.notebook_file import read_notebook
from markovq_helpers.cli.saving import strip_widget_views

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
NEEDED = ("myst_nb", "sphinx_book_theme", "sphinx-mathjax-offline")
# A part of the package that is not named here still gets a page, under its own name.
TITLES = {
    "automata": "Automata and Poisson processes",
    "chains": "Markov chains",
    "queues": "Queues",
    "data": "Data",
    "display": "Pictures and sliders",
    "exercises": "Exercises",
    "errors": "Errors",
}


def for_reading(notebook: nbformat.NotebookNode) -> nbformat.NotebookNode:
    """Drop what needs a kernel, and fold the code of explorers, which show as pictures."""
    strip_widget_views(notebook)
    notebook.metadata.pop("widgets", None)
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        if "exercise" in tags:
            cell.outputs = []
        if "explorer" in tags:
            tags.append("hide-input")
    return notebook


def reference_pages() -> dict[str, str]:
    """A page of reStructuredText for each part of the package that has public names."""
    entries = defaultdict(list)
    for name in sorted(mq.__all__, key=lambda name: (name[0].islower(), name)):
        value = getattr(mq, name)
        kind = "class" if inspect.isclass(value) else "function"
        entry = f".. auto{kind}:: markovq_helpers.{name}\n"
        if kind == "class" and not issubclass(value, Exception):
            entry += "   :members:\n   :undoc-members:\n   :inherited-members:\n"
        entries[value.__module__.split(".")[1]].append(entry)
    titles = {part: TITLES.get(part, part.capitalize()) for part in [*TITLES, *entries]}
    return {
        part: "\n".join([title, "=" * len(title), "", *entries[part]])
        for part, title in titles.items()
        if part in entries
    }


def contents(caption: str, pages: list[str]) -> str:
    return "\n".join(["```{toctree}", f":caption: {caption}", ":maxdepth: 1", "", *pages, "```\n"])


def lay_out(source: Path) -> None:
    chapters = sorted((ROOT / "notebooks").glob(CHAPTER_PATTERN))
    for path in chapters:
        nbformat.write(for_reading(read_notebook(path)), source / path.name)
    pages = reference_pages()
    (source / "api").mkdir()
    for part, text in pages.items():
        (source / "api" / f"{part}.rst").write_text(text, encoding="utf-8")
    index = [
        (HERE / "index.md").read_text(encoding="utf-8"),
        contents("Chapters", [path.stem for path in chapters]),
        contents("API reference", [f"api/{part}" for part in pages]),
    ]
    (source / "index.md").write_text("\n".join(index), encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", nargs="?", type=Path, default=ROOT / "_site", help="default: _site")
    out = parser.parse_args().out
    if not all(map(importlib.util.find_spec, NEEDED)):
        sys.exit("The site needs its own packages: uv run --group site python docs/site/build.py")
    if out.exists() and (out.is_file() or any(out.iterdir())) and not _is_site(out):
        sys.exit(f"{out} holds something other than an earlier build. Choose another folder.")
    from sphinx.cmd.build import build_main

    with tempfile.TemporaryDirectory() as scratch:
        source, cache = Path(scratch, "source"), Path(scratch, "cache")
        source.mkdir()
        lay_out(source)
        # myst-nb writes its working files beside the pages, so they too are built in scratch.
        pages = Path(scratch, "pages")
        if build_main(["-q", "-c", str(HERE), "-d", str(cache), str(source), str(pages)]):
            sys.exit("The site was not built: see the messages above.")
        shutil.copytree(pages, out, dirs_exist_ok=True)
    print(f"Open {out / 'index.html'}")


def _is_site(folder: Path) -> bool:
    return (folder / "_static" / "markovq.css").is_file()


if __name__ == "__main__":
    main()
