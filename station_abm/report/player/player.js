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
    this.element = el("div", { className: "player" }, ...this.parts.map((part) => part.element));
    this.element.player = this; // for scripts that drive the page
    parent.append(this.element);
    this.sizes = new ResizeObserver(() => this.replay && [this.diagram, this.transport].forEach((part) => part.resize()));
    this.sizes.observe(this.diagram.element);
    this.onKey = (event) => this.key(event);
    document.addEventListener("keydown", this.onKey);
  }

  // A plan that fails opens where it stops.
  show(scene, time = 0) {
    this.replay = new Replay(scene);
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
    this.time = clamp(time, 0, this.replay.scene.duration);
    this.redraw();
  }

  play(playing) {
    if (playing && this.time >= this.replay.scene.duration) this.time = 0;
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
      "+": () => this.diagram.zoom(1.5),
      "=": () => this.diagram.zoom(1.5),
      "-": () => this.diagram.zoom(1 / 1.5),
      f: () => this.diagram.fit("work"),
    }[event.code === "KeyF" ? "f" : event.key];
    if (action) {
      event.preventDefault();
      action();
    }
  }

  redraw() {
    this.frame ??= requestAnimationFrame((now) => this.tick(now));
  }

  tick(now) {
    const { duration } = this.replay.scene;
    this.frame = null;
    if (this.playing) {
      const passed = Math.min(now - (this.lastTick ?? now), 250) / 1000; // a hidden tab doesn't run on
      this.lastTick = now;
      this.seek(this.time + passed * this.speed);
      this.playing = this.time < duration;
    }
    for (const part of this.parts) part.draw(this.time);
  }
}
