// The clock that a player's pictures and panels follow.

import { clamp } from "station_abm/common/numbers.js";

const LONGEST_FRAME_MS = 250; // so that a hidden tab doesn't run on

/**
 * A clock that can be played and moved. Any parts can share one, whatever they show.
 *
 * A part may have `draw(timeS)`, which is called once for each frame in which something changed,
 * and `resize()`, which is called when the room for it may have changed.
 */
export class Playhead {
  timeS = 0;
  durationS = 0;
  speed = 1; // the scene's seconds to one of the viewer's
  isPlaying = false;
  parts = new Set();
  #frameRequest = null;
  #lastFrameMs = null;

  /** Whether the playhead stands at the end of the scene. */
  get isAtEnd() {
    return this.timeS >= this.durationS;
  }

  /** Moves to a time, or as near to it as the scene allows. */
  seek(timeS) {
    this.timeS = clamp(timeS, 0, this.durationS);
    this.redraw();
  }

  /** Plays on, or from the start if the scene is at its end. */
  play() {
    if (this.isAtEnd) this.timeS = 0;
    this.isPlaying = true;
    this.#lastFrameMs = null;
    this.redraw();
  }

  /** Stops where it is. */
  pause() {
    this.isPlaying = false;
    this.redraw();
  }

  /** Plays if it is paused, and pauses if it is playing. */
  toggle() {
    if (this.isPlaying) {
      this.pause();
    } else {
      this.play();
    }
  }

  /** Has every part measure itself again. */
  resize() {
    for (const part of this.parts) part.resize?.();
    this.redraw();
  }

  /** Has every part drawn in the next frame. */
  redraw() {
    this.#frameRequest ??= requestAnimationFrame((nowMs) => this.#drawFrame(nowMs));
  }

  /** Stops drawing for good. */
  close() {
    cancelAnimationFrame(this.#frameRequest);
  }

  #drawFrame(nowMs) {
    this.#frameRequest = null;
    if (this.isPlaying) {
      const passedMs = Math.min(nowMs - (this.#lastFrameMs ?? nowMs), LONGEST_FRAME_MS);
      this.#lastFrameMs = nowMs;
      this.seek(this.timeS + (passedMs / 1000) * this.speed);
      this.isPlaying = !this.isAtEnd;
    }
    for (const part of this.parts) part.draw?.(this.timeS);
  }
}
