// The left of a policy's row: its name and figures, over its track with the wagons that wait there.
// The record has no movements, so the rolling in and the pulling out are drawn only to be followed by eye.

import { clipped, fillCircle, font, setTextStyle } from "station_abm/common/canvas.js";
import { ACCENT, ALARM, CAB, INK, LOCOMOTIVE, MUTED } from "station_abm/common/colours.js";
import { clamp, countUpTo } from "station_abm/common/numbers.js";
import { timeOfDay } from "station_abm/common/times.js";

/** A wagon's colours as it waits. Each lasts a quarter of the scene's `longWait`, and the last for ever. */
export const SHADES = ["#ffe9a8", "#fdc05f", "#f08c3a", "#c8502b", "#7a2018"];

const ROLL_IN_S = 240;
const PULL_OUT_S = 1500;
const LINE_PX = 19; // of the heading
const NARROWEST_FOR_ONE_LINE_PX = 560;
const TRAIN_GAP_PX = 30;
const SLOT_NOTE_PX = 110;

/** Draws one queue as wagons on a track, in a part of the canvas. */
export class QueueTrack {
  /** `area` has `x`, `y`, `width` and `height`, and `room` is how many wagons the track shows. */
  constructor(replay, queue, area, room) {
    this.replay = replay;
    this.queue = queue;
    this.area = area;
    this.room = room;
    this.left = area.x;
    this.right = area.x + area.width;
    this.headingLines = area.width < NARROWEST_FOR_ONE_LINE_PX ? 2 : 1;
    const headingPx = this.headingLines * LINE_PX + 5;
    this.railY = area.y + headingPx + (area.height - headingPx) / 2;
    this.signalX = this.right - Math.max(area.width * 0.2, SLOT_NOTE_PX);
    this.headX = this.signalX - 6; // where the first wagon stops
    this.pitchPx = (this.headX - area.x) / room; // from one wagon to the next
    this.bodyPx = clamp((area.height - headingPx) * 0.28, 9, 22); // a wagon's height
  }

  /** The number of the waiting wagon under a pixel, or null. */
  wagonAt(x, y, timeS) {
    const { gone, waiting } = this.queue.at(timeS);
    const place = Math.floor((this.headX - x) / this.pitchPx);
    const isAtHeight = Math.abs(y - this.railY + this.bodyPx / 2) < this.bodyPx;
    const isTaken = place >= 0 && place < Math.min(waiting, this.room);
    return isAtHeight && isTaken ? gone + place : null;
  }

  /** Draws the heading and the track at a time. */
  draw(context, timeS) {
    const state = this.queue.at(timeS);
    const figuresX = this.#drawFigures(context, state);
    this.#drawName(context, this.headingLines === 1 ? figuresX : this.right);
    clipped(context, this.area, () => {
      this.#drawRail(context);
      const { tailX, frontX } = this.#drawLeavingTrains(context, state, timeS);
      this.#drawWaitingWagons(context, state, timeS, frontX);
      this.#drawNotes(context, state);
      this.#drawSignal(context, tailX < this.signalX, this.replay.isClosed(timeS));
    });
  }

