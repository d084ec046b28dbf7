// The board of a panel shift. The server keeps its clock, and is asked each second how the panel stands.

import { el } from "station_abm/common/dom.js";
import { wrap } from "station_abm/common/numbers.js";
import { Alarm } from "station_abm/player/alarm.js";
import { PanelPicture } from "station_abm/training/panel_picture.js";
import { PanelReplay } from "station_abm/training/panel_replay.js";
import { PanelSide } from "station_abm/training/panel_side.js";

const TICK_MS = 1000;
const LOST_AFTER_MS = 10_000; // a request with no reply is then given up

/** A click on a signal and one on a track set a route. It is its own desk, since it has no turns. */
export class PanelBoard {
  desk = this;
  view = null;
  isPaused = false;
  signal = null; // the start of the route in hand
  track = null; // and its end
  #lastReply = {};
  #queue = []; // requests go one at a time, since a widget's message would overwrite the one before it
  #inFlight = null;
  #count = 0;
  #onKey = (event) => this.#pressKey(event);
  #timer = setInterval(() => this.#tick(), TICK_MS);
  #sizeObserver = new ResizeObserver(() => this.picture.resize());
  #keys = {
    ArrowUp: () => this.#nextSignal(-1),
    ArrowDown: () => this.#nextSignal(1),
    ArrowLeft: () => this.#nextTrack(-1),
    ArrowRight: () => this.#nextTrack(1),
    Enter: () => (this.view.isOver ? this.askForDebrief() : this.give(this.#lastReply.order ?? "set")),
    KeyC: () => this.give("call_on"),
    KeyX: () => this.give("cancel"),
    KeyN: () => this.give("wait"),
    KeyH: () => this.askForHint(),
    Space: () => this.togglePause(),
    Escape: () => this.#choose(null, null),
  };

  /** `send(request)` takes a request to the server, whose reply comes to `receive`. */
  constructor(parent, send) {
    this.send = send;
    this.picture = new PanelPicture();
    this.picture.onSignal = (name) => this.#startAt(name);
    this.picture.onTrack = (name) => this.#endAt(name);
    this.alarm = new Alarm();
    this.side = new PanelSide(this);
    this.side.note.before(this.alarm.element); // under the panel, where it hides no track
    const pictures = el("div", { className: "pictures" }, this.picture.element);
    this.element = el("div", { className: "player board panel-board" }, pictures, this.side.controls);
    this.element.append(this.side.element);
    this.element.desk = this; // for scripts that drive the page
    this.element.onclick = (event) => event.detail && event.target.closest("button")?.blur();
    parent.append(this.element);
    this.#sizeObserver.observe(pictures);
    document.addEventListener("keydown", this.#onKey);
  }

  /** Shows the panel as it now stands. */
  present(view) {
    this.view = view;
    this.picture.show(new PanelReplay(view.scene));
    this.#draw();
  }

  /** Takes the server's reply to a request, and sends the next. */
  receive(reply) {
    if (reply.request !== this.#inFlight?.request) return;
    const wasTick = this.#inFlight.do === "tick";
    this.#inFlight = null;
    if (!wasTick || reply.kind === "problem") this.#showReply(reply);
    this.#sendNext();
  }

  /** Gives an order for the route in hand: set, call_on, cancel or wait. */
  give(order) {
    if (this.view.isOver) return;
    const choice = order === "wait" ? JSON.stringify({ do: order }) : this.#choice(order);
    this.#ask({ do: "order", choice });
  }

  /** Takes up the signal at which a listed movement needs its route. */
  chooseMovement(index) {
    const movement = this.view.question.movements[index];
    if (movement?.signal) this.#choose(movement.signal, null);
  }

  /** Asks what the built-in dispatcher would do now, which an exam doesn't allow. */
  askForHint() {
    if (!this.view.isExam && !this.view.isOver) this.#ask({ do: "hint" });
  }

  /** Asks for the debrief of a shift that is over. */
  askForDebrief() {
    this.#ask({ do: "end" });
  }

  /** Stops the clock or starts it, which an exam doesn't allow. */
  togglePause() {
    this.isPaused = !this.isPaused && !this.view.isExam;
    this.#draw();
  }

  /** Lets go of the page's keys and timers. */
  close() {
    clearInterval(this.#timer);
    this.#sizeObserver.disconnect();
    document.removeEventListener("keydown", this.#onKey);
  }

  #choice(order) {
    return JSON.stringify({ do: order, signal: this.signal ?? "", track: this.track ?? "" });
  }

  /** A signal whose route is set takes that route up, to be cancelled or called on. */
  #choose(signal, track) {
    const standing = this.view.question.set[signal];
    this.signal = signal;
    this.track = track ?? standing?.track ?? null;
    this.#showReply({ kind: "", text: standing?.text ?? "" });
    if (track) this.#ask({ do: "preview", choice: this.#choice("set") });
  }

  /** A second click lets go of a signal. But after a refusal it begins the next try. */
  #startAt(signal) {
    const isSecondClick = signal === this.signal && this.#lastReply.kind !== "refused";
    this.#choose(isSecondClick ? null : signal, null);
  }

  #endAt(track) {
    this.track = track;
    this.give("set");
  }

  #nextSignal(places) {
    const names = Object.keys(this.view.question.routes);
    const index = this.signal ? names.indexOf(this.signal) + places : 0;
    this.#choose(names[wrap(index, names.length)], null);
  }

