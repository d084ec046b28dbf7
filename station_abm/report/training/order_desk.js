// Beside a trainee's picture: the lesson, the order in hand, the buttons and the log.
//
// `boardOf(Player)` adds it to a player. The board then gives `form` (an element), `ask(question)`,
// `choice()` (the order in hand, if any), `take(choice)` and `mark(reply)`.

import { button, clock, el, write } from "../player/dom.js";

export function figureTiles(figures) {
  return figures.map(([name, value]) => el("div", {}, el("dt", {}, name), el("dd", {}, el("b", {}, value))));
}

export function logRow(player, { at, clock: time, text }, number, ...more) {
  const go = button(`${number}. ${text}`, () => player.seek(at), "");
  go.append(el("span", { className: "number" }, String(number)), el("span", { className: "text" }, text), ...more);
  if (!more.length) go.append(el("span", { className: "figure" }, time));
  return el("li", {}, go);
}

class OrderDesk {
  constructor(board) {
    this.board = board;
    this.lesson = el("p", { className: "lesson" });
    this.figures = el("dl", { className: "tiles" });
    this.question = el("p", { className: "question", role: "status" });
    this.slot = el("div");
    this.note = el("p", { className: "note", role: "status" });
    this.buttons = el("div", { className: "desk-buttons" });
    this.help = el("p", { className: "help" });
    this.heading = el("h2");
    this.log = el("ol", { className: "log" });
    this.watch = el("b");
    const bar = el("div", { className: "log-bar" }, this.heading);
    const parts = [this.lesson, this.figures, this.question, this.slot, this.note, this.buttons, this.help, bar, this.log];
    this.element = el("aside", { className: "desk" }, ...parts);
  }

  show({ labels, lesson, figures, question, log, isExam, isOver, isRunning, turn }) {
    const { board } = this;
    Object.assign(this.lesson, { textContent: lesson, hidden: !lesson });
    this.figures.replaceChildren(...figureTiles(figures));
    const watched = el("dt", {}, question.limit ? labels.left : labels.waited);
    if (isRunning && !isOver) this.figures.append(el("div", { className: "watch" }, watched, el("dd", {}, this.watch)));
    [this.question.textContent, this.help.textContent, this.heading.textContent] = [question.text, labels.keys, labels.orders];
    this.slot.hidden = this.help.hidden = isOver;
    if (!this.slot.firstChild) this.slot.append(board.form);
    const give = Object.assign(button(isOver ? labels.debrief : labels.give, () => board.give()), { className: "give" });
    const hint = Object.assign(button(labels.hint, () => board.act("hint")), { hidden: isOver });
    const undo = Object.assign(button(labels.undo, () => board.act("undo")), { disabled: !turn });
    this.buttons.replaceChildren(give, ...(isExam ? [] : [hint, undo]));
    this.log.replaceChildren(...log.map((row, i) => logRow(board, row, i + 1)).reverse());
  }

  tell(kind, text) {
    Object.assign(this.note, { className: `note ${kind}`, textContent: text });
  }
}

export const boardOf = (Base) =>
  class extends Base {
    asked = 0; // the number of the last request; an earlier one's reply is stale
    isBusy = false;

    constructor(parent, send) {
      super(parent);
      this.send = send;
      this.desk = new OrderDesk(this);
      this.element.classList.add("board");
      this.element.append(this.desk.element);
      Object.assign(this.keys, { KeyH: () => this.act("hint"), KeyU: () => this.act("undo") });
      // A button that kept the focus after a click would take the next Enter for itself.
      this.element.addEventListener("click", (event) => event.detail && event.target.closest("button")?.blur());
      this.ticker = setInterval(() => this.watchClock(), 200);
    }

    close() {
      clearInterval(this.ticker);
      super.close();
    }

    // What a new order led to is played. Anything else, such as a refusal, leaves the picture still.
    present(view) {
      const before = this.view?.attempt === view.attempt ? this.view : null;
      const [from, isOnward] = [this.duration + (before?.origin ?? 0) - view.origin, before && view.turn > before.turn];
      this.view = view;
      this.show(view.scene, Infinity);
      this.desk.show(view);
      const isSame = before?.turn === view.turn;
      this.ask(view.question, isSame);
      if (isSame) return;
      this.desk.tell("", "");
      this.idleSince = performance.now() + (isOnward ? (1000 * (this.duration - from)) / this.speed : 0);
      if (!isOnward || from >= this.duration) return;
      this.seek(from);
      this.play(true);
    }

    // Whoever takes up an order has seen enough of the last one.
    catchUp() {
      this.playing = false;
      this.seek(Infinity);
      this.idleSince = Math.min(this.idleSince, performance.now());
    }

    get waited() {
      return this.view.isRunning ? Math.max(0, performance.now() - this.idleSince) / 1000 : 0;
    }

    watchClock() {
      if (!this.view?.isRunning || this.view.isOver) return;
      const { limit, lapse } = this.view.question;
      write(this.desk.watch, clock(limit ? Math.max(0, limit - this.waited) : this.waited));
      if (limit && this.waited > limit) this.act("order", lapse);
    }

    give() {
      if (this.view.isOver) this.act("end");
      else if (this.choice()) this.act("order", this.choice());
    }

    act(what, choice = "") {
      const isHelp = what === "hint" || what === "undo";
      if (this.isBusy || (isHelp && this.view.isExam) || (this.view.isOver && what !== "undo" && what !== "end")) return;
      this.isBusy = what !== "preview";
      this.element.ariaBusy = this.isBusy;
      if (what === "hint") this.desk.tell("", this.view.labels.thinking);
      this.send({ do: what, choice, waited_s: this.waited, turn: this.view.turn, request: ++this.asked });
    }

    hear(reply) {
      if (reply.request !== this.asked) return;
      this.element.ariaBusy = this.isBusy = false;
      if (reply.kind === "done") return;
      this.catchUp();
      if (reply.kind === "hint") this.take(reply.choice);
      this.desk.tell(reply.kind, reply.kind === "refused" ? "" : reply.text); // that one is on the diagram
      this.mark(reply);
    }

    key(event) {
      const isShortcut = event.key !== " " && (this.keys[event.code] ?? this.keys[event.key]);
      if (isShortcut && event.target.matches?.("button")) event.target.blur();
      const isPressing = event.target.matches?.("button:focus-visible, a, summary");
      const isOutside = event.target.matches?.("input") && !this.element.contains(event.target);
      if (event.key !== "Enter" || isPressing || isOutside || !this.view) return super.key(event);
      event.preventDefault();
      if (!event.repeat) this.give();
    }
  };
