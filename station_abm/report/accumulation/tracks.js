// The policies side by side on one playhead: a lane for each, fed by the same wagons.

import { clamp, el, sharpContext } from "../player/dom.js";
import { Playhead } from "../player/playhead.js";
import { DAY, FAINT, INK, Lane, SHADES, fill, font, timeOfDay } from "./lane.js";
import { Queue, countBy } from "./queue.js";

const HEAD = 28; // the strip above the lanes, with the legend and the days

class Tracks {
  constructor(player) {
    this.player = player;
    this.canvas = el("canvas", { onclick: (event) => this.click(event), onmousemove: (event) => this.hover(event) });
    this.element = el("div", { className: "pictures" }, el("div", {}, this.canvas));
  }

  show(scene, queues) {
    this.scene = scene;
    this.lanes = queues.map((queue) => new Lane(scene, queue));
    this.peak = Math.max(scene.size, ...queues.map((queue) => queue.peak));
  }

  resize() {
    const { lanes, peak, scene } = this;
    [this.width, this.height] = [this.canvas.clientWidth, this.canvas.clientHeight];
    const height = (this.height - HEAD) / lanes.length;
    const room = Math.ceil(clamp(peak, 1.25 * scene.size, 1.7 * scene.size));
    const across = { left: 16, split: this.width * 0.64, right: this.width - 16 };
    lanes.forEach((lane, row) => lane.place({ top: HEAD + row * height, height, room, peak, ...across }));
  }

  // The time under the pointer, if it is over the charts.
  timeAt({ offsetX }) {
    const [from, to] = [0, this.scene.duration].map(this.lanes[0].x);
    return offsetX >= from - 4 ? ((offsetX - from) / (to - from)) * this.scene.duration : null;
  }

  click(event) {
    if (this.timeAt(event) !== null) this.player.seek(this.timeAt(event));
  }

  hover(event) {
    const { player, scene } = this;
    const hits = this.lanes.map((lane) => [lane.queue, lane.wagonAt(event.offsetX, event.offsetY, player.time)]);
    const [queue, wagon] = hits.find(([, each]) => each !== null) ?? [];
    const when = (time) => (time === undefined ? "…" : player.clock(time));
    const told = queue && { name: scene.names[wagon] ?? wagon + 1, came: when(scene.arrivals[wagon]), goes: when(queue.leaveOf(wagon)) };
    this.canvas.title = told ? fill(scene.labels.wagon, told) : "";
    this.canvas.style.cursor = this.timeAt(event) === null ? "" : "pointer";
  }

  draw(time) {
    if (!this.width || !this.height) return;
    const context = sharpContext(this.canvas, this.width, this.height);
    context.fillStyle = "#fff";
    context.fillRect(0, 0, this.width, this.height);
    this.legend(context);
    for (const lane of this.lanes) lane.draw(context, time, this.player.isClosed(time));
  }

  legend(context) {
    const { labels, longWait, duration } = this.scene;
    const [lane] = this.lanes;
    const hours = (quarters) => Number(((longWait * quarters) / 4 / 3600).toPrecision(2)).toLocaleString(this.scene.language);
    [context.font, context.fillStyle, context.textAlign] = [font(13), FAINT, "left"];
    context.fillText(labels.waited, 16, 19);
    let x = 26 + context.measureText(labels.waited).width;
    SHADES.forEach((shade, i) => {
      const text = i < 4 ? `< ${hours(i + 1)}` : `≥ ${hours(4)}`;
      context.fillStyle = shade;
      context.fillRect(x, 8, 18, 12);
      context.fillStyle = FAINT;
      context.fillText(text, x + 22, 19);
      x += 34 + context.measureText(text).width;
    });
    [context.fillStyle, context.textAlign] = [INK, "right"];
    if (x < lane.x(0) - 160) context.fillText(`${labels.queue} ▸`, lane.x(0) - 6, 19);
    [context.font, context.fillStyle, context.textAlign] = [font(12), FAINT, "left"];
    for (let day = 0; day * DAY < duration; day++) {
      context.fillText(fill(labels.day, { day: day + 1 }), lane.x(day * DAY) + 2, 19, lane.x(DAY) - lane.x(0) - 6);
    }
  }
}

export class TracksPlayer extends Playhead {
  speed = 1000;
  speeds = [100, 300, 1000, 3000, 10000, 30000];

  constructor(parent) {
    super();
    this.tracks = new Tracks(this);
    this.parts.push(this.tracks);
    this.mount(parent, this.tracks.element);
    this.element.classList.add("policies");
  }

  // It opens just before the first train, so that the paused picture has something to show.
  show(scene) {
    const isNew = this.scene === undefined;
    Object.assign(this, { scene, labels: scene.labels, duration: scene.duration, playing: false });
    this.queues = scene.tracks.map((track) => new Queue(scene.arrivals, track));
    this.tracks.show(scene, this.queues);
    this.transport.show();
    this.resize();
    this.seek(isNew ? 0.9 * Math.min(scene.duration, ...this.queues.map(({ leaves }) => leaves[0] ?? Infinity)) : this.time);
  }

  clock(time) {
    const isEnd = time >= this.duration;
    return `${fill(this.labels.day, { day: Math.floor(time / DAY) + !isEnd })}, ${isEnd ? "24:00" : timeOfDay(time)}`;
  }

  isClosed(time) {
    return this.scene.closed.some(([from, to]) => from <= time % DAY && time % DAY < to);
  }

  sentence(time) {
    const { labels, arrivals } = this.scene;
    const last = (queue) => queue.leaves[queue.at(time).trains - 1] ?? -1;
    const queue = this.queues.reduce((latest, each) => (last(each) > last(latest) ? each : latest));
    const parts = [fill(labels.arrived, { n: countBy(arrivals, time) })];
    if (this.isClosed(time)) parts.push(labels.closed);
    else if (last(queue) >= 0) {
      const { trains, waiting } = queue.at(last(queue));
      parts.push(fill(labels.left, { setting: queue.name, n: queue.wagonsOf(trains - 1), behind: waiting }));
    }
    return parts.join(" ");
  }

  stops() {
    return this.queues.flatMap((queue) => queue.leaves);
  }

  lanes() {
    const width = this.duration / 600;
    return this.queues.map(({ leaves, colour }) => leaves.map((time) => ({ start: time - width, end: time, colour })));
  }
}
