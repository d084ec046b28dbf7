// Draws the strip diagram of a line, and the map above it.

import { fillCircle, font } from "station_abm/common/canvas.js";
import { FAINT, LAMPS } from "station_abm/common/colours.js";
import { clamp } from "station_abm/common/numbers.js";
import { CHOSEN, drawPath, drawSegment, drawText, PALE } from "station_abm/line/line_drawing.js";
import { CLOSED, DOWN, SLOWED, SLOWED_INK, TRACKS, UP, WAITING } from "station_abm/line/line_replay.js";
import { isClosed, ownTrack, signalsOf } from "station_abm/line/signals.js";
import { MAP_Y, SIDE_PX, TOP_PX } from "station_abm/line/strip_view.js";

const ASPECTS = [LAMPS.red, LAMPS.yellow, LAMPS.green]; // by the number of clear blocks
const TRAIN_THICKNESS_PX = 8;
const SHARES_BEHIND_HEAD = [1, 0.75, 0.5, 0.25, 0]; // a train bends through these points, from tail to head

/** Draws one moment of a line through a `StripView`. */
export class StripPainter {
  constructor(context, view, replay, moment) {
    this.context = context;
    this.view = view;
    this.replay = replay;
    this.moment = moment;
  }

  /** Draws the whole line small, with its windows, its trains, and the part that the strip shows. */
  drawMap() {
    const { context, view, replay, moment } = this;
    const { stations, fromM, toM } = replay;
    context.fillStyle = "#f1f3f5";
    context.fillRect(0, 0, view.width, MAP_Y + 15);
    drawSegment(context, [0, MAP_Y + 15], [view.width, MAP_Y + 15], "#cfd6dd");

    const left = view.mapX(Math.max(view.leftM, fromM));
    const right = view.mapX(Math.min(view.rightM, toM));
    context.fillStyle = "#c9dcf1";
    context.fillRect(left - 4, MAP_Y - 11, right - left + 8, 22);
    context.fillStyle = `${SLOWED}99`;
    for (const { from, to } of moment.limits) {
      context.fillRect(view.mapX(from), MAP_Y - 8, Math.max(view.mapX(to) - view.mapX(from), 2), 16);
    }
    context.fillStyle = `${CLOSED}77`;
    for (const { station } of moment.stationWindows) {
      context.fillRect(view.mapX(stations[station].at) - 3, MAP_Y - 8, 6, 16);
    }
    for (const { section } of moment.windows) {
      const startX = view.mapX(stations[section].at);
      const endX = view.mapX(stations[section + 1].at);
      context.fillRect(startX, MAP_Y - 8, endX - startX, 16);
    }

    drawSegment(context, [view.mapX(fromM), MAP_Y], [view.mapX(toM), MAP_Y], FAINT);
    for (const station of stations) {
      const x = view.mapX(station.at);
      drawSegment(context, [x, MAP_Y - 4], [x, MAP_Y + 4], PALE);
    }
    for (const { train, headM, wait } of moment.trains) {
      const middleM = train.sign * (headM - train.length / 2);
      context.fillStyle = wait ? replay.markOf(wait) : replay.categoryOf(train).colour;
      context.fillRect(view.mapX(middleM) - 2.5, MAP_Y + train.sign * 5 - 2, 5, 4);
    }
  }

  /** Marks each speed limit along the tracks that it holds on, with its figure on a board. */
  drawLimits() {
    const { context, view, moment } = this;
    for (const { from, to, kmh, track } of moment.limits) {
      const left = view.x(from);
      const right = Math.max(view.x(to), left + 3);
      if (right < 0 || left > view.width) continue;
      const top = view.trackY(track === "down" ? TRACKS.down : TRACKS.up) - 7;
      const bottom = view.trackY(track === "up" ? TRACKS.up : TRACKS.down) + 7;
      context.fillStyle = `${SLOWED}66`;
      context.fillRect(left, top, right - left, bottom - top);
      const x = (Math.max(left, 0) + Math.min(right, view.width)) / 2;
      const y = track === "down" ? bottom + 24 : top - 24;
      fillCircle(context, x, y, 11, SLOWED);
      drawText(context, kmh, x, y, { sizePx: 11, isBold: true, colour: SLOWED_INK });
    }
  }

