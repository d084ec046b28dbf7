// One page of a time-distance graph: its axes, and all on it that doesn't move with the playhead.

import { clipped } from "station_abm/common/canvas.js";
import { FAINT } from "station_abm/common/colours.js";
import { clamp } from "station_abm/common/numbers.js";
import { DAY_S, timeOfDay } from "station_abm/common/times.js";
import { CHOSEN, drawPath, drawSegment, drawText, PALE } from "station_abm/line/line_drawing.js";
import { CLOSED, headOf, sampleCount, sampleOf, WAITING } from "station_abm/line/line_replay.js";

const MARGINS_PX = { left: 84, right: 14, top: 24, bottom: 22 };
const GRID = "#e6eaee";
const GRID_STEPS_S = [600, 1800, 3600, 7200, 21600];
const CLOSEST_GRID_PX = 44;
const NAME_HEIGHT_PX = 11;
const LONGEST_NAME = 11;

/** Some hours of a line, with time to the right and distance downwards. */
export class GraphPage {
  startS = 0;
  spanS = DAY_S;
  replay = null;
  left = MARGINS_PX.left;
  top = MARGINS_PX.top;

  /** The time at the page's right edge. */
  get endS() {
    return this.startS + this.spanS;
  }

  /** Takes the size of the canvas. */
  setSize(width, height) {
    this.width = width;
    this.height = height;
    this.right = width - MARGINS_PX.right;
    this.bottom = height - MARGINS_PX.bottom;
  }

  /** The x of a time. */
  x(timeS) {
    return this.left + ((timeS - this.startS) / this.spanS) * (this.right - this.left);
  }

  /** The y of a place on the line. */
  y(atM) {
    const { fromM, toM } = this.replay;
    return this.top + ((atM - fromM) / (toM - fromM)) * (this.bottom - this.top);
  }

  /** The time and the section under a pixel. */
  placeAt(x, y) {
    const { stations, sections } = this.replay;
    const share = clamp((x - this.left) / (this.right - this.left), 0, 0.9999); // never on the next page
    const stationAbove = stations.findLastIndex((station) => this.y(station.at) <= y);
    return { timeS: this.startS + share * this.spanS, section: clamp(stationAbove, 0, sections.length - 1) };
  }

  /** Draws the grid, the windows and the trains, with one train marked by its name. */
  draw(context, chosenName) {
    this.#drawTimes(context);
    this.#drawStations(context);
    const area = {
      x: this.left,
      y: this.top - 5,
      width: this.right - this.left,
      height: this.bottom - this.top + 10,
    };
    clipped(context, area, () => {
      for (const window of this.replay.windows) {
        if (window.end > this.startS && window.start < this.endS) this.drawWindow(context, window);
      }
      const trains = this.replay.trains.filter((train) => this.#shows(train));
      for (const train of trains) this.#drawTrain(context, train, train.name === chosenName);
      for (const train of trains) this.#drawWaits(context, train);
    });
  }

  /** Shades a window. One that is being dragged is darker, and says when it would open. */
  drawWindow(context, window, isDragged = false) {
    const { stations } = this.replay;
    const left = this.x(window.start);
    const width = this.x(window.end) - left;
    const top = this.y(stations[window.section].at);
    const height = this.y(stations[window.section + 1].at) - top;
    const isDark = isDragged || window.track === "both";
    context.fillStyle = isDark ? `${CLOSED}88` : `${CLOSED}40`;
    context.strokeStyle = CLOSED;
    context.lineWidth = 1;
    context.fillRect(left, top, width, height);
    context.strokeRect(left, top, width, height);
    if (isDragged) {
      const style = { align: "left", isBold: true, sizePx: 14 };
      drawText(context, timeOfDay(window.start), left + 4, top + height / 2, style);
    }
  }

  #shows(train) {
    return sampleCount(train) > 0 && train.entered < this.endS && train.left > this.startS;
  }

  #drawTimes(context) {
    const isRoomy = (stepS) => this.x(this.startS + stepS) - this.left > CLOSEST_GRID_PX;
    const stepS = GRID_STEPS_S.find(isRoomy) ?? DAY_S;
    for (let timeS = Math.ceil(this.startS / stepS) * stepS; timeS < this.endS; timeS += stepS) {
      const x = this.x(timeS);
      const isMidnight = timeS % DAY_S === 0;
      drawSegment(context, [x, this.top], [x, this.bottom], isMidnight ? FAINT : GRID);
      drawText(context, timeOfDay(timeS), x, this.bottom + 12, { sizePx: 11, colour: PALE });
    }
    drawText(context, this.replay.dayName(this.startS), this.left, 12, { align: "left", isBold: true });
  }

  #drawStations(context) {
    const namedYs = [];
    for (const station of this.replay.stationsByRank) {
      const y = this.y(station.at);
      drawSegment(context, [this.left, y], [this.right, y], station.chief ? FAINT : GRID);
      if (namedYs.some((namedY) => Math.abs(namedY - y) < NAME_HEIGHT_PX)) continue;
      namedYs.push(y);
      const style = { align: "right", sizePx: 11, isBold: station.chief };
      drawText(context, shortened(station.name), this.left - 9, y, style);
    }
  }

  #drawTrain(context, train, isChosen) {
    const lastS = Math.min(train.left, train.delivered, this.replay.durationS);
    const pixels = [];
    for (let index = 0; index < sampleCount(train); index++) {
      const { atS, headM } = sampleOf(train, index);
      if (atS >= lastS) break;
      pixels.push([this.x(atS), this.y(train.sign * headM)]);
    }
    pixels.push([this.x(lastS), this.y(train.sign * headOf(train, lastS).headM)]);
    const { colour } = this.replay.categoryOf(train);
    if (isChosen) {
      drawPath(context, pixels, CHOSEN, 7);
      drawPath(context, pixels, colour, 2);
    } else {
      drawPath(context, pixels, `${colour}b0`, 0.8);
    }
  }

  #drawWaits(context, train) {
    const { durationS } = this.replay;
    for (const { start, end } of train.waits) {
      if (start >= durationS) continue;
      const y = this.y(train.sign * headOf(train, start + 0.5).headM);
      drawSegment(context, [this.x(start), y], [this.x(Math.min(end, durationS)), y], WAITING, 2.5);
    }
  }
}

function shortened(name) {
  return name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name;
}
