"""Present a real chapter in Chromium, and a small one from plain JupyterLab."""

import contextlib
import json
import os
import re
import shutil
import time
import urllib.error
import urllib.request
from types import SimpleNamespace
from urllib.parse import urlsplit

import nbformat
import psutil
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

from markovq_helpers.cli.course import START_PAGE, shipped_folder
from tests.browser.lab import PATIENCE_MS, LiveExplorer, Server, free_port, jupyterlab, serving

CHAPTER = "06_queues.ipynb"
AS_ROOT = ["--allow-root"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
# Turns every page, opening each fold on the way, and reports what is in view each time.
SURVEY = """() => {
    const deck = document.querySelector("#deck");
    const press = key => document.body.dispatchEvent(new KeyboardEvent("keydown", {key}));
    const seen = selector => [...deck.querySelectorAll(selector)].filter(e => e.checkVisibility());
    const look = () => {
        const room = deck.getBoundingClientRect();
        const parts = seen(".block, img, table, pre, mjx-math, .jupyter-button, .noUi-handle");
        const boxes = parts.map(part => part.getBoundingClientRect());
        return {
            position: document.querySelector("#position").textContent,
            type: parseFloat(getComputedStyle(deck).fontSize) / innerHeight * 720,
            filled: (Math.max(...boxes.map(box => box.bottom)) - room.top) / room.height,
            cut: boxes.some(box => box.bottom > room.bottom + 1 || box.right > room.right + 1),
            text: deck.innerText,
            sections: seen("h2").length,
            explorers: seen(".markovq-explorer img").length,
            code: seen(".code").length,
            open: seen("details[open]").length,
        };
    };
    press("Home");
    const count = Number(document.querySelector("#position").textContent.split("/")[1]);
    return Array.from({length: count}, () => {
        const screen = look();
        screen.revealed = seen("details").map(() => (press("r"), look()));
        press("PageDown");
        return screen;
    });
}"""


@contextlib.contextmanager
def offline_page(browser):
    """A page that cannot reach past loopback, and fails the test if it tries."""
    context = browser.new_context(viewport={"width": 1280, "height": 720})
    context.set_default_timeout(PATIENCE_MS)
    outside = []
    context.route(
        re.compile(r"^https?://(?!127\.0\.0\.1[:/])"),
        lambda route: (outside.append(route.request.url), route.abort()),
    )
    page = context.new_page()
    page.on("websocket", lambda s: urlsplit(s.url).hostname == "127.0.0.1" or outside.append(s.url))
    try:
        yield page, outside
    finally:
        context.close()
    assert outside == []


@pytest.fixture(scope="module")
def talk(browser, tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("talk"), free_port()
    for name in (START_PAGE, CHAPTER):
        shutil.copy(shipped_folder() / name, folder)
    saved = (folder / CHAPTER).read_bytes()
    with (
        serving(["present", "06", *AS_ROOT], folder, port) as token,
        offline_page(browser) as (page, outside),
    ):
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        page.on("response", lambda reply: reply.status >= 400 and errors.append(reply.url))
        page.goto(f"http://127.0.0.1:{port}/?token={token}")
        page.wait_for_selector("body.ready", state="attached")
        cells = nbformat.reads(saved.decode(), as_version=4).cells
        yield SimpleNamespace(page=page, port=port, outside=outside, errors=errors, cells=cells)
    assert (folder / CHAPTER).read_bytes() == saved


@pytest.fixture
def slides(talk):
    talk.page.keyboard.press("Escape")
    talk.page.keyboard.press("Home")
    return talk.page


def position(page):
    return int(page.inner_text("#position").split("/")[0])


def turn_to(page, element):
    for _ in range(200):
        if element.is_visible():
            return
        page.keyboard.press("PageDown")
    pytest.fail(f"no screen shows {element}")


def count_tagged(cells, tag):
    return sum(tag in cell.metadata.get("tags", []) for cell in cells)


@pytest.mark.parametrize(("width", "height"), [(1920, 1080), (1280, 720)])
def test_every_screen_is_large_whole_and_free_of_clutter(talk, slides, width, height):
    slides.set_viewport_size({"width": width, "height": height})
    slides.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    screens = slides.evaluate(SURVEY)
    for screen in screens:
        where = screen["position"]
        assert not screen["cut"] and screen["type"] >= 22 and screen["filled"] > 0.15, where
        assert screen["sections"] <= 1 and not screen["code"] and not screen["open"], where
        assert not re.search(r"not answered yet|\$|\\frac|Loading widget", screen["text"]), where
        for fold in screen["revealed"]:
            assert fold["open"] == 1 and not fold["cut"] and fold["type"] >= 17, where
    prose = "\n".join(cell.source for cell in talk.cells if cell.cell_type == "markdown")
    assert sum(s["sections"] for s in screens) == len(re.findall("^## ", prose, flags=re.M))
    assert sum(len(s["revealed"]) for s in screens) == prose.count("<details")
    explorers = [screen for screen in screens if screen["explorers"]]
    assert len(explorers) == count_tagged(talk.cells, "explorer")
    assert sum("Predict" in screen["text"] for screen in explorers) >= len(explorers) - 1


def test_keys_and_a_clicker_turn_the_pages(slides):
    last = int(slides.inner_text("#position").split("/")[1])
    moves = {"ArrowRight": 2, "Space": 3, "PageDown": 4, "ArrowDown": 5, "ArrowLeft": 4}
    moves |= {"PageUp": 3, "Shift+Space": 2, "End": last, "Home": 1, "ArrowUp": 1}
    for key, expected in moves.items():
        slides.keyboard.press(key)
        assert position(slides) == expected, key


def test_every_slider_is_live_and_keeps_the_arrows_but_not_the_clicker(slides):
    views = slides.locator(".markovq-explorer:has(.noUi-handle)").all()
    assert views
    for view in views:
        turn_to(slides, view)
        explorer, here = LiveExplorer(view), position(slides)
        handle, picture = view.locator(".noUi-handle").first, explorer.image.get_attribute("src")
        at_top = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
        handle.click()
        slides.keyboard.press("ArrowLeft" if at_top else "ArrowRight")
        expect(explorer.image).not_to_have_attribute("src", picture)
        assert position(slides) == here
        value = handle.get_attribute("aria-valuenow")
        slides.keyboard.press("PageDown")
        assert (position(slides), handle.get_attribute("aria-valuenow")) == (here + 1, value)
        slides.keyboard.press("ArrowLeft")
        assert (position(slides), handle.get_attribute("aria-valuenow")) == (here, value)


def test_a_solution_opens_on_request_and_is_folded_again_on_return(slides):
    solution = slides.locator("details", has=slides.get_by_text("Solution", exact=True)).first
    turn_to(slides, solution)
    expect(solution.locator("pre")).to_be_hidden()
    solution.locator("summary").click()
    expect(solution.locator("pre")).to_be_in_viewport(ratio=1)
    slides.keyboard.press("Space")
    slides.keyboard.press("PageUp")
    expect(solution.locator("summary")).to_be_visible()
    expect(solution.locator("pre")).to_be_hidden()


def test_code_is_shown_on_request_without_losing_the_place(slides):
    turn_to(slides, slides.locator(".markovq-explorer").first)
    here = position(slides)
    slides.keyboard.press("c")
    assert slides.locator(".code:visible").count()
    slides.keyboard.press("c")
    assert position(slides) == here and not slides.locator(".code:visible").count()


def test_the_menu_leads_to_a_section(slides):
    slides.keyboard.press("?")
    slides.get_by_role("button", name="Summary").click()
    expect(slides.locator("h2:visible")).to_contain_text("Summary")


def test_maths_is_typeset_with_no_request_leaving_loopback(talk, slides):
    assert slides.locator("#deck mjx-container").count() > 50
    assert not slides.locator("mjx-merror").count()
    fonts = slides.evaluate("[...document.fonts].map(font => [font.family, font.status])")
    assert any("MJX" in family and status == "loaded" for family, status in fonts)
    assert talk.outside == [] and talk.errors == []


def test_the_server_needs_its_token_and_listens_on_loopback_only(talk):
    url = f"http://127.0.0.1:{talk.port}"
    with urllib.request.urlopen(f"{url}/voila/render/{CHAPTER}") as reply:
        assert urlsplit(reply.url).path == "/login"
    with pytest.raises(urllib.error.HTTPError, match="403"):
        urllib.request.urlopen(f"{url}/api/kernels")
    children = psutil.Process().children()
    listening = [c.laddr for child in children for c in child.net_connections() if c.laddr]
    addresses = {address.ip for address in listening if address.port == talk.port}
    assert addresses and addresses <= {"127.0.0.1", "::1"}


def test_reloading_leaves_no_kernel_behind(browser, tmp_path):
    port = free_port()
    with (
        serving(["present", "00", *AS_ROOT], tmp_path, port) as token,
        offline_page(browser) as (page, _),
    ):
        server = Server(f"http://127.0.0.1:{port}", token, tmp_path / "markovq-course")

        def kernels():
            return {kernel["id"] for kernel in json.loads(server.request("/api/kernels"))}

        page.goto(f"{server.url}/?token={token}")
        page.wait_for_selector("body.ready", state="attached")
        (first,) = kernels()
        page.reload()
        page.wait_for_selector("body.ready", state="attached")
        for _ in range(100):
            if first not in kernels():
                break
            time.sleep(0.2)
        assert first not in kernels() and len(kernels()) == 1


SMALL_EXPLORER = """\
import markovq_helpers as mq
@mq.explore(n=mq.Slider(1, 9))
def line(ax, n):
    ax.plot([0, n])
    return {"n": n}"""


def test_jupyterlabs_preview_button_opens_the_same_slides(browser, tmp_path):
    cells = [
        new_markdown_cell("# A talk\n\nOn $e^{Qt}$."),
        new_code_cell("1 / 0  # a slip in the user's copy does not end the talk"),
        new_markdown_cell("## A slider"),
        new_code_cell(SMALL_EXPLORER),
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    with jupyterlab(tmp_path) as server, offline_page(browser) as (page, _):
        notebook = new_notebook(cells=cells, metadata={"kernelspec": kernel})
        nbformat.write(notebook, server.course / "99_talk.ipynb")
        server.open(page, "99")
        page.locator(".jp-NotebookPanel-toolbar [title*='Voil']").first.click()
        page.get_by_role("button", name="Render anyway").click()  # the notebook is not yet signed
        preview = page.frame_locator("iframe[src*='voila/render/99_talk.ipynb']")
        expect(preview.locator("#position")).to_have_text("1 / 2", timeout=PATIENCE_MS)
        expect(preview.locator("#deck mjx-container")).to_be_visible()
        preview.locator("h1").click()
        page.keyboard.press("PageDown")
        explorer = LiveExplorer(preview.locator(".markovq-explorer"))
        with explorer.changing():
            explorer.press("ArrowRight")
