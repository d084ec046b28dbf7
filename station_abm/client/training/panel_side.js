// Beside a route panel: the lesson, the movements, the route in hand, and the buttons.

import { button, el, setText, tile } from "station_abm/common/dom.js";
import { stopwatch } from "station_abm/common/times.js";
import { figureTiles } from "station_abm/training/log.js";

const ORDERS = ["set", "call_on", "cancel", "wait"];
const NUMBERED_MOVEMENTS = 9;

/** It only shows, and the `PanelBoard` decides what its buttons do. They outlast each tick of the clock. */
export class PanelSide {
  lesson = el("p", { className: "lesson" });
  figures = el("dl", { className: "tiles" });
  weights = el("p", { className: "help" });
  movements = el("div", { className: "answers movements" });
  failures = el("p", { className: "failures", role: "status" });
  note = el("p", { className: "note", role: "status" });
  help = el("p", { className: "help" });
  element = el("aside", { className: "desk" }, this.lesson, this.figures, this.failures, this.movements);

  constructor(board) {
    this.board = board;
    this.buttons = {
      hint: button("", () => board.askForHint()),
      pause: button("", () => board.togglePause()),
      debrief: button("", () => board.askForDebrief()),
    };
    for (const order of ORDERS) this.buttons[order] = button("", () => board.give(order));
    this.buttons.set.className = "give";
    this.buttons.debrief.className = "give";
    const { set, call_on, cancel, wait, hint, pause, debrief } = this.buttons;
    const row = el("div", { className: "desk-buttons" }, set, call_on, cancel, wait, hint, pause, debrief);
    this.controls = el("div", { className: "desk panel-controls" }, row, this.note, this.help);
    this.element.append(this.weights);
  }

  /** Shows a moment, as `report/training/board.py` describes it. */
  show(view, failures, isPaused) {
    const { labels, question, leftS } = view;
    setText(this.lesson, view.lesson);
    this.lesson.hidden = !view.lesson;
    this.figures.replaceChildren(...figureTiles(view.figures));
    if (leftS !== null)
      this.figures.append(tile(labels.deadline, el("b", {}, stopwatch(Math.max(0, leftS)))));
    setText(this.weights, question.text);
    setText(this.help, labels.keys);
    setText(this.failures, failures);
    this.failures.hidden = !failures;
    this.#showMovements(question.movements);
    this.#showButtons(view, isPaused);
  }

  /** Shows a note under the buttons, styled by the kind of reply that brought it. */
  tell(kind, text) {
    this.note.className = `note ${kind}`;
    setText(this.note, text);
  }

  #showButtons({ labels, scene, isExam, isOver }, isPaused) {
    const names = { ...scene.labels, ...labels, pause: isPaused ? scene.labels.play : scene.labels.pause };
    for (const [name, control] of Object.entries(this.buttons)) {
      setText(control, names[name]);
      control.title = names[name];
      control.ariaLabel = names[name];
      const isForPractice = name === "hint" || name === "pause";
      control.hidden = isOver !== (name === "debrief") || (isExam && isForPractice);
    }
  }

  #showMovements(movements) {
    const rows = this.movements.children;
    while (rows.length > movements.length) rows[rows.length - 1].remove();
    while (rows.length < movements.length) this.movements.append(this.#movementRow(rows.length));
    for (const [index, { name, text, state, doing }] of movements.entries()) {
      const [title, about, progress] = rows[index].lastChild.children;
      rows[index].className = `option ${state}`;
      setText(title, `${name} `);
      setText(about, text);
      setText(progress, doing);
    }
  }

  #movementRow(index) {
    const key = el("kbd", {}, index < NUMBERED_MOVEMENTS ? index + 1 : "");
    const words = el("span", {}, el("b"), el("span"), el("small"));
    return el("button", { type: "button", onclick: () => this.board.chooseMovement(index) }, key, words);
  }
}
