// Under a station's picture: the plan-schedule or the wagons on hand, with the playhead across them.

import { button, el } from "station_abm/common/dom.js";

/** A tab for each of a scene's charts. A click on a chart moves the playhead there. */
export class Timeline {
  openChart = 0; // null: none is open, and the diagram has the whole window

  constructor(playhead) {
    this.playhead = playhead;
    this.tabs = el("div", { className: "tabs" });
    this.chart = el("div");
    this.now = el("div", { className: "now" });
    this.drawn = el("div", { className: "drawn" }, this.chart, this.now);
    this.drawn.onclick = (event) => this.#seek(event);
    this.element = el("div", { className: "timeline" }, this.tabs, this.drawn);
  }

  /** Shows charts, each with a `name` and its `html`. */
  show(charts) {
    this.charts = charts;
    const tabs = charts.map((chart, index) => {
      const tab = button(chart.name, () => this.#toggle(index));
      tab.ariaPressed = index === this.openChart;
      return tab;
    });
    this.tabs.replaceChildren(...tabs);
    this.drawn.hidden = this.openChart === null;
    this.chart.innerHTML = charts[this.openChart]?.html ?? ""; // escaped by its template
    this.resize();
  }

  resize() {
    const ruler = this.chart.querySelector(".ruler");
    this.rulerWidth = ruler?.clientWidth ?? 0;
    this.now.style.height = `${ruler?.clientHeight ?? 0}px`;
  }

  draw(timeS) {
    const share = timeS / (this.playhead.durationS || 1);
    this.now.style.transform = `translateX(${share * this.rulerWidth}px)`;
  }

  #toggle(index) {
    this.openChart = index === this.openChart ? null : index;
    this.show(this.charts);
    this.playhead.resize();
  }

  #seek(event) {
    const ruler = this.chart.querySelector(".ruler").getBoundingClientRect();
    const share = (event.clientX - ruler.left) / ruler.width;
    this.playhead.seek(share * this.playhead.durationS);
  }
}
