// The player: one playhead, and the three parts that follow it.

import { Diagram } from "./diagram.js";
import { clamp, el } from "./dom.js";
import { Panel } from "./panel.js";
import { Replay } from "./replay.js";
import { Transport } from "./transport.js";

export class Player {
  time = 0;
  speed = 20;
  playing = false;
  frame = null;

  constructor(parent) {
    this.parts = [new Diagram(this), new Transport(this), new Panel(this)];
    [this.diagram, this.transport, this.panel] = this.parts;
    this.earlier = new Diagram(this); // the plan that this one is compared with
    const pictures = el("div", { className: "pictures" }, this.earlier.element, this.diagram.element);
    this.earlier.element.classList.replace("diagram", "earlier");
    this.element = el("div", { className: "player" }, pictures, this.transport.element, this.panel.element);
    this.element.player = this; // for scripts that drive the page
    parent.append(this.element);
    this.sizes = new ResizeObserver(() => this.replay && [...this.diagrams, this.transport].forEach((part) => part.resize()));
    this.sizes.observe(this.diagram.element);
    this.onKey = (event) => this.key(event);
    document.addEventListener("keydown", this.onKey);
  }

  get diagrams() {
    return this.rival ? [this.diagram, this.earlier] : [this.diagram];
  }

  // A plan that fails opens where it stops. A `rival` scene plays above it, on the same clock.
  show(scene, time = 0, rival = null) {
    this.replay = new Replay(scene);
    this.rival = rival && new Replay(rival);
    this.duration = Math.max(scene.duration, rival?.duration ?? 0);
    this.element.classList.toggle("comparing", Boolean(rival));
    if (rival) this.earlier.show(this.rival);
    this.playing = false;
    for (const part of this.parts) part.show(this.replay);
    this.seek(scene.failure ? scene.duration : time);
  }

  close() {
    this.sizes.disconnect();
    document.removeEventListener("keydown", this.onKey);
    cancelAnimationFrame(this.frame);
  }

  seek(time) {
    this.time = clamp(time, 0, this.duration);
    this.redraw();
  }

  play(playing) {
    if (playing && this.time >= this.duration) this.time = 0;
    [this.playing, this.lastTick] = [playing, null];
    this.redraw();
  }

  step(direction) {
    const { steps, duration } = this.replay.scene;
    const starts = [0, duration, ...steps.map((step) => step.start ?? duration)].sort((a, b) => direction * (a - b));
    this.playing = false;
    this.seek(starts.find((start) => direction * (start - this.time) > 1e-6) ?? this.time);
  }

  key(event) {
    const typing = event.target.closest?.("input:not([type=range]), select, textarea, [role=listbox], [role=menu]");
    const pressing = event.key === " " && event.target.matches?.("button:focus-visible, summary");
    if (!this.replay || typing || pressing || event.ctrlKey || event.metaKey || event.altKey) return;
    const action = {
      " ": () => this.play(!this.playing),
      ArrowLeft: () => this.step(-1),
      ArrowRight: () => this.step(1),
      Home: () => this.seek(0),
      End: () => this.seek(Infinity),
      "+": () => this.zoom(1.5),
      "=": () => this.zoom(1.5),
      "-": () => this.zoom(1 / 1.5),
      f: () => this.diagrams.forEach((diagram) => diagram.fit("work")),
    }[event.code === "KeyF" ? "f" : event.key];
    if (action) {
      event.preventDefault();
      action();
    }
  }

  zoom(factor) {
    for (const diagram of this.diagrams) diagram.zoom(factor);
  }

  redraw() {
    this.frame ??= requestAnimationFrame((now) => this.tick(now));
  }

  tick(now) {
    this.frame = null;
    if (this.playing) {
      const passed = Math.min(now - (this.lastTick ?? now), 250) / 1000; // a hidden tab doesn't run on
      this.lastTick = now;
      this.seek(this.time + passed * this.speed);
      this.playing = this.time < this.duration;
    }
    for (const part of this.parts) part.draw(this.time);
    if (this.rival) this.earlier.draw(this.time);
  }
}
