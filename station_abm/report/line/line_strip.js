// The strip diagram: a part of the line with its tracks, signals and trains, under a map of the whole.

import { button, clamp, el, sharpContext } from "../player/dom.js";

export const LINE_INK = { paper: "#fdfcf8", ink: "#1c2733", pale: "#66727f", rail: "#9aa5b1", closed: "#d55e00", waiting: "#e01e1e", chosen: "#ffd400" };
const LINE_ASPECTS = ["#e01e1e", "#f5b800", "#12a150"];
const STRIP = { side: 46, map: 54, top: 100, bottom: 24, main: 11 };

export function lineText(context, text, x, y, { align = "center", size = 12, bold = false, colour = LINE_INK.ink } = {}) {
  Object.assign(context, { font: `${bold ? 700 : 400} ${size}px system-ui, sans-serif`, textAlign: align, textBaseline: "middle", fillStyle: colour });
  context.fillText(text, x, y);
}

export function lineStroke(context, points, colour, width = 1, dash = []) {
  context.beginPath();
  for (const [x, y] of points) context.lineTo(x, y);
  Object.assign(context, { strokeStyle: colour, lineWidth: width });
  context.setLineDash(dash);
  context.stroke();
}

export class LineStrip {
  constructor(player) {
    this.player = player;
    this.canvas = el("canvas");
    this.tools = el("div", { className: "tools" });
    this.legend = el("div", { className: "legend" });
    this.element = el("div", { className: "line-strip" }, this.canvas, el("div", { className: "top" }, this.tools, this.legend));
    this.canvas.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    this.canvas.onpointerdown = (event) => this.press(event);
  }

  show(replay) {
    const { labels, categories, windows, from, to } = replay;
    const isSameLine = this.replay?.from === from && this.replay?.to === to;
    this.replay = replay;
    const sign = (name, style) => el("span", {}, el("i", { style }), name);
    this.legend.replaceChildren(
      ...categories.slice(0, 7).map(({ name, colour }) => sign(name, `background: ${colour}`)),
      sign(labels.waiting, `border: 2px solid ${LINE_INK.waiting}`),
      sign(labels.window, `background: ${LINE_INK.closed}55`),
    );
    this.tools.replaceChildren(
      button(labels.zoomIn, () => this.zoom(1.5), "+"),
      button(labels.zoomOut, () => this.zoom(1 / 1.5), "−"),
      button(labels.whole, () => this.zoom(0)),
    );
    if (!isSameLine) {
      this.span = 48000;
      const blocks = windows.length ? replay.sections[windows[0].section].blocks : [from];
      this.lookAt((blocks[0] + blocks.at(-1)) / 2);
    }
    this.resize();
  }

  resize() {
    [this.width, this.height] = [this.canvas.clientWidth, this.canvas.clientHeight];
    this.axis = (STRIP.top + this.height - STRIP.bottom) / 2;
  }

  lookAt(centre) {
    const { from, to, stations } = this.replay;
    const [low, high] = [from - stations[0].length, to + stations.at(-1).length];
    this.span = clamp(this.span, Math.min(3000, high - low), high - low);
    this.centre = clamp(centre, low + this.span / 2, high - this.span / 2);
    this.player.redraw();
  }

  get scale() {
    return (this.width - 2 * STRIP.side) / this.span;
  }

  x(at) {
    return this.width / 2 + (at - this.centre) * this.scale;
  }

  mapX(at) {
    return STRIP.side + ((at - this.replay.from) / (this.replay.to - this.replay.from)) * (this.width - 2 * STRIP.side);
  }

  zoom(factor, x = this.width / 2) {
    const under = this.centre + (x - this.width / 2) / this.scale;
    this.span /= factor;
    this.lookAt(under);
    this.lookAt(under - (x - this.width / 2) / this.scale);
  }

  wheel(event) {
    event.preventDefault();
    this.zoom(Math.exp(-event.deltaY / 400), event.offsetX);
  }

