// A clock that can be played, stepped and scrubbed, with the parts that follow it.
//
// A player extends it. It sets `labels` and `duration`, and gives `sentence(time)`, `stops()` (the times
// that previous and next go to) and `lanes()` (rows of { start, end, colour } under the scrubber).
// Each of its `parts` has `draw(time)`, and may have `resize()`.

import { clamp, clock, el } from "./dom.js";
import { Transport } from "./transport.js";

export class Playhead {
  time = 0;
  duration = 0;
  speed = 20;
  speeds = [1, 2, 5, 10, 20, 50, 100, 200];
  playing = false;
  frame = null;
  transport = new Transport(this);
  parts = [this.transport];
  keys = {
    " ": () => this.play(!this.playing),
    ArrowLeft: () => this.step(-1),
    ArrowRight: () => this.step(1),
    Home: () => this.seek(0),
    End: () => this.seek(Infinity),
  };

  // The picture takes the room above the transport, and the panel the right side.
  mount(parent, picture, ...panel) {
    this.element = el("div", { className: "player" }, picture, this.transport.element, ...panel);
    this.element.player = this; // for scripts that drive the page
    parent.append(this.element);
    this.sizes = new ResizeObserver(() => this.labels && this.resize());
    this.sizes.observe(picture);
    this.onKey = (event) => this.key(event);
    document.addEventListener("keydown", this.onKey);
  }

  close() {
    this.sizes.disconnect();
    document.removeEventListener("keydown", this.onKey);
    cancelAnimationFrame(this.frame);
  }

  resize() {
    for (const part of this.parts) part.resize?.();
    this.redraw();
  }

  clock(time) {
    return clock(time);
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
    const stops = [0, this.duration, ...this.stops()].sort((a, b) => direction * (a - b));
    this.playing = false;
    this.seek(stops.find((stop) => direction * (stop - this.time) > 1e-6) ?? this.time);
  }

  key(event) {
    const typing = event.target.closest?.("input:not([type=range]), select, textarea, [role=listbox], [role=menu]");
    const pressing = event.key === " " && event.target.matches?.("button:focus-visible, summary");
    if (!this.labels || typing || pressing || event.ctrlKey || event.metaKey || event.altKey) return;
    const action = this.keys[event.code] ?? this.keys[event.key];
    if (action) {
      event.preventDefault();
      action();
    }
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
  }
}
