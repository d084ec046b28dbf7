// One page of a time-distance graph: where times and places lie on it, and its axes.

import { clipped } from "station_abm/common/canvas.js";
import { FAINT } from "station_abm/common/colours.js";
import { clamp } from "station_abm/common/numbers.js";
import { DAY_S } from "station_abm/common/times.js";
import { drawSegment, drawText, PALE } from "station_abm/line/line_drawing.js";

const MARGINS_PX = { left: 84, right: 14, top: 32, bottom: 22 };
const GRID = "#e6eaee";
const GRID_STEPS_S = [600, 1800, 3600, 7200, 21600, DAY_S, 2 * DAY_S, 7 * DAY_S, 14 * DAY_S];
const CLOSEST_GRID_PX = 44;
const NAME_HEIGHT_PX = 11;
const LONGEST_NAME = 11;
const STATION_WINDOW_PX = 5; // to each side of its station

/** Some hours or days of a line, with time to the right and distance downwards. */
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
    return this.top + ((clamp(atM, fromM, toM) - fromM) / (toM - fromM)) * (this.bottom - this.top);
  }

  /** The time and the section under a pixel. */
  placeAt(x, y) {
    const { stations, sections } = this.replay;
    const share = clamp((x - this.left) / (this.right - this.left), 0, 0.9999); // never on the next page
    const stationAbove = stations.findLastIndex((station) => this.y(station.at) <= y);
    return { timeS: this.startS + share * this.spanS, section: clamp(stationAbove, 0, sections.length - 1) };
  }

  /** Whether any of a period lies on the page. */
  shows({ start, end }) {
    return end > this.startS && start < this.endS;
  }

  /** The sides of a window: over its section, or along its station. */
  boxOf({ start, end, section, station }) {
    const { stations } = this.replay;
    const sides = { left: this.x(start), right: this.x(end) };
    if (section !== undefined) {
      return { ...sides, top: this.y(stations[section].at), bottom: this.y(stations[section + 1].at) };
    }
    const y = this.y(stations[station].at);
    return { ...sides, top: y - STATION_WINDOW_PX, bottom: y + STATION_WINDOW_PX };
  }

  /** Calls `draw`, and keeps it off the margins. */
  within(context, draw) {
    const width = this.right - this.left;
    const height = this.bottom - this.top + 12;
    clipped(context, { x: this.left, y: this.top - 6, width, height }, draw);
  }

  /** Draws the grid, with its times or days and its stations. */
  drawAxes(context) {
    this.#drawTimes(context);
    this.#drawStations(context);
  }

  /** Each midnight is named by its day. */
  #drawTimes(context) {
    const { replay } = this;
    const isRoomy = (stepS) => this.x(this.startS + stepS) - this.left > CLOSEST_GRID_PX;
    const stepS = GRID_STEPS_S.find(isRoomy) ?? GRID_STEPS_S.at(-1);
    const firstS = Math.ceil((this.startS + replay.startsAtS) / stepS) * stepS - replay.startsAtS;
    for (let timeS = firstS; timeS < this.endS; timeS += stepS) {
      const x = this.x(timeS);
      const isMidnight = (timeS + replay.startsAtS) % DAY_S === 0;
      drawSegment(context, [x, this.top], [x, this.bottom], isMidnight && stepS < DAY_S ? FAINT : GRID);
      const text = isMidnight ? replay.shortDayName(timeS) : replay.timeOfDay(timeS);
      drawText(context, text, x, this.bottom + 13, { sizePx: 11, colour: PALE, isBold: isMidnight });
    }
    drawText(context, replay.dayName(this.startS), 12, 13, { align: "left", isBold: true });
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
}

function shortened(name) {
  return name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name;
}
