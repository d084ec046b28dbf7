// The policies side by side: a row for each, fed by the same wagons.

import { QueueChart, RULE } from "station_abm/accumulation/queue_chart.js";
import { QueueTrack, SHADES } from "station_abm/accumulation/queue_track.js";
import { blankContext, font, setTextStyle } from "station_abm/common/canvas.js";
import { INK, MUTED } from "station_abm/common/colours.js";
import { el } from "station_abm/common/dom.js";
import { clamp } from "station_abm/common/numbers.js";
import { DAY_S, HOUR_S } from "station_abm/common/times.js";

const HEAD_PX = 28; // the strip above the rows, with the legend and the days
const HEAD_TEXT_Y = 19;
const SIDE_PX = 16;
const TRACK_SHARE = 0.64; // of the picture's width
const NARROWEST_WITH_CHARTS_PX = 760; // in a narrower picture the tracks take all the width
const AXIS_PX = 44; // between a track and its chart

/** A track and a chart for each policy. A click on a chart moves the playhead there. */
export class PoliciesPicture {
  rows = [];

  constructor(playhead) {
    this.playhead = playhead;
    this.canvas = el("canvas");
    this.canvas.onclick = (event) => this.#click(event);
    this.canvas.onmousemove = (event) => this.#hover(event);
    this.element = el("div", {}, this.canvas);
  }

  /** Shows an `AccumulationReplay`. */
  show(replay) {
    this.replay = replay;
    this.resize();
  }

  /** Lays out the rows. All have one scale, so that they can be compared. */
  resize() {
    const { replay } = this;
    const { scene, queues } = replay;
    this.width = this.canvas.clientWidth;
    this.height = this.canvas.clientHeight;
    const peak = Math.max(scene.size, ...queues.map((queue) => queue.peak));
    const room = Math.ceil(clamp(peak, 1.25 * scene.size, 1.7 * scene.size));
    const height = (this.height - HEAD_PX) / queues.length;
    this.hasCharts = this.width >= NARROWEST_WITH_CHARTS_PX;
    const trackRight = this.hasCharts ? this.width * TRACK_SHARE : this.width - SIDE_PX;
    const chartLeft = trackRight + AXIS_PX;
    this.rows = queues.map((queue, index) => {
      const y = HEAD_PX + index * height;
      const trackArea = { x: SIDE_PX, y, width: trackRight - SIDE_PX, height };
      const chartArea = { x: chartLeft, y, width: this.width - SIDE_PX - chartLeft, height };
      const track = new QueueTrack(replay, queue, trackArea, room);
      const chart = new QueueChart(scene, queue, chartArea, peak);
      return { y, track, chart };
    });
  }

  draw(timeS) {
    if (!this.width || !this.height) return;
    const context = blankContext(this.canvas, this.width, this.height, "#fff");
    const legendRight = this.#drawLegend(context);
    if (this.hasCharts) this.#drawChartHeading(context, legendRight);
    for (const { y, track, chart } of this.rows) {
      context.fillStyle = RULE;
      context.fillRect(0, y, this.width, 1);
      track.draw(context, timeS);
      if (this.hasCharts) chart.draw(context, timeS);
    }
  }

  /** Draws what the wagons' shades mean, and returns where that ends. */
  #drawLegend(context) {
    const { labels } = this.replay;
    const swatchPx = this.hasCharts ? 18 : 8;
    setTextStyle(context, font(this.hasCharts ? 13 : 11), MUTED);
    context.fillText(labels.waited, SIDE_PX, HEAD_TEXT_Y);
    let x = SIDE_PX + 10 + context.measureText(labels.waited).width;
    for (const [index, shade] of SHADES.entries()) {
      const isLast = index === SHADES.length - 1;
      const text = isLast ? `≥ ${this.#hours(index)}` : `< ${this.#hours(index + 1)}`;
      context.fillStyle = shade;
      context.fillRect(x, 8, swatchPx, 12);
      context.fillStyle = MUTED;
      context.fillText(text, x + swatchPx + 4, HEAD_TEXT_Y);
      x += 2 * swatchPx + context.measureText(text).width;
    }
    return x;
  }

  /** So many quarters of a long wait, in hours, as the reader writes numbers. */
  #hours(quarters) {
    const { longWait, language } = this.replay.scene;
    const hours = (longWait * quarters) / 4 / HOUR_S;
    return Number(hours.toPrecision(2)).toLocaleString(language);
  }

  #drawChartHeading(context, legendRight) {
    const { replay } = this;
    const { chart } = this.rows[0];
    if (legendRight < chart.x(0) - 160) {
      setTextStyle(context, font(13), INK, "right");
      context.fillText(`${replay.labels.queue} ▸`, chart.x(0) - 6, HEAD_TEXT_Y);
    }
    setTextStyle(context, font(12), MUTED);
    const dayWidth = chart.x(DAY_S) - chart.x(0);
    for (let day = 0; day * DAY_S < replay.durationS; day++) {
      const name = replay.say("day", { day: day + 1 });
      const fits = context.measureText(name).width < dayWidth - 4;
      context.fillText(fits ? name : day + 1, chart.x(day * DAY_S) + 2, HEAD_TEXT_Y);
    }
  }

  #click(event) {
    const timeS = this.rows[0].chart.timeAt(event.offsetX);
    if (timeS !== null) this.playhead.seek(timeS);
  }

  #hover({ offsetX, offsetY }) {
    const isOverCharts = this.rows[0].chart.timeAt(offsetX) !== null;
    this.canvas.style.cursor = isOverCharts ? "pointer" : "";
    this.canvas.title = this.#aboutWagonAt(offsetX, offsetY);
  }

  /** When the wagon under a pixel came and when it leaves, or nothing if there is none. */
  #aboutWagonAt(x, y) {
    const { replay } = this;
    for (const { track } of this.rows) {
      const wagon = track.wagonAt(x, y, this.playhead.timeS);
      if (wagon === null) continue;
      const departureS = track.queue.departureOf(wagon);
      return replay.say("wagon", {
        name: replay.scene.names[wagon] ?? wagon + 1,
        came: replay.clock(replay.scene.arrivals[wagon]),
        goes: departureS === undefined ? "…" : replay.clock(departureS),
      });
    }
    return "";
  }
}
