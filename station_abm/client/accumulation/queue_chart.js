// The right of a policy's row: its queue over time.

import { clipped, font, setTextStyle } from "station_abm/common/canvas.js";
import { MUTED, PLAYHEAD } from "station_abm/common/colours.js";
import { DAY_S } from "station_abm/common/times.js";

/** The lines between rows and between days. */
export const RULE = "#dfe4e9";

const CLOSED_HOURS = "#fbe3e0";

/** Draws one queue as a chart, in a part of the canvas. What lies ahead of the playhead is paler. */
export class QueueChart {
  /** `area` has `x`, `y`, `width` and `height`, and `peak` is the number of wagons at its top. */
  constructor(scene, queue, area, peak) {
    this.scene = scene;
    this.queue = queue;
    this.area = area;
    this.peak = peak;
    this.shape = new Path2D();
    this.shape.moveTo(this.x(0), this.y(0));
    for (const { timeS, wagons } of queue.outline(scene.duration)) {
      this.shape.lineTo(this.x(timeS), this.y(wagons));
    }
    this.shape.lineTo(this.x(scene.duration), this.y(0));
  }

  /** The x of a time. */
  x(timeS) {
    return this.area.x + (timeS / this.scene.duration) * this.area.width;
  }

  /** The y of a number of wagons. */
  y(wagons) {
    const { y, height } = this.area;
    return y + height - 6 - (wagons / this.peak) * (height - 14);
  }

  /** The time at an x, or null if that is left of the chart. */
  timeAt(x) {
    if (x < this.area.x - 4) return null;
    return ((x - this.area.x) / this.area.width) * this.scene.duration;
  }

  /** Draws the chart with the playhead at a time. */
  draw(context, timeS) {
    const { area, queue } = this;
    this.#drawDays(context);
    this.#drawFullTrainLevel(context);
    context.fillStyle = `${queue.colour}58`;
    context.fill(this.shape);
    const past = { ...area, width: this.x(timeS) - area.x };
    clipped(context, past, () => {
      context.fillStyle = queue.colour;
      context.fill(this.shape);
    });
    context.fillStyle = PLAYHEAD;
    context.fillRect(this.x(timeS) - 0.75, area.y, 1.5, area.height);
  }

  #drawDays(context) {
    const { scene, area } = this;
    for (let midnightS = 0; midnightS < scene.duration; midnightS += DAY_S) {
      context.fillStyle = CLOSED_HOURS;
      for (const [fromS, toS] of scene.closed) {
        context.fillRect(this.x(midnightS + fromS), area.y + 1, this.x(toS) - this.x(fromS), area.height - 7);
      }
      context.fillStyle = RULE;
      context.fillRect(this.x(midnightS), area.y, 1, area.height - 6);
    }
  }

  #drawFullTrainLevel(context) {
    const { area } = this;
    const fullY = this.y(this.scene.size);
    context.fillStyle = RULE;
    context.fillRect(area.x, fullY, area.width, 1);
    setTextStyle(context, font(11), MUTED, "right");
    const hasRoomForZero = this.y(0) - fullY > 11;
    if (hasRoomForZero) context.fillText("0", area.x - 5, this.y(0) + 4);
    context.fillText(this.scene.size, area.x - 5, fullY + 4);
  }
}
