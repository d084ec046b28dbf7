// Figures that change in every frame can't be read, and laying them out costs more than the picture.

/** Lets a panel skip frames while the playhead runs. */
export class Throttle {
  #drawnAtMs = -Infinity;

  constructor(playhead, intervalMs) {
    this.playhead = playhead;
    this.intervalMs = intervalMs;
  }

  /** Whether the panel should be drawn in this frame. If so, the next interval starts. */
  allowsDrawing() {
    const nowMs = performance.now();
    if (this.playhead.isPlaying && nowMs - this.#drawnAtMs < this.intervalMs) return false;
    this.#drawnAtMs = nowMs;
    return true;
  }
}