  /** Draws the tracks and signals of the sections that are in sight. */
  drawSections() {
    for (const [index, section] of this.replay.sections.entries()) {
      const left = this.view.x(section.blocks[0]);
      const right = this.view.x(section.blocks.at(-1));
      if (right < 0 || left > this.view.width) continue;
      const place = { left, right, throatPx: Math.min(10, (right - left) / 3) };
      if (section.single) {
        this.#drawTrack(index, TRACKS.single, place);
      } else {
        this.#drawTrack(index, TRACKS.down, place);
        this.#drawTrack(index, TRACKS.up, place);
        if (this.moment.windows.some((window) => window.section === index)) this.#drawCrossovers(place);
      }
      this.#drawSignals(index, DOWN, place);
      this.#drawSignals(index, UP, place);
    }
  }

  /** Draws the stations' tracks and names, and how many trains wait outside each end. */
  drawStations() {
    for (const station of this.replay.stations) {
      this.#drawBerths(station, DOWN);
      this.#drawBerths(station, UP);
    }
    for (const window of this.moment.stationWindows) this.#drawClosedBerths(window);
    this.#nameStations();
    this.#tellOutside(this.moment.outside.down, SIDE_PX, "left");
    this.#tellOutside(this.moment.outside.up, this.view.width - SIDE_PX, "right");
  }

  /** Draws one of the moment's trains, and returns it with the pixel of its middle. */
  drawTrain({ train, headM, wait }, isChosen) {
    const { context, view, replay } = this;
    const lengthPx = Math.max(train.length * view.pxPerM, 6);
    const pixels = SHARES_BEHIND_HEAD.map((share) => {
      const x = view.x(train.sign * headM) - train.sign * share * lengthPx;
      return [x, this.#trainY(train, headM - share * (train.length - 2) - 1)];
    });
    const { station, isInStation } = replay.locate(train, headM - 1);
    let thicknessPx = TRAIN_THICKNESS_PX;
    if (isInStation) thicknessPx = clamp(Math.abs(view.spacingPx(station)) - 1, 2, TRAIN_THICKNESS_PX);

    context.lineJoin = "round";
    if (isChosen) {
      this.#drawRim(train, pixels, thicknessPx, CHOSEN, 3.5);
    } else if (wait) {
      this.#drawRim(train, pixels, thicknessPx, replay.markOf(wait), 2);
    }
    drawPath(context, pixels, replay.categoryOf(train).colour, thicknessPx);
    const isLong = lengthPx > 12;
    if (isLong && thicknessPx > 5) this.#drawArrow(train, pixels.at(-1));
    const [x, y] = pixels[SHARES_BEHIND_HEAD.indexOf(0.5)];
    if (isChosen || (isLong && !isInStation)) {
      const nameY = y < view.axisY ? y - 25 : y + 25;
      drawText(context, train.name, x, nameY, { sizePx: 11, isBold: isChosen });
    } else if (isInStation && wait) {
      // Beside its tail, since the next tracks leave no room above it and below.
      const [tailX, tailY] = pixels[0];
      const align = train.sign > 0 ? "right" : "left";
      drawText(context, train.name, tailX - 6 * train.sign, tailY, { sizePx: 10, align });
    }
    return { train, x, y };
  }

  #drawTrack(sectionIndex, track, { left, right, throatPx }) {
    const { context, view } = this;
    const y = view.trackY(track);
    const start = [left + throatPx, y];
    const end = [right - throatPx, y];
    const isShut = isClosed(this.moment, sectionIndex, track);
    if (isShut) drawSegment(context, start, end, `${CLOSED}55`, 16);
    // A single track leads to both main tracks of each station.
    const mainTracks = track === TRACKS.single ? [TRACKS.down, TRACKS.up] : [track];
    for (const mainTrack of mainTracks) {
      const mainY = view.trackY(mainTrack);
      const pixels = [[left, mainY], start, end, [right, mainY]];
      if (isShut) {
        drawPath(context, pixels, CLOSED, 2, [6, 5]);
      } else {
        drawPath(context, pixels, PALE, 2);
      }
    }
  }

