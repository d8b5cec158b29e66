"""Build the reading site with its documented command, and read the pages."""

import importlib.util
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup

import markovq_helpers as mq
from markovq_helpers.cli.course import CHAPTER_PATTERN

ROOT = Path(__file__).resolve().parents[2]
CHAPTERS = sorted((ROOT / "notebooks").glob(CHAPTER_PATTERN))
NEEDED = ("myst_nb", "sphinx_book_theme", "sphinx-mathjax-offline")

pytestmark = pytest.mark.skipif(
    not all(map(importlib.util.find_spec, NEEDED)),
    reason="the site's packages are absent: uv sync --group site",
)


def build(out):
    command = [sys.executable, ROOT / "docs" / "site" / "build.py", out]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    out = tmp_path_factory.mktemp("site")
    result = build(out)
    assert result.returncode == 0, result.stderr
    pages = [*out.glob("*.html"), *out.glob("api/*.html")]
    parsed = {page: BeautifulSoup(page.read_text("utf-8"), "html.parser") for page in pages}
    return out, parsed, result.stderr


def test_the_build_gives_no_warning(site):
    assert not re.findall(r".*(?:WARNING|ERROR).*", site[2])


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_a_chapter_has_every_figure_and_its_solutions_folded(site, path):
    out, pages, _ = site
    page = pages[out / f"{path.stem}.html"].article
    cells = nbformat.read(path, as_version=4).cells
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    figures = sum("image/png" in output.get("data", {}) for output in outputs)
    assert len(page.select(".cell_output img")) == figures > 0

    solutions = [cell for cell in cells if "solution" in cell.metadata.get("tags", [])]
    folds = [fold for fold in page.select("details") if fold.summary.text == "Solution"]
    assert len(folds) == len(solutions)
    assert all(fold.pre and not fold.has_attr("open") for fold in folds)
    assert not page.select("details details")

    for verbatim in page.select("pre, code, .math"):
        verbatim.string = ""
    assert not re.findall(r".*(?:\$|not answered yet\.).*", page.text)


def test_the_reference_describes_every_public_name(site):
    described = {entry["id"] for page in site[1].values() for entry in page.select("dt[id]")}
    assert {f"markovq_helpers.{name}" for name in [*mq.__all__, "CTMC.transient"]} <= described


def test_every_link_leads_somewhere_and_nothing_is_loaded_from_the_network(site):
    for path, page in site[1].items():
        for tag in page.select("script[src], img[src], link[href], a[href]"):
            address = urlsplit(tag.get("src") or tag["href"])
            if address.scheme or address.netloc:
                assert tag.name == "a", (path.name, tag)
            else:
                assert (path.parent / unquote(address.path)).exists(), (path.name, tag)
    assert site[1][site[0] / "04_ctmc.html"].select("script[src*='mathjax']")


def test_a_folder_that_holds_something_else_is_refused(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    assert "Choose another folder" in build(tmp_path).stderr
    assert (tmp_path / "index.html").read_text() == "mine"