  // A press on the map goes there. Elsewhere it pans, or picks a train.
  press({ offsetX, offsetY, pointerId }) {
    const { canvas, centre, replay } = this;
    const onMap = Math.abs(offsetY - STRIP.map) < 14;
    const drag = (x) => this.lookAt(onMap ? replay.from + ((x - STRIP.side) / (this.width - 2 * STRIP.side)) * (replay.to - replay.from) : centre - (x - offsetX) / this.scale);
    drag(offsetX);
    canvas.setPointerCapture(pointerId);
    canvas.onpointermove = (event) => drag(event.offsetX);
    canvas.onpointerup = (event) => {
      canvas.onpointermove = canvas.onpointerup = null;
      if (onMap || Math.abs(event.offsetX - offsetX) > 3) return;
      const distance = ({ x, y }) => Math.hypot((x - offsetX) / 2, y - offsetY);
      const [nearest] = this.drawn.filter((each) => distance(each) < 14).sort((a, b) => distance(a) - distance(b));
      this.player.choose(nearest?.train);
    };
  }

  // Down tracks lie below the axis, as trains keep to the right.
  berthY(station, sign, berth) {
    const room = this.height - STRIP.bottom - this.axis - STRIP.main - 4;
    return this.axis + sign * (STRIP.main + berth * Math.min(15, room / Math.max(station.tracks - 1, 1)));
  }

  trackY(track) {
    return this.axis + [STRIP.main, -STRIP.main, 0][track];
  }

  draw(time) {
    const context = sharpContext(this.canvas, this.width, this.height);
    const moment = this.replay.at(time);
    context.fillStyle = LINE_INK.paper;
    context.fillRect(0, 0, this.width, this.height);
    this.drawMap(context, moment);
    this.replay.sections.forEach((_, section) => this.drawSection(context, moment, section));
    this.drawStations(context, moment);
    this.drawn = moment.trains.map((each) => this.drawTrain(context, each));
  }

  drawMap(context, { trains, closed }) {
    const { stations, from, to, categories } = this.replay;
    const y = STRIP.map;
    const [left, right] = [Math.max(this.centre - this.span / 2, from), Math.min(this.centre + this.span / 2, to)];
    context.fillStyle = "#f1f3f5";
    context.fillRect(0, 0, this.width, y + 15);
    lineStroke(context, [[0, y + 15], [this.width, y + 15]], "#cfd6dd");
    context.fillStyle = "#c9dcf1";
    context.fillRect(this.mapX(left) - 4, y - 11, this.mapX(right) - this.mapX(left) + 8, 22);
    context.fillStyle = `${LINE_INK.closed}77`;
    for (const { section } of closed) {
      const [start, end] = [this.mapX(stations[section].at), this.mapX(stations[section + 1].at)];
      context.fillRect(start, y - 8, end - start, 16);
    }
    lineStroke(context, [[this.mapX(from), y], [this.mapX(to), y]], LINE_INK.rail);
    for (const { at } of stations) lineStroke(context, [[this.mapX(at), y - 4], [this.mapX(at), y + 4]], LINE_INK.pale);
    for (const { train, head, wait } of trains) {
      context.fillStyle = wait ? LINE_INK.waiting : categories[train.category].colour;
      context.fillRect(this.mapX(train.sign * (head - train.length / 2)) - 2.5, y + train.sign * 5 - 2, 5, 4);
    }
  }

  drawSection(context, moment, section) {
    const { blocks, single } = this.replay.sections[section];
    const [left, right] = [this.x(blocks[0]), this.x(blocks.at(-1))];
    if (right < 0 || left > this.width) return;
    const closed = moment.closed.filter((each) => each.section === section).map(({ track }) => track);
    const throat = Math.min(10, (right - left) / 3);
    for (const track of single ? [2] : [0, 1]) {
      const y = this.trackY(track);
      const isClosed = closed.includes("both") || closed.includes(["down", "up"][track]);
      if (isClosed) lineStroke(context, [[left + throat, y], [right - throat, y]], `${LINE_INK.closed}55`, 16);
      for (const main of single ? [0, 1] : [track]) {
        const points = [[left, this.trackY(main)], [left + throat, y], [right - throat, y], [right, this.trackY(main)]];
        lineStroke(context, points, isClosed ? LINE_INK.closed : LINE_INK.pale, 2, isClosed ? [6, 5] : []);
      }
    }
    if (!single && closed.length) {
      for (const [x, inward] of [[left, throat], [right, -throat]]) {
        for (const track of [0, 1]) lineStroke(context, [[x, this.trackY(track)], [x + inward, this.trackY(1 - track)]], LINE_INK.pale, 1.5);
      }
    }
    const radius = clamp((right - left) / blocks.length / 4, 1.5, 4);
    for (const sign of [1, -1]) {
      this.replay.signals(moment, section, sign).forEach(({ at, clear }, i) => {
        const [x, y] = [this.x(at) + (i ? 0 : sign * (throat + 3)), this.trackY(single ? 2 : sign > 0 ? 0 : 1)];
        lineStroke(context, [[x, y], [x, y + sign * 11]], LINE_INK.rail);
        context.beginPath();
        context.arc(x, y + sign * 13, radius, 0, 7);
        context.fillStyle = LINE_ASPECTS[clear];
        context.fill();
      });
    }
  }

