// What every training board has: it takes the trainee's orders to the server, and shows what comes back.

import { Alarm } from "station_abm/player/alarm.js";
import { DeskPanel } from "station_abm/training/desk_panel.js";

const WATCH_INTERVAL_MS = 200;

/**
 * Turns a player into a training board. A kind of board makes a player, a desk and a form, and joins them.
 *
 * The board gives `showScene(view, isSameTurn)`, which puts the run so far on its player, and may give
 * `onMarks(marks)`. The form is where the trainee makes up an order. It has an `element`, its `keys`,
 * `show(view, isSameTurn)`, `choice()` for the order in hand, and `take(choice)` to put one there.
 */
export class OrderDesk {
  view = null; // the turn on show, as `report/training/board.py` describes it
  marks = {}; // the last reply, which says what to mark on the picture
  alarm = new Alarm(); // for a refusal; the board finds it a place
  isBusy = false;
  idleSinceMs = 0;
  #deadlineMs = null;
  #lastRequest = 0; // the reply to an earlier one is stale
  #onKey = (event) => this.#pressKey(event);
  #watchTimer = setInterval(() => this.#checkWatch(), WATCH_INTERVAL_MS);

  /** `send(request)` takes a request to the server, whose reply comes to `receive`. */
  constructor(board, player, send) {
    this.board = board;
    this.player = player;
    this.playhead = player.playhead;
    this.send = send;
    this.panel = new DeskPanel(this);
    player.setPanel(this.panel);
    player.element.classList.add("board");
    player.element.desk = this; // for scripts that drive the page
    player.element.addEventListener("click", blurClickedButton);
    player.keys.KeyH = () => this.askForHint();
    player.keys.KeyU = () => this.undo();
    document.addEventListener("keydown", this.#onKey);
  }

  /** How long the trainee has let the clock run since the last order played out. */
  get waitedS() {
    if (!this.view.isRunning) return 0;
    return Math.max(0, performance.now() - this.idleSinceMs) / 1000;
  }

  /** Puts a form on the panel, and its keys on the player. */
  useForm(form) {
    this.form = form;
    this.panel.formSlot.append(form.element);
    Object.assign(this.player.keys, form.keys);
  }

  /**
   * Shows a turn. What a new order led to is played; anything else, such as a refusal, leaves the picture
   * still.
   */
  present(view) {
    const before = this.view?.attempt === view.attempt ? this.view : null;
    const isSameTurn = before?.turn === view.turn;
    const isLaterTurn = before !== null && view.turn > before.turn;
    const earlierDurationS = this.playhead.durationS;
    this.view = view;
    this.board.showScene(view, isSameTurn);
    this.panel.show(view);
    this.form.show(view, isSameTurn);
    this.#deadlineMs = view.leftS === null ? null : performance.now() + 1000 * view.leftS;
    if (isSameTurn) return;
    this.setMarks({});
    this.panel.tell("", "");
    this.idleSinceMs = performance.now() - 1000 * view.idleS; // an exam's clock runs on while one is away
    // A long shift's scene holds only its last hours, so two scenes may count from different origins.
    if (isLaterTurn) this.#playOnFrom(before.origin + earlierDurationS - view.origin);
  }

  /** Takes the server's reply to a request. */
  receive(reply) {
    if (reply.request !== this.#lastRequest) return;
    this.#setBusy(false);
    if (reply.kind === "done") return;
    this.#catchUp();
    if (reply.kind === "hint") this.form.take(reply.choice);
    this.panel.tell(reply.kind, reply.kind === "refused" ? "" : reply.text); // that one is on the picture
    this.setMarks(reply);
  }

  /** Marks a reply on the picture, or nothing if it is `{}`. */
  setMarks(marks) {
    this.marks = marks;
    this.alarm.show(marks.kind === "refused" ? marks.text : "");
    this.board.onMarks?.(marks);
    this.playhead.redraw();
  }

  /** Asks what the order in hand would do. */
  preview() {
    this.#catchUp();
    if (!this.view.isOver) this.#request("preview", this.form.choice());
  }

  /** Gives the order in hand or, once the exercise is over, asks for the debrief. */
  giveOrderInHand() {
    if (this.view.isOver) {
      this.#request("end");
    } else if (this.form.choice()) {
      this.#request("order", this.form.choice());
    }
  }

  /** Asks for the best order, which an exam doesn't allow. */
  askForHint() {
    if (this.isBusy || this.view.isExam || this.view.isOver) return;
    this.panel.tell("", this.view.labels.thinking);
    this.#request("hint");
  }

  /** Takes the last order back, which an exam doesn't allow. */
  undo() {
    if (!this.view.isExam) this.#request("undo");
  }

  /** Lets go of the page's keys and timers, and closes the player. */
  close() {
    clearInterval(this.#watchTimer);
    document.removeEventListener("keydown", this.#onKey);
    this.player.close();
  }

  /** Only a preview may be overtaken by the next request. Any other must be answered first. */
  #request(action, choice = "") {
    if (this.isBusy) return;
    this.#setBusy(action !== "preview");
    this.#lastRequest += 1;
    const { turn } = this.view;
    this.send({ do: action, choice, waited_s: this.waitedS, turn, request: this.#lastRequest });
  }

  #setBusy(isBusy) {
    this.isBusy = isBusy;
    this.player.element.ariaBusy = isBusy;
  }

  /** Plays to the end of the scene. The trainee isn't idle until that is over. */
  #playOnFrom(fromS) {
    const { playhead } = this;
    this.idleSinceMs += (1000 * (playhead.durationS - fromS)) / playhead.speed;
    if (fromS >= playhead.durationS) return;
    playhead.seek(fromS);
    playhead.play();
  }

  /** Whoever takes up an order has seen enough of the last one. */
  #catchUp() {
    this.playhead.pause();
    this.playhead.seek(Infinity);
    this.idleSinceMs = Math.min(this.idleSinceMs, performance.now());
  }

  /** A question with a `limit` gets its `lapse` as the answer when the time is up. */
  #checkWatch() {
    if (this.#deadlineMs !== null) this.panel.showDeadline((this.#deadlineMs - performance.now()) / 1000);
    if (!this.view?.isRunning || this.view.isOver) return;
    const { limit, lapse } = this.view.question;
    if (!limit) {
      this.panel.showWatch(this.waitedS);
      return;
    }
    const leftS = limit - this.waitedS;
    this.panel.showWatch(Math.max(0, leftS));
    if (leftS < 0) this.#request("order", lapse);
  }

  /** Enter gives the order, unless it belongs to a button or a field elsewhere. */
  #pressKey(event) {
    const { target } = event;
    const isShortcut = event.key !== " " && this.player.actionOf(event);
    if (isShortcut && target.matches?.("button")) target.blur();
    const isPressingButton = target.matches?.("button:focus-visible, a, summary");
    const isTypingElsewhere = target.matches?.("input") && !this.player.element.contains(target);
    if (event.key !== "Enter" || isPressingButton || isTypingElsewhere || !this.view) return;
    event.preventDefault();
    if (!event.repeat) this.giveOrderInHand();
  }
}

/** A button that kept the focus after a click would take the next Enter for itself. */
function blurClickedButton(event) {
  const isByPointer = event.detail > 0;
  if (isByPointer) event.target.closest("button")?.blur();
}
