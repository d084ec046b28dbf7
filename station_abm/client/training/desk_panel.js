// Beside a trainee's picture: the lesson, the order in hand, the buttons and the log.

import { button, el, setText, tile } from "station_abm/common/dom.js";
import { stopwatch } from "station_abm/common/times.js";
import { figureTiles, logHeading, logRow } from "station_abm/training/log.js";

/** The panel of a board. It only shows; the `OrderDesk` decides what its buttons do. */
export class DeskPanel {
  constructor(desk) {
    this.desk = desk;
    this.lesson = el("p", { className: "lesson" });
    this.figures = el("dl", { className: "tiles" });
    this.question = el("p", { className: "question", role: "status" });
    this.formSlot = el("div");
    this.note = el("p", { className: "note", role: "status" });
    this.buttons = el("div", { className: "desk-buttons" });
    this.help = el("p", { className: "help" });
    this.heading = logHeading("");
    this.log = el("ol", { className: "log" });
    this.watch = el("b");
    this.deadline = el("b");
    this.limits = el("p", { className: "limits" });
    this.element = el("aside", { className: "desk" });
    this.element.append(this.lesson, this.figures, this.question, this.limits, this.formSlot, this.note);
    this.element.append(this.buttons, this.help, this.heading, this.log);
  }

  /** Shows a turn, as `report/training/board.py` describes it. */
  show(view) {
    const { labels } = view;
    this.lesson.textContent = view.lesson;
    this.lesson.hidden = !view.lesson;
    this.#showFigures(view);
    this.question.textContent = view.question.text;
    this.limits.textContent = view.question.limits ?? "";
    this.limits.hidden = !view.question.limits;
    this.formSlot.hidden = view.isOver;
    this.#showButtons(view);
    this.help.textContent = labels.keys;
    this.help.hidden = view.isOver;
    this.heading.firstChild.textContent = labels.orders;
    const rows = view.log.map((order, index) => logRow(this.desk.playhead, index + 1, order));
    this.log.replaceChildren(...rows.reverse());
  }

  /** Shows a note under the order in hand, styled by the kind of reply that brought it. */
  tell(kind, text) {
    this.note.className = `note ${kind}`;
    this.note.textContent = text;
  }

  /** Shows the time spent idle, or left to decide. */
  showWatch(timeS) {
    setText(this.watch, stopwatch(timeS));
  }

  /** Shows what is left of an exam's time limit. */
  showDeadline(leftS) {
    setText(this.deadline, stopwatch(Math.max(0, leftS)));
  }

  #showFigures({ figures, question, labels, isRunning, isOver, leftS }) {
    this.figures.replaceChildren(...figureTiles(figures));
    if (leftS !== null) this.figures.append(tile(labels.deadline, this.deadline));
    if (!isRunning || isOver) return;
    const watch = tile(question.limit ? labels.left : labels.waited, this.watch);
    watch.className = "watch";
    this.figures.append(watch);
  }

  #showButtons({ labels, isOver, isExam, turn }) {
    const give = button(isOver ? labels.debrief : labels.give, () => this.desk.giveOrderInHand());
    give.className = "give";
    this.buttons.replaceChildren(give);
    if (isExam) return;
    const hint = button(labels.hint, () => this.desk.askForHint());
    hint.hidden = isOver;
    const undo = button(labels.undo, () => this.desk.undo());
    undo.disabled = turn === 0;
    this.buttons.append(hint, undo);
  }
}
