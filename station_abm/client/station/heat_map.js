// Colours each track by the share of the day for which it is in use.

import { button, el } from "station_abm/common/dom.js";
import { strokeRails } from "station_abm/yard/track_drawing.js";

const BANDS = [
  { fromPercent: 0, toPercent: 5, colour: "#ffffb2" },
  { fromPercent: 5, toPercent: 15, colour: "#fed976" },
  { fromPercent: 15, toPercent: 30, colour: "#feb24c" },
  { fromPercent: 30, toPercent: 60, colour: "#fd8d3c" },
  { fromPercent: 60, toPercent: 100, colour: "#f03b20" },
];

/** Adds a heat map to a diagram, with a button that turns it on, and a scale. */
export class HeatMap {
  isOn = false;
  scale = el("p", { className: "heat-scale" });

  constructor(diagram) {
    this.diagram = diagram;
    diagram.notes.append(this.scale);
    diagram.underlays.push((context) => this.#draw(context));
  }

  /** Makes the button and the scale. Call it each time that the diagram has been shown a replay. */
  show(labels) {
    this.button = button(labels.heat, () => this.#turn(!this.isOn));
    this.diagram.tools.append(this.button);
    this.scale.replaceChildren(`${labels.inUse} `);
    for (const { fromPercent, toPercent, colour } of BANDS) {
      const band = el("span", {}, `${fromPercent}–${toPercent} %`);
      band.style.background = colour;
      this.scale.append(band);
    }
    this.#turn(this.isOn);
  }

  #turn(isOn) {
    this.isOn = isOn;
    this.button.ariaPressed = isOn;
    this.scale.hidden = !isOn;
    this.diagram.repaint();
  }

  #draw(context) {
    if (!this.isOn) return;
    const { view, replay, glowPx } = this.diagram;
    const { rails, heat } = replay.scene;
    for (const { fromPercent, toPercent, colour } of BANDS) {
      const railsInBand = rails.filter((_, index) => {
        const usePercent = 100 * heat[index];
        return fromPercent < usePercent && usePercent <= toPercent;
      });
      strokeRails(context, view, railsInBand, colour, 2 * glowPx);
    }
  }
}