  drawStations(context, { outside }) {
    const { stations, labels, language } = this.replay;
    for (const station of stations) {
      const [left, right] = [-1, 1].map((side) => this.x(station.at + (side * station.length) / 2));
      const throat = Math.min(8, (right - left) / 3);
      for (const sign of [1, -1]) {
        const main = this.berthY(station, sign, 0);
        for (let berth = 0; berth < station.tracks; berth++) {
          const y = this.berthY(station, sign, berth);
          lineStroke(context, [[left - throat, main], [left, y], [right, y], [right + throat, main]], berth ? LINE_INK.rail : LINE_INK.pale, berth ? 1 : 2);
        }
      }
    }
    const taken = [];
    for (const station of this.replay.byRank) {
      context.font = "700 13px system-ui, sans-serif";
      const [x, half] = [this.x(station.at), Math.max(context.measureText(station.name).width / 2 + 2, 28)];
      if (taken.some(([other, its]) => Math.abs(other - x) < half + its)) continue;
      taken.push([x, half]);
      lineText(context, station.name, x, STRIP.top - 15, { size: 13, bold: station.chief });
      lineText(context, `${(station.at / 1000).toLocaleString(language)} ${labels.km}`, x, this.height - 11, { size: 11, colour: LINE_INK.pale });
    }
    for (const [sign, x, align] of [[1, STRIP.side, "left"], [-1, this.width - STRIP.side, "right"]]) {
      if (outside[sign]) lineText(context, this.player.say("outside", { n: outside[sign] }), x, STRIP.map - 17, { align, bold: true, colour: LINE_INK.waiting });
    }
  }

  drawTrain(context, { train, head, wait }) {
    const { replay } = this;
    const { sign } = train;
    const length = Math.max(train.length * this.scale, 6);
    const y = (at) => {
      const { step, inStation } = replay.stepAt(train, at);
      return inStation ? this.berthY(replay.stations[replay.stationOf(train, step)], sign, train.berths[step]) : this.trackY(train.tracks[step]);
    };
    const shares = [1, 0.75, 0.5, 0.25, 0];
    const points = shares.map((share) => [this.x(sign * head) - sign * share * length, y(head - share * (train.length - 2) - 1)]);
    const [[x, middle], [noseX, noseY]] = [points[2], points[4]];
    const { step, inStation } = replay.stepAt(train, head - 1);
    const station = replay.stations[replay.stationOf(train, step)];
    const thick = inStation ? clamp(Math.abs(this.berthY(station, 1, 1) - this.berthY(station, 1, 0)) - 1, 2, 8) : 8;
    const isChosen = train.name === this.player.chosen;
    context.lineJoin = "round";
    if (isChosen || wait) {
      const rim = isChosen ? 3.5 : 2;
      const outline = points.map(([at, level], i) => [at + (sign * rim * (i - 2)) / 2, level]);
      lineStroke(context, outline, isChosen ? LINE_INK.chosen : LINE_INK.waiting, thick + 2 * rim);
    }
    lineStroke(context, points, replay.categories[train.category].colour, thick);
    if (length > 12 && thick > 5) lineStroke(context, [[noseX - sign * 7, noseY - 3], [noseX - sign * 3, noseY], [noseX - sign * 7, noseY + 3]], "#fff", 1.5);
    if (isChosen || (!inStation && length > 12)) {
      lineText(context, train.name, x, middle + (middle < this.axis ? -25 : 25), { size: 11, bold: isChosen });
    }
    return { train, x, y: middle };
  }
}