  /** The crossovers by which trains reach the other track during a window. */
  #drawCrossovers({ left, right, throatPx }) {
    const downY = this.view.trackY(TRACKS.down);
    const upY = this.view.trackY(TRACKS.up);
    const drawCross = (outerX, innerX) => {
      drawSegment(this.context, [outerX, downY], [innerX, upY], PALE, 1.5);
      drawSegment(this.context, [outerX, upY], [innerX, downY], PALE, 1.5);
    };
    drawCross(left, left + throatPx);
    drawCross(right, right - throatPx);
  }

  #drawSignals(sectionIndex, sign, { left, right, throatPx }) {
    const { context, view, replay } = this;
    const section = replay.sections[sectionIndex];
    const radiusPx = clamp((right - left) / section.blocks.length / 4, 1.5, 4);
    const y = view.trackY(ownTrack(section, sign));
    for (const [index, signal] of signalsOf(replay, this.moment, sectionIndex, sign).entries()) {
      let x = view.x(signal.atM);
      if (index === 0) x += sign * (throatPx + 3); // the exit signal is drawn clear of the throat
      drawSegment(context, [x, y], [x, y + sign * 11], FAINT);
      fillCircle(context, x, y + sign * 13, radiusPx, ASPECTS[signal.clearBlocks]);
    }
  }

  #drawBerths(station, sign) {
    const { context, view } = this;
    const { left, right } = view.endsOf(station);
    const throatPx = Math.min(8, (right - left) / 3);
    const mainY = view.berthY(station, sign, 0);
    const entry = [left - throatPx, mainY];
    const exit = [right + throatPx, mainY];
    drawPath(context, [entry, [left, mainY], [right, mainY], exit], PALE, 2);
    for (let berth = 1; berth < station.tracks; berth++) {
      const y = view.berthY(station, sign, berth);
      drawPath(context, [entry, [left, y], [right, y], exit], FAINT);
    }
  }

  #drawClosedBerths(window) {
    const { context, view, replay } = this;
    const station = replay.stations[window.station];
    const { left, right } = view.endsOf(station);
    const signs = { down: [DOWN], up: [UP], both: [DOWN, UP] }[window.track];
    for (const sign of signs) {
      for (const berth of window.berths) {
        const y = view.berthY(station, sign, berth);
        const start = [left, y];
        const end = [right, y];
        drawSegment(context, start, end, `${CLOSED}55`, clamp(view.spacingPx(station), 3, 10));
        drawPath(context, [start, end], CLOSED, 2, [4, 3]);
      }
    }
  }

  #nameStations() {
    const { context, view, replay } = this;
    const written = [];
    for (const station of replay.stationsByRank) {
      context.font = font(13, 700);
      const x = view.x(station.at);
      const halfPx = Math.max(context.measureText(station.name).width / 2 + 2, 28);
      if (written.some((other) => Math.abs(other.x - x) < halfPx + other.halfPx)) continue;
      written.push({ x, halfPx });
      const km = (station.at / 1000).toLocaleString(replay.scene.language, { signDisplay: "negative" });
      drawText(context, station.name, x, TOP_PX - 15, { sizePx: 13, isBold: station.chief });
      drawText(context, `${km} ${replay.labels.km}`, x, view.height - 11, { sizePx: 11, colour: PALE });
    }
  }

  #tellOutside(count, x, align) {
    if (!count) return;
    const text = this.replay.say("outside", { n: count });
    drawText(this.context, text, x, MAP_Y - 17, { align, isBold: true, colour: WAITING });
  }

  /** The height of the track that a train takes at a place in its own metres. */
  #trainY(train, placeM) {
    const { step, station, isInStation } = this.replay.locate(train, placeM);
    if (isInStation) return this.view.berthY(station, train.sign, train.berths[step]);
    return this.view.trackY(train.tracks[step]);
  }

  /** A line under a train that is wider and longer than the train, so that it shows all round. */
  #drawRim(train, pixels, thicknessPx, colour, rimPx) {
    const longer = pixels.map(([x, y], index) => {
      const towardsHead = 1 - 2 * SHARES_BEHIND_HEAD[index]; // from −1 at the tail to 1 at the head
      return [x + train.sign * rimPx * towardsHead, y];
    });
    drawPath(this.context, longer, colour, thicknessPx + 2 * rimPx);
  }

  #drawArrow(train, [headX, y]) {
    const tipX = headX - train.sign * 3;
    const backX = headX - train.sign * 7;
    const pixels = [
      [backX, y - 3],
      [tipX, y],
      [backX, y + 3],
    ];
    drawPath(this.context, pixels, "#fff", 1.5);
  }
}
