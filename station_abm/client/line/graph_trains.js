// The trains on a page of the graph: how each ran, where it waited, and how it was booked to run.

import { fillCircle } from "station_abm/common/canvas.js";
import { ALARM, INK } from "station_abm/common/colours.js";
import { clamp } from "station_abm/common/numbers.js";
import { nearestOf, nearestOnLine } from "station_abm/common/pointer.js";
import { DAY_S } from "station_abm/common/times.js";
import { CHOSEN, drawLabel, drawPath, drawSegment } from "station_abm/line/line_drawing.js";
import { headOf, isLate, sampleCount, sampleOf } from "station_abm/line/line_replay.js";

const MOST_DRAWN = 1500; // more trains than this would only blacken the page, so their waits alone are drawn
const MOST_DETAILED_S = 2 * DAY_S; // a longer page has no room for stops and booked times
const MOST_NAMED = 60;
const REACH_PX = 7;
const BOOKED_DASH = [3, 3];

/** Draws the page's trains, with one marked by its name. */
export function drawTrains(context, page, chosenName) {
  const trains = trainsOn(page);
  const chosen = trains.find((train) => train.name === chosenName);
  const isDetailed = page.spanS <= MOST_DETAILED_S;
  page.within(context, () => {
    if (trains.length <= MOST_DRAWN) {
      for (const train of trains) drawRun(context, page, train, isDetailed);
    }
    if (isDetailed) {
      for (const train of trains) drawBooked(context, page, train, isLate(train));
    }
    if (chosen) drawChosenRun(context, page, chosen);
    for (const train of trains) drawWaits(context, page, train, isDetailed);
    if (isDetailed) nameTrains(context, page, trains);
    if (isDetailed && chosen && !chosen.forStation) writeTimes(context, page, chosen);
  });
}

/** The train whose line passes nearest to a pixel, if any is within reach. */
export function trainNear(page, x, y) {
  const awayPx = (train) => nearestOnLine(pixelsOf(page, train), x, y).awayPx;
  return nearestOf(trainsOn(page), awayPx, REACH_PX);
}

function trainsOn(page) {
  const isOnIt = (train) => sampleCount(train) > 0 && page.shows({ start: train.entered, end: train.left });
  return page.replay.trains.filter(isOnIt);
}

/** When a train's line ends. */
function lastDrawnS(page, train) {
  return Math.min(train.left, train.delivered, page.replay.durationS);
}

/** The y of a train's head at a time. */
function headY(page, train, timeS) {
  return page.y(train.sign * headOf(train, timeS).headM);
}

function pixelsOf(page, train) {
  const lastS = lastDrawnS(page, train);
  const pixels = [];
  for (let index = 0; index < sampleCount(train); index++) {
    const { atS, headM } = sampleOf(train, index);
    if (atS >= lastS) break;
    pixels.push([page.x(atS), page.y(train.sign * headM)]);
  }
  pixels.push([page.x(lastS), headY(page, train, lastS)]);
  return pixels;
}

/** The y at which a train's head stands in a station. */
function standingY(page, train, station) {
  const { at, length } = page.replay.stations[station];
  return page.y(at + (train.sign * length) / 2);
}

/** Where a line feeds a station, the station's trains stand out. A short working has a dot at each end. */
function drawRun(context, page, train, isDetailed) {
  const { colour } = page.replay.categoryOf(train);
  const pixels = pixelsOf(page, train);
  if (train.forStation) {
    drawPath(context, pixels, colour, 2.2);
  } else if (page.replay.feedsStation || !isDetailed) {
    drawPath(context, pixels, `${colour}50`, 0.7);
  } else {
    drawPath(context, pixels, `${colour}c0`, train.booked.length ? 1.2 : 0.8);
  }
  if (!isDetailed || !train.short) return;
  fillCircle(context, ...pixels[0], 2.8, colour);
  if (train.delivered <= page.replay.durationS) fillCircle(context, ...pixels.at(-1), 2.8, colour);
}

function drawChosenRun(context, page, train) {
  const pixels = pixelsOf(page, train);
  drawPath(context, pixels, CHOSEN, 7);
  drawPath(context, pixels, page.replay.categoryOf(train).colour, 2);
  drawBooked(context, page, train, true);
}

/** A tick at each booked stop and, if asked, a dashed line through the booked times. */
function drawBooked(context, page, train, withLine) {
  const { colour } = page.replay.categoryOf(train);
  const pixels = [];
  for (const { station, arrives, departs, stands } of train.booked) {
    const y = standingY(page, train, station);
    const timesS = [arrives, departs].filter((timeS) => timeS !== null);
    pixels.push(...timesS.map((timeS) => [page.x(timeS), y]));
    if (!stands || !timesS.length) continue;
    const [x] = pixels.at(-1);
    drawSegment(context, [x, y - 3], [x, y + 3], colour, 1.2);
  }
  if (withLine) drawPath(context, pixels, colour, 1, BOOKED_DASH);
}

function drawWaits(context, page, train, isDetailed) {
  const { durationS } = page.replay;
  const isFaint = page.replay.feedsStation && !train.forStation;
  for (const wait of train.waits) {
    const isAfterItsRun = isFaint && wait.start >= train.delivered - 1;
    if (wait.start >= durationS || isAfterItsRun) continue;
    const y = headY(page, train, wait.start + 0.5);
    const ends = [wait.start, Math.min(wait.end, durationS)].map((timeS) => [page.x(timeS), y]);
    const colour = page.replay.markOf(wait);
    drawPath(context, ends, isFaint ? `${colour}50` : colour, isDetailed ? 2.5 : 4);
  }
}

/** The station's trains are named where they arrive, and others halfway, if there are few. */
function nameTrains(context, page, trains) {
  const named = page.replay.feedsStation ? trains.filter((train) => train.forStation) : trains;
  if (named.length > MOST_NAMED) return;
  const taken = [];
  for (const train of named) {
    const lastS = lastDrawnS(page, train);
    const atS = train.forStation ? lastS : train.entered + 0.3 * (lastS - train.entered);
    if (atS < page.startS || atS > page.endS) continue;
    const text = isLate(train) ? `${train.name} +${Math.round(train.late / 60)}` : train.name;
    const halfPx = 3.4 * text.length;
    const x = clamp(page.x(atS), page.left + halfPx, page.right - halfPx);
    const y = Math.max(headY(page, train, atS) - 9, page.top);
    const overlaps = (other) => Math.abs(other.x - x) < other.halfPx + halfPx && Math.abs(other.y - y) < 11;
    if (taken.some(overlaps)) continue;
    taken.push({ x, y, halfPx });
    drawLabel(context, text, x, y, {
      sizePx: 10.5,
      isBold: isLate(train),
      colour: isLate(train) ? ALARM : INK,
    });
  }
}

/** At each of a train's booked stations: its booked time, and how many minutes late it is there. */
function writeTimes(context, page, train) {
  let lastY = Infinity;
  for (const { station, arrives, departs, late } of train.booked) {
    const bookedS = arrives ?? departs;
    const y = standingY(page, train, station);
    if (bookedS === null || Math.abs(y - lastY) < 12) continue;
    lastY = y;
    const minutes = Math.round((late ?? 0) / 60);
    const time = page.replay.timeOfDay(bookedS);
    const style = { align: "right", sizePx: 11, isBold: true, colour: minutes > 0 ? ALARM : INK };
    drawLabel(context, minutes > 0 ? `${time} +${minutes}` : time, page.x(bookedS) - 7, y, style);
  }
}
