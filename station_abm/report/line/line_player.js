// The player of a line: its strip diagram, its time-distance graph and its delays on one playhead.

import { el } from "../player/dom.js";
import { Playhead } from "../player/playhead.js";
import { LineGraph } from "./line_graph.js";
import { LinePanel } from "./line_panel.js";
import { LINE_DAY, LineReplay } from "./line_replay.js";
import { LINE_INK, LineStrip } from "./line_strip.js";

export class LinePlayer extends Playhead {
  speed = 200;
  speeds = [10, 30, 60, 200, 600, 2000, 6000];
  chosen = null; // a train's name
  onWindow = null; // where windows can be edited: hears of one that is moved or added

  constructor(parent) {
    super();
    [this.strip, this.graph, this.panel] = [new LineStrip(this), new LineGraph(this), new LinePanel(this)];
    this.parts.push(this.strip, this.graph, this.panel);
    const zoom = (factor) => () => this.strip.zoom(factor);
    Object.assign(this.keys, { "+": zoom(1.5), "=": zoom(1.5), "-": zoom(1 / 1.5), KeyF: zoom(0) });
    this.mount(parent, el("div", { className: "pictures" }, this.strip.element, this.graph.element), this.panel.element);
    this.element.classList.add("line-player");
  }

  // The line starts empty, so with no time given it opens well into the first window, or when it has filled.
  show(scene, time = 0) {
    this.replay = new LineReplay(scene);
    [this.labels, this.duration, this.playing] = [scene.labels, scene.duration, false];
    this.transport.show(1);
    for (const part of [this.strip, this.graph, this.panel]) part.show(this.replay);
    const [first] = scene.windows;
    this.seek(time || (first ? first.start + 0.7 * Math.min(first.end - first.start, LINE_DAY) : LINE_DAY / 4));
  }

  choose(train) {
    this.chosen = train?.name ?? null;
    this.redraw();
  }

  say(key, values) {
    return this.labels[key].replace(/<(\w+)>/g, (_, name) => values[name]);
  }

  timeOfDay(time) {
    const minutes = ((Math.floor(time / 60) % 1440) + 1440) % 1440;
    return [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");
  }

  dayOf(time) {
    return this.say("day", { day: Math.floor(time / LINE_DAY) + this.replay.firstDay });
  }

  clock(time) {
    const isLastMidnight = time > 0 && time === this.duration && time % LINE_DAY === 0;
    return isLastMidnight ? `${this.dayOf(time - 1)}, 24:00` : `${this.dayOf(time)}, ${this.timeOfDay(time)}`;
  }

  sentence(time) {
    const { replay } = this;
    const { trains, closed, outside } = replay.at(time);
    const chosen = trains.find(({ train }) => train.name === this.chosen);
    if (chosen) return this.about(chosen, time);
    const waiting = trains.filter(({ wait }) => wait).length + outside[1] + outside[-1];
    const closures = closed.slice(0, 2).map(({ section, track, end }) =>
      this.say("closed", { section: replay.sectionName(section), track: replay.trackNames[track], time: this.timeOfDay(end) }),
    );
    return [this.say("traffic", { running: trains.filter(({ speed }) => speed > 0).length, waiting }), ...closures].join(" ");
  }

  about({ train, head, speed, wait }, time) {
    const { replay } = this;
    const values = {
      train: `${train.name} (${replay.categories[train.category].name})`,
      speed: Math.round(speed * 3.6),
      station: replay.stations[replay.stationOf(train, replay.stepAt(train, head - 1).step)].name,
      minutes: wait && Math.round((time - wait[0]) / 60),
      cause: wait && replay.causes[wait[2]].name,
    };
    const late = Math.round(train.delays.reduce((total, [at, , , lost]) => total + (at <= time ? lost : 0), 0) / 60);
    const doing = this.say(wait ? "waits" : speed ? "runs" : "stands", values);
    return late && !wait ? `${doing} ${this.say("late", { minutes: late })}` : doing;
  }

  stops() {
    return this.replay.windows.flatMap(({ start, end }) => [start, end]).filter((time) => time > 0 && time < this.duration);
  }

  lanes() {
    const { windows, trains } = this.replay;
    const waits = trains.flatMap((train) => train.waits);
    return [
      windows.map(({ start, end }) => ({ start, end, colour: `${LINE_INK.closed}88` })),
      waits.map(([start, end]) => ({ start, end, colour: `${LINE_INK.waiting}22` })),
    ];
  }
}