  #nextTrack(places) {
    const ends = this.view.question.routes[this.signal] ?? [];
    const index = this.track ? ends.indexOf(this.track) + places : 0;
    if (ends.length) this.#choose(this.signal, ends[wrap(index, ends.length)]);
  }

  /** A refused route stays in hand, so that it can be called on or tried again. */
  #showReply(reply) {
    this.#lastReply = reply;
    if (reply.kind === "done") {
      this.signal = null;
      this.track = null;
    } else if (reply.kind === "hint") {
      const hinted = JSON.parse(reply.choice);
      this.#lastReply = { ...reply, order: hinted.do };
      this.signal = hinted.signal ?? null;
      this.track = hinted.track ?? null;
    }
    const isRefusal = reply.kind === "refused";
    this.alarm.show(isRefusal ? reply.text : "");
    this.side.tell(reply.kind, isRefusal ? "" : (reply.text ?? ""));
    this.#draw();
  }

  #draw() {
    const { view, picture, signal, track } = this;
    const { route, conflict } = this.#lastReply;
    const nowS = view.scene.duration;
    picture.marks = { signal, track, route, conflict, ends: view.question.routes[signal] };
    picture.draw(nowS);
    this.side.show(view, picture.sentence(nowS), this.isPaused);
  }

  #tick() {
    if (this.#inFlight && performance.now() - this.#inFlight.sentMs > LOST_AFTER_MS) this.#inFlight = null;
    const isStanding = !this.view || this.view.isOver || this.isPaused;
    if (!isStanding && !this.#inFlight && !this.#queue.length) this.#queue.push({ do: "tick" });
    this.#sendNext();
  }

  #ask(request) {
    this.#queue.push(request);
    this.#sendNext();
  }

  #sendNext() {
    if (!this.#inFlight && this.#queue.length) {
      this.#count += 1;
      this.#inFlight = { ...this.#queue.shift(), request: this.#count, sentMs: performance.now() };
      this.send({ ...this.#inFlight, turn: this.view.turn });
    }
    this.element.ariaBusy = this.#queue.length > 0 || (this.#inFlight?.do ?? "tick") !== "tick";
  }

  #pressKey(event) {
    const isForAnother = event.target.matches?.("input, select, textarea, a");
    const isPressingButton =
      event.target.matches?.("button:focus-visible") && ["Enter", " "].includes(event.key);
    const isBrowserShortcut = event.ctrlKey || event.metaKey || event.altKey;
    if (!this.view || isForAnother || isPressingButton || isBrowserShortcut) return;
    const action = this.#keys[event.code] ?? this.#keys[event.key];
    const isDigit = /^[1-9]$/.test(event.key);
    if (!action && !isDigit) return;
    event.preventDefault();
    if (isDigit) {
      this.chooseMovement(Number(event.key) - 1);
    } else if (!event.repeat || event.key.startsWith("Arrow")) {
      action();
    }
  }
}
