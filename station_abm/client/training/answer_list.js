// The form of an exercise whose answers are listed: a station shift, or a line in a window.

import { el } from "station_abm/common/dom.js";
import { wrap } from "station_abm/common/numbers.js";

const NUMBERED_ANSWERS = 9;

/** A button for each answer. Pointing at one previews it, and a click gives it. */
export class AnswerList {
  element = el("div", { className: "answers" });
  options = [];
  inHand = null; // the index of an option
  keys = {
    ArrowUp: () => this.#takeUp(wrap((this.inHand ?? 0) - 1, this.options.length)),
    ArrowDown: () => this.#takeUp(wrap((this.inHand ?? -1) + 1, this.options.length)),
  };

  constructor(desk) {
    this.desk = desk;
    for (let index = 0; index < NUMBERED_ANSWERS; index++) {
      this.keys[index + 1] = () => this.#takeUp(index);
    }
  }

  /** Lists a turn's answers and facts. The answer in hand stays there only in the same turn. */
  show({ question }, isSameTurn) {
    this.options = question.options;
    this.buttons = question.options.map((option, index) => this.#optionButton(option, index));
    const facts = question.facts.map((fact) => el("p", {}, fact));
    this.element.replaceChildren(...this.buttons, ...facts);
    this.#select(isSameTurn ? this.inHand : null);
  }

  /** The answer in hand, if any. */
  choice() {
    return this.options[this.inHand]?.choice;
  }

  /** Puts an answer in hand. */
  take(choice) {
    this.#select(this.options.findIndex((option) => option.choice === choice));
  }

  /**
   * The first click on a thing in the picture takes up an option that `isAbout` it, and the second gives
   * that.
   */
  pointAt(isAbout) {
    const option = this.options[this.inHand];
    if (option && isAbout(option)) {
      this.desk.giveOrderInHand();
    } else {
      this.#takeUp(this.options.findIndex(isAbout));
    }
  }

  #optionButton({ text, detail, bar }, index) {
    const key = el("kbd", {}, index < NUMBERED_ANSWERS ? index + 1 : "");
    const words = el("span", {}, text, el("small", {}, detail));
    if (bar) words.append(el("small", { className: "bar" }, bar));
    const option = el("button", { type: "button", className: "option" }, key, words);
    option.onpointermove = (event) => this.#hover(event, index);
    option.onclick = (event) => this.#click(event, index);
    return option;
  }

  #hover(event, index) {
    const hasMoved = event.movementX || event.movementY; // and not merely had a new list put under it
    if (hasMoved && !this.desk.playhead.isPlaying && index !== this.inHand) this.#takeUp(index);
  }

  #click(event, index) {
    if (event.detail > 1) return; // the second half of a double click would answer the next question
    this.#select(index);
    this.desk.giveOrderInHand();
  }

  #select(index) {
    this.inHand = index;
    for (const [place, option] of this.buttons.entries()) option.ariaPressed = place === index;
  }

  #takeUp(index) {
    if (!this.options[index] || this.desk.isBusy) return;
    this.#select(index);
    this.desk.preview();
  }
}
