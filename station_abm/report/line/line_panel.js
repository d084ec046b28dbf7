// Beside the line: the counts and the delays so far. A click on a station shows it in the strip.

import { el, write } from "../player/dom.js";

const sumOf = (values) => values.reduce((total, value) => total + value, 0);

export class LinePanel {
  constructor(player) {
    this.player = player;
    this.element = el("aside", { className: "panel line-panel" });
  }

  show(replay) {
    const { labels, causes, stations } = replay;
    const whole = replay.lost(Infinity);
    const totals = causes.map((_, cause) => sumOf(whole.map((row) => row[cause])));
    const row = (tag, name, shown, properties = {}) => {
      const bars = shown.map((cause) => [cause, el("i", { style: `background: ${causes[cause].colour}` })]);
      const figure = el("span", { className: "figure" });
      const track = el("span", { className: "bars" }, ...bars.map(([, bar]) => bar));
      const element = el(tag, { className: "delay", title: name, ...properties }, el("span", {}, name), track, figure);
      return { element, bars, figure };
    };
    const all = [...causes.keys()];
    this.replay = replay;
    this.counts = Object.fromEntries(["down", "up", "diverted"].map((key) => [key, el("b")]));
    this.causes = all.filter((cause) => totals[cause]).map((cause) => row("div", causes[cause].name, [cause]));
    this.stations = stations.map(({ name, at }) => row("button", name, all, { onclick: () => this.player.strip.lookAt(at) }));
    const counts = Object.entries(this.counts).map(([key, value]) => el("div", {}, el("dt", {}, labels[key]), el("dd", {}, value)));
    this.element.replaceChildren(
      el("dl", { className: "figures" }, ...counts),
      el("h2", {}, labels.byCause),
      ...this.causes.map(({ element }) => element),
      el("h2", {}, labels.byStation),
      el("div", { className: "stations" }, ...this.stations.map(({ element }) => element)),
    );
  }

  draw(time) {
    const { replay } = this;
    const [{ counts }, lost] = [replay.at(time), replay.lost(time)];
    for (const [key, value] of Object.entries(this.counts)) write(value, String(counts[key]));
    const totals = replay.causes.map((_, cause) => sumOf(lost.map((row) => row[cause])));
    const fill = ({ bars, figure }, seconds, most) => {
      for (const [cause, bar] of bars) bar.style.width = `${((100 * seconds[cause]) / (most || 1)).toFixed(1)}%`;
      const hours = sumOf(bars.map(([cause]) => seconds[cause])) / 3600;
      write(figure, hours.toFixed(1).replace(".", replay.language === "en" ? "." : ","));
    };
    for (const each of this.causes) fill(each, totals, Math.max(...totals));
    const worst = Math.max(...lost.map(sumOf));
    this.stations.forEach((each, station) => fill(each, lost[station], worst));
  }
}