  /** Writes the figures from right to left, each in room for its widest, and returns where they start. */
  #drawFigures(context, state) {
    const { labels } = this.replay;
    const y = this.area.y + this.headingLines * LINE_PX;
    const figures = [
      { value: state.hours, label: labels.hours, widest: "00000" },
      { value: state.trains, label: labels.trains, widest: "000" },
      { value: state.waiting, label: labels.waiting, widest: "000" },
    ];
    let x = this.right;
    for (const { value, label, widest } of figures) {
      setTextStyle(context, font(15, 700), INK);
      x -= context.measureText(widest).width;
      context.fillText(Math.round(value), x, y);
      setTextStyle(context, font(12), MUTED, "right");
      context.fillText(label, x - 4, y);
      x -= context.measureText(label).width + 12;
    }
    return x;
  }

  /** Writes the name and its marks, such as "recommended", small enough to end by `rightX`. */
  #drawName(context, rightX) {
    const { queue, left } = this;
    const y = this.area.y + LINE_PX;
    context.fillStyle = queue.colour;
    context.fillRect(left, y - 11, 12, 12);
    context.font = font(13, 600);
    const marksWidth = context.measureText(queue.marks).width;
    const roomPx = rightX - left - 28 - marksWidth;
    context.font = font(15, 700);
    const sizePx = clamp(Math.floor((15 * roomPx) / context.measureText(queue.name).width), 11, 15);
    setTextStyle(context, font(sizePx, 700), INK);
    const nameWidth = Math.min(context.measureText(queue.name).width, roomPx);
    context.fillText(queue.name, left + 18, y, nameWidth);
    setTextStyle(context, font(13, 600), ACCENT);
    context.fillText(queue.marks, left + nameWidth + 24, y);
  }

  /** The rail, with a post where a full train ends, and one where the shortest allowed does. */
  #drawRail(context) {
    const { queue, railY } = this;
    const { size, labels } = this.replay.scene;
    context.fillStyle = INK;
    context.fillRect(this.left, railY, this.area.width, 2);
    const fullX = this.#drawPost(context, size, MUTED);
    setTextStyle(context, font(12), MUTED, "right");
    const full = `${labels.full}: ${size}`;
    const fits = context.measureText(full).width < fullX - 4 - this.left;
    context.fillText(fits ? full : size, fullX - 4, railY + 16);
    if (queue.leastWagons <= 1) return;
    const leastX = this.#drawPost(context, queue.leastWagons, queue.colour);
    setTextStyle(context, font(12), queue.colour);
    context.fillText(queue.leastWagons, leastX + 4, railY + 16);
  }

  /** Draws a post behind so many wagons, and returns its x. */
  #drawPost(context, wagons, colour) {
    const x = this.headX - wagons * this.pitchPx;
    context.fillStyle = colour;
    context.fillRect(x - 1, this.railY - this.bodyPx - 5, 1.5, this.bodyPx + 21);
    return x;
  }

  /**
   * Trains pull out one behind another, and then the wagons that are left close up to the signal.
   * Returns where the last train's tail is, and where the front of those wagons is.
   */
  #drawLeavingTrains(context, state, timeS) {
    const { queue, headX } = this;
    let tailX = Infinity;
    let frontX = headX;
    for (let train = countUpTo(queue.departuresS, timeS - PULL_OUT_S); train < state.trains; train++) {
      const shareDone = (timeS - queue.departuresS[train]) / PULL_OUT_S;
      const lengthPx = queue.wagonsOf(train) * this.pitchPx;
      const pulledPx = shareDone ** 2 * 1.5 * this.area.width;
      const couplerX = Math.min(headX + pulledPx, tailX - TRAIN_GAP_PX);
      this.#drawTrain(context, train, couplerX);
      tailX = couplerX - lengthPx;
      const gapPx = lengthPx * Math.min(1, 2 * (1 - shareDone));
      frontX = Math.min(frontX, tailX, headX - gapPx);
    }
    return { tailX, frontX };
  }

  #drawTrain(context, train, couplerX) {
    const { queue, pitchPx, railY, bodyPx } = this;
    const locomotivePx = Math.max(pitchPx * 1.3, 20);
    context.fillStyle = LOCOMOTIVE;
    context.fillRect(couplerX, railY - bodyPx - 4, locomotivePx, bodyPx + 3);
    context.fillStyle = CAB;
    context.fillRect(couplerX + locomotivePx - 7, railY - bodyPx - 1, 5, bodyPx / 2);
    for (let place = 0; place < queue.wagonsOf(train); place++) {
      const waitedS = queue.departuresS[train] - queue.arrivalsS[queue.goneBefore[train] + place];
      this.#drawWagon(context, couplerX - (place + 1) * pitchPx, waitedS);
    }
  }

  #drawWaitingWagons(context, state, timeS, frontX) {
    for (let place = 0; place < Math.min(state.waiting, this.room); place++) {
      const waitedS = timeS - this.queue.arrivalsS[state.gone + place];
      const toRollPx = Math.max(0, 1 - waitedS / ROLL_IN_S) ** 2 * (this.headX - this.left);
      this.#drawWagon(context, frontX - (place + 1) * this.pitchPx - toRollPx, waitedS);
    }
  }

  #drawWagon(context, x, waitedS) {
    const { pitchPx, bodyPx } = this;
    const top = this.railY - bodyPx - 1;
    const width = pitchPx > 3 ? pitchPx - 1.5 : pitchPx;
    const quarters = Math.floor((waitedS / this.replay.scene.longWait) * 4);
    context.fillStyle = SHADES[Math.min(quarters, SHADES.length - 1)];
    context.fillRect(x, top, width, bodyPx);
    if (pitchPx > 5) {
      context.strokeStyle = INK;
      context.lineWidth = 0.6;
      context.strokeRect(x, top, width, bodyPx);
    }
  }

  /** The next slot, and how many wagons wait beyond the edge of the picture. */
  #drawNotes(context, state) {
    if (state.slotS !== undefined) {
      const slot = this.replay.say("slot", { time: timeOfDay(state.slotS) });
      setTextStyle(context, font(12), MUTED);
      context.fillText(slot, this.signalX + 12, this.railY + 16);
    }
    if (state.waiting > this.room) {
      setTextStyle(context, font(13, 700), ALARM);
      context.fillText(`+${state.waiting - this.room}`, this.left, this.railY - this.bodyPx - 5);
    }
  }

  #drawSignal(context, isTrainPassing, isClosed) {
    const { signalX, railY, bodyPx } = this;
    fillCircle(context, signalX, railY + 11, 5.5, isTrainPassing ? "#1a9c46" : ALARM);
    if (isClosed) {
      context.fillStyle = `${ALARM}22`;
      context.fillRect(signalX, railY - bodyPx - 4, this.right - signalX, bodyPx + 4);
    }
  }
}
