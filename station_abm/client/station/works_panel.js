// Beside a station that a line feeds: what the line's windows do to it, or else the station's own panel.

import { button, el, tableRow } from "station_abm/common/dom.js";

/** Two tabs. The first sets the run beside the same days without windows, and lists the day's trains. */
export class WorksPanel {
  #isStationShown = false;

  /** `onPick(train)` is called for a click on a late arrival or a missed departure. */
  constructor(stationPanel, onPick) {
    this.stationPanel = stationPanel;
    this.onPick = onPick;
    this.tabs = el("div", { className: "tabs" });
    this.effect = el("div", { className: "effect" });
    const parts = [stationPanel.days, this.tabs, this.effect, stationPanel.element];
    this.element = el("aside", { className: "panel station-panel works-panel" }, ...parts);
  }

  /** Shows what `report/station/fed_scene.py` has made of the comparison. */
  show({ labels, header, figures, notes, lists }) {
    this.tabs.replaceChildren(
      button(labels.works, () => this.#turnTo(false)),
      button(labels.station, () => this.#turnTo(true)),
    );
    const rows = figures.map(({ cells, isWorse }) =>
      tableRow("td", cells, { className: isWorse ? "worse" : "" }),
    );
    this.effect.replaceChildren(
      el("table", { hidden: !rows.length }, tableRow("th", header), ...rows),
      ...notes.map((note) => el("p", {}, note)),
      ...lists.flatMap((list) => this.#list(list)),
    );
    this.#turnTo(this.#isStationShown);
  }

  #list({ title, trains }) {
    const items = trains.map((train) => {
      const parts = [el("span", { className: "figure" }, train.time), el("b", {}, train.name), train.text];
      const onclick = () => this.onPick(train);
      return el("li", {}, el("button", { type: "button", onclick }, ...parts));
    });
    return [el("h2", {}, title), el("ol", {}, ...items)];
  }

  #turnTo(isStationShown) {
    const [worksTab, stationTab] = this.tabs.children;
    this.#isStationShown = isStationShown;
    worksTab.ariaPressed = !isStationShown;
    stationTab.ariaPressed = isStationShown;
    this.effect.hidden = isStationShown;
    this.stationPanel.element.hidden = !isStationShown;
  }
}
