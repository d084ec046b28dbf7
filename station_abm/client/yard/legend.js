// The legend of a track diagram: the wagons' colours, and the signs that the picture has.

import { button, el } from "station_abm/common/dom.js";
import { rollingSigns } from "station_abm/yard/rolling_cuts.js";
import { DISTINCT_DESTINATIONS, isPassing, swatch, warningSwatch } from "station_abm/yard/rolling_stock.js";
import { signalSigns } from "station_abm/yard/signal_lamps.js";

const MOST_ENTRIES_IN_FULL = 10; // more would take a third row from the picture on a projector

/** A long legend has small type, and keeps its signs behind a button. */
export class Legend {
  element = el("div", { className: "legend" });
  #areSignsOpen = false;

  /** Explains some scenes, which must give each destination the same index. */
  show(scenes) {
    const [{ labels }] = scenes;
    const all = (list) => scenes.flatMap((scene) => scene[list] ?? []);
    const vehicles = all("vehicles");
    const entries = [...destinationEntries(scenes), ...wagonEntries(vehicles, labels)];
    if (all("beyondMap").length) entries.push(entry(el("i", { className: "beyond-sign" }), labels.beyond));
    this.signs = el(
      "div",
      { className: "signs" },
      el("span", { className: "route" }, el("i", { className: "route-sign" }), labels.route),
      entry(el("i", { className: "post-sign" }), labels.post),
      ...signalSigns(scenes, labels),
      ...rollingSigns({ rails: all("rails"), vehicles, rolls: all("rolls"), labels }),
    );
    const isLong = entries.length + this.signs.children.length > MOST_ENTRIES_IN_FULL;
    // A scene in an older training record has no label for the button.
    this.signsButton = button(labels.signs ?? "…", () => this.#openSigns(!this.#areSignsOpen));
    this.element.classList.toggle("long", isLong);
    this.element.replaceChildren(...entries, this.signsButton, this.signs);
    this.#openSigns(this.#areSignsOpen);
  }

  #openSigns(areOpen) {
    this.#areSignsOpen = areOpen;
    this.signsButton.ariaPressed = areOpen;
    this.signs.classList.toggle("open", areOpen);
  }
}

function entry(sample, text) {
  return el("span", {}, sample, text);
}

/** Each destination with its track, or with each of its tracks if the scenes differ in that. */
function destinationEntries(scenes) {
  const listed = scenes[0].destinations.slice(0, DISTINCT_DESTINATIONS);
  const tracks = listed.map((_, destination) => {
    const inEachScene = scenes.map((scene) => scene.destinations[destination].track);
    return [...new Set(inEachScene.filter(Boolean))].join(" / ");
  });
  return listed.map(({ name }, destination) => {
    const track = tracks[destination];
    // Neighbours that share their tracks name them once.
    if (track && track === tracks[destination + 1]) {
      return el("span", { className: "sharing" }, swatch(destination), `${name},`);
    }
    return entry(swatch(destination), track ? `${name} → ${track}` : name);
  });
}

/** The wagons that only run through, and those with dangerous goods. An older record may not name the last. */
function wagonEntries(vehicles, labels) {
  const looks = new Set(vehicles.filter(isPassing).map((vehicle) => vehicle.destination));
  const entries = [...looks].sort().map((look) => entry(swatch(look), labels[look]));
  if (labels.careful && vehicles.some((vehicle) => vehicle.careful)) {
    entries.push(entry(warningSwatch(), labels.careful));
  }
  return entries;
}
