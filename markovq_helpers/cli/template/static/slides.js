// Start the presentation once Voilà has drawn the chapter, and wire up the keys and the footer.

import { Deck } from "./deck.js";

const PATIENCE_MS = 30000;
const $ = (selector) => document.querySelector(selector);
const deck = new Deck($("#deck"), showPosition);

const step = (by) => () => deck.show(deck.current + by);
const blank = () => document.body.classList.toggle("blank");
const KEYS = {
  ArrowRight: step(1),
  ArrowDown: step(1),
  PageDown: step(1),
  " ": (event) => step(event.shiftKey ? -1 : 1)(),
  ArrowLeft: step(-1),
  ArrowUp: step(-1),
  PageUp: step(-1),
  Home: () => deck.show(0),
  End: () => deck.show(Infinity),
  Escape: () => document.activeElement.blur(),
  r: () => deck.reveal(),
  c: () => deck.toggleCode(),
  f: toggleFullScreen,
  b: blank,
  ".": blank, // what many clickers send for their blank button
  "?": () => $("#menu").showModal(),
};

function onKey(event) {
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  if (event.ctrlKey || event.metaKey || event.altKey || !KEYS[key]) return;
  if ($("#menu").open && !key.startsWith("Page")) return;
  if (belongsToControl(key, event.target)) return;
  // A slider would also act on PageDown, so the event stops here, on its way down.
  event.preventDefault();
  event.stopPropagation();
  $("#menu").close();
  if (document.body.classList.contains("blank")) blank();
  else KEYS[key](event);
}

function belongsToControl(key, target) {
  if (key.startsWith("Page") || key === "Escape" || !target.checkVisibility()) return false;
  if (target.isContentEditable || target.matches("input, textarea")) return true;
  return target.matches(".noUi-handle, select") && /^(Arrow|Home|End)/.test(key);
}

function toggleFullScreen() {
  if (document.fullscreenElement) document.exitFullscreen();
  else if (document.fullscreenEnabled) document.documentElement.requestFullscreen();
}

function showPosition() {
  const [number, count] = [deck.current + 1, deck.screens.length];
  $("#position").textContent = `${number} / ${count}`;
  $("#section").textContent = deck.screen[0]?.section.title ?? "";
  $("footer").style.setProperty("--done", number / count);
  $("#toggle-code").setAttribute("aria-pressed", deck.showsCode);
  $("#toggle-code").classList.toggle("has-code", Boolean(deck.firstCode()));
  history.replaceState(null, "", `#${number}`);
}

function followAddress(hash) {
  const name = decodeURIComponent(hash.slice(1));
  const target = document.getElementById(name)?.closest(".block");
  if (target) deck.showBlock(deck.blocks.findIndex((block) => block.element === target));
  else deck.show((/^\d+$/.test(name) ? Number(name) : 1) - 1);
}

function fillMenu() {
  for (const block of deck.blocks.filter(({ kind }) => kind === "section")) {
    const button = document.createElement("button");
    button.textContent = block.title;
    button.onclick = () => deck.showBlock(block.index);
    $("#menu nav").append(button);
  }
  $("#menu").onclick = () => $("#menu").close();
}

function listen() {
  addEventListener("keydown", onKey, true);
  addEventListener("hashchange", () => followAddress(location.hash));
  $("#back").onclick = step(-1);
  $("#forward").onclick = step(1);
  $("#toggle-code").onclick = KEYS.c;
  $("#open-menu").onclick = KEYS["?"];
  deck.element.addEventListener("toggle", () => deck.fit(), true);
  // A slider that has just been dragged should take the arrow keys, but does not ask for them.
  const takeSlider = ({ target }) => target.closest(".slider")?.querySelector(".noUi-handle").focus();
  deck.element.addEventListener("pointerdown", takeSlider, true);

  let size = [innerWidth, innerHeight].join();
  addEventListener("resize", () => {
    const before = size;
    size = [innerWidth, innerHeight].join();
    // A preview in a hidden JupyterLab tab has no height to share out.
    if (size !== before && innerHeight) deck.paginate();
  });
  // Key numbers may grow a line in mid-drag. Only then is the screen redrawn, so it keeps still.
  const refit = () => requestAnimationFrame(() => deck.overflows() && deck.fit());
  const watcher = new ResizeObserver(refit);
  deck.blocks.forEach((block) => watcher.observe(block.element));
}

function isDrawn() {
  const pending = 'script[type="application/vnd.voila.cell-output+json"]';
  const explorers = deck.blocks.filter(({ kind }) => kind === "explorer");
  return (
    $("#typeset-probe mjx-container") &&
    !deck.element.querySelector(pending) &&
    !deck.element.textContent.includes("Loading widget...") &&
    explorers.every(({ element }) => element.querySelector("img, pre")) &&
    [...document.images].every((image) => image.complete) &&
    document.fonts.status === "loaded"
  );
}

/** Voilà does not announce that it has finished, so wait until the chapter stops changing. */
async function drawn() {
  const deadline = performance.now() + PATIENCE_MS;
  let before;
  while (performance.now() < deadline || !deck.element.clientHeight) {
    const height = deck.element.scrollHeight;
    if (height && isDrawn() && height === before) return;
    before = isDrawn() ? height : undefined;
    await new Promise((resolve) => setTimeout(resolve, 200));
  }
}

const opening = location.hash;
await drawn();
deck.paginate();
followAddress(opening);
fillMenu();
listen();
$("#waiting").remove();
document.body.classList.add("ready");
focus();
