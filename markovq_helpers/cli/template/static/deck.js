// The screens of a chapter: which blocks each holds, which is showing, and how large it is drawn.

import { breakCosts, cutIntoBlocks } from "./blocks.js";
import { screenStarts } from "./paging.js";

// Pictures are sized against the notebook's pixels on a 1280 x 720 screen, and type against 26 px.
const PICTURE = { full: 1.35, least: 0.9 };
const TYPE = { sparse: 1.2, crowded: 0.8, least: 0.55 };

export class Deck {
  screens = [];
  current = 0;
  showsCode = false;

  constructor(element, onChange) {
    this.element = element;
    this.onChange = onChange;
    this.blocks = cutIntoBlocks(element);
  }

  get screen() {
    return this.screens[this.current] ?? [];
  }

  /** Measure every block, and share them out afresh, staying at the block numbered `anchor`. */
  paginate(anchor = this.screen[0]?.index ?? 0) {
    this.#closeFolds();
    this.element.querySelectorAll("img").forEach(noteNaturalWidth);
    const wanted = this.blocks.filter((block) => this.showsCode || block.kind !== "code");
    this.#display(wanted);
    const blocks = wanted.filter((block) => block.element.offsetHeight > 0);
    const starts = screenStarts(this.#measure(blocks), breakCosts(blocks));
    this.screens = starts.map((start, k) => blocks.slice(start, starts[k + 1]));
    this.showBlock(anchor);
  }

  show(number) {
    const target = Math.max(0, Math.min(number, this.screens.length - 1));
    if (target !== this.current) this.#closeFolds();
    this.current = target;
    this.fit();
    this.element.scrollTop = 0;
    this.onChange();
  }

  showBlock(index) {
    const number = this.screens.findIndex((screen) => screen.at(-1).index >= index);
    this.show(number < 0 ? Infinity : number);
  }

  /** The first code that belongs with this screen, whether or not it is showing. */
  firstCode() {
    const from = (this.screens[this.current - 1]?.at(-1).index ?? -1) + 1;
    const belonging = this.blocks.slice(from, (this.screen.at(-1)?.index ?? 0) + 1);
    return belonging.find((block) => block.kind === "code");
  }

  /** Go to this screen's code, or come back from it to the screen that was left. */
  toggleCode() {
    const here = this.screen[0]?.index;
    const back = this.detour?.to === here ? this.detour.from : here;
    this.showsCode = !this.showsCode;
    this.paginate(this.showsCode ? (this.firstCode()?.index ?? here) : back);
    this.detour = { from: here, to: this.screen[0]?.index };
  }

  /** Open the screen's next fold; after the last, close them all. */
  reveal() {
    const folds = this.screen.flatMap((block) => [...block.element.querySelectorAll("details")]);
    const next = folds[folds.findLastIndex((fold) => fold.open) + 1];
    if (!next?.parentElement.closest("details")) this.#closeFolds();
    if (next) next.open = true;
    this.fit();
  }

  /** Draw the screen as large as it fits. An open fold may push its neighbours off it. */
  fit() {
    const blocks = this.#displayWhatFits([...this.screen]);
    // An explorer keeps its spare room for controls and numbers that come and go.
    const largest = blocks.some(({ kind }) => kind === "explorer") ? 1 : TYPE.sparse;
    const grow = () => range(largest, 1, 0.05).some((t) => this.#fitsAt(t));
    const squeeze = () => range(PICTURE.full, PICTURE.least, 0.025).some((p) => this.#fitsAt(1, p));
    const shrink = () => range(1, TYPE.least, 0.025).some((t) => this.#fitsAt(t, t * PICTURE.least));
    return grow() || squeeze() || shrink();
  }

  overflows() {
    const wide = (element) => element.scrollWidth > element.clientWidth + 1;
    return this.element.scrollHeight > this.element.clientHeight || wide(this.element);
  }

  /** Give up what follows an open fold, then what is above it, but last of all its question. */
  #displayWhatFits(blocks) {
    const open = blocks.findLast((block) => block.element.querySelector("details[open]"));
    this.#display(blocks);
    while (open && blocks.length > 1) {
      const isLast = blocks.at(-1) === open;
      const inQuestion = isLast && blocks.findLastIndex(({ kind }) => kind === "heading") === 0;
      const isClose = inQuestion || (isLast && blocks.length <= 3);
      if (this.#fitsAt(isClose ? TYPE.crowded : 1, PICTURE.least)) break;
      blocks.splice(isLast ? 0 : -1, 1);
      this.#display(blocks);
    }
    return blocks;
  }

  #fitsAt(type, picture = PICTURE.full) {
    this.element.style.setProperty("--type", type);
    this.element.style.setProperty("--picture", picture);
    return !this.overflows();
  }

  #measure(blocks) {
    const room = this.element.clientHeight;
    const heights = (picture) => {
      this.#fitsAt(1, picture);
      return blocks.map((block) => block.element.getBoundingClientRect().height / room);
    };
    const [full, least] = [heights(PICTURE.full), heights(PICTURE.least)];
    const gap = (block) => parseFloat(getComputedStyle(block.element).marginTop) / room;
    return blocks.map((block, k) => ({ full: full[k], least: least[k], gap: gap(block) }));
  }

  #display(blocks) {
    const shown = new Set(blocks);
    for (const block of this.blocks) {
      block.element.classList.toggle("off", !shown.has(block));
      block.element.classList.toggle("first", block === blocks[0]);
    }
  }

  #closeFolds() {
    this.element.querySelectorAll("details[open]").forEach((fold) => (fold.open = false));
  }
}

function noteNaturalWidth(image) {
  const stated = image.style.width.endsWith("px") ? image.style.width : image.getAttribute("width");
  image.style.setProperty("--natural", parseFloat(stated) || image.naturalWidth);
}

function range(from, downTo, step) {
  return Array.from({ length: Math.round((from - downTo) / step) + 1 }, (_, k) => from - k * step);
}
