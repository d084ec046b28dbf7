// Under the diagram: the plan-schedule or the wagons on hand, with the playhead across them.

import { button, el } from "../player/dom.js";

export class Timeline {
  chosen = 0; // null: the diagram has the whole window

  constructor(player) {
    this.player = player;
    this.tabs = el("div", { className: "tabs" });
    this.chart = el("div");
    this.now = el("div", { className: "now" });
    this.drawn = el("div", { className: "drawn", onclick: (event) => this.seek(event) }, this.chart, this.now);
    this.element = el("div", { className: "timeline" }, this.tabs, this.drawn);
  }

  show(scene) {
    this.scene = scene;
    const tab = ({ name }, i) => Object.assign(button(name, () => this.choose(i)), { ariaPressed: i === this.chosen });
    this.tabs.replaceChildren(...scene.charts.map(tab));
    this.drawn.hidden = this.chosen === null;
    this.chart.innerHTML = scene.charts[this.chosen]?.html ?? ""; // escaped by its template
    this.resize();
  }

  choose(i) {
    this.chosen = i === this.chosen ? null : i;
    this.show(this.scene);
    this.player.resize();
  }

  resize() {
    const ruler = this.chart.querySelector(".ruler");
    this.width = ruler?.clientWidth ?? 0;
    this.now.style.height = `${ruler?.clientHeight ?? 0}px`;
  }

  seek(event) {
    const { left, width } = this.chart.querySelector(".ruler").getBoundingClientRect();
    this.player.seek(((event.clientX - left) / width) * this.player.duration);
  }

  draw(time) {
    this.now.style.transform = `translateX(${(time / (this.player.duration || 1)) * this.width}px)`;
  }
}
