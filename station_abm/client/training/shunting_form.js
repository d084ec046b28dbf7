// The form of a shunting exercise: the order in hand, as a row of a plan.

import { dropDown, el } from "station_abm/common/dom.js";
import { clamp, wrap } from "station_abm/common/numbers.js";
import { LEAVING } from "station_abm/sorting/sorting_replay.js";
import { isLocomotive } from "station_abm/yard/replay.js";

const USUAL_WAGON_M = 14;

function toCentimetre(metres) {
  return Math.round(100 * metres) / 100;
}

/** The fields of an order. Clicks on the diagram and keys fill them in, and so can the trainee. */
export class ShuntingForm {
  element = el("div", { className: "order-form" });
  fields = null;
  isTouched = false; // until then, the order in hand is only our guess
  #leaving = "set"; // the last of those that the trainee chose
  keys = {
    KeyP: () => this.#changeAction({ action: "pull" }),
    KeyS: () => this.#changeAction({ action: "set" }),
    KeyK: () => this.#changeAction({ action: "kick" }),
    KeyR: () => this.#changeAction({ action: "hump" }),
    KeyG: () => this.#changeAction({ action: "go" }),
    KeyL: () => this.#changeAction({ locomotive: this.#neighbour("locomotive", 1) }),
    KeyE: () => this.change({ end: this.#neighbour("end", 1) }),
    ArrowUp: () => this.change({ track: this.#neighbour("track", -1) }),
    ArrowDown: () => this.change({ track: this.#neighbour("track", 1) }),
    ArrowLeft: () => this.#addWagons(-1),
    ArrowRight: () => this.#addWagons(1),
    BracketLeft: () => this.#deepen(-1),
    BracketRight: () => this.#deepen(1),
  };

  /** `onChange()` is called each time that the trainee changes the order. */
  constructor(onChange) {
    this.onChange = onChange;
  }

  /** The order in hand, with the names of a plan's columns. */
  get order() {
    const { fields } = this;
    return {
      action: fields.action.value,
      track: fields.track.value,
      wagons: Number(fields.wagons.value),
      at_m: Number(fields.at_m.value),
      locomotive: fields.locomotive.value,
      end: fields.end.value || null,
    };
  }

  /** Makes the fields for a turn. A new turn starts with our guess at the next order. */
  show({ question, scene }, isSameTurn) {
    const before = this.fields ? this.order : null;
    this.question = question;
    this.vehicles = scene.vehicles;
    if (!isSameTurn) this.isTouched = false;
    if (!question.actions.includes(this.#leaving)) this.#leaving = "set";
    this.#makeFields();
    if (before && before.locomotive in question.consists) this.fill({ locomotive: before.locomotive });
    if (before && isSameTurn) {
      this.fill(before);
    } else {
      this.fill(this.#guess(before));
    }
  }

  /** The order in hand, as the server takes it. */
  choice() {
    return JSON.stringify(this.order);
  }

  /** Puts an order from the server in hand. */
  take(choice) {
    this.fill({ end: null, ...JSON.parse(choice) });
  }

  /** Sets some fields. */
  fill(values) {
    for (const [name, value] of Object.entries(values)) this.fields[name].value = value ?? "";
    const { action } = this.order;
    this.fields.wagons.disabled = action === "go";
    this.fields.at_m.disabled = !LEAVING.includes(action);
    if (LEAVING.includes(action)) this.#leaving = action;
  }

  /** Sets some fields as the trainee's own change. */
  change(values) {
    this.isTouched = true;
    this.fill(values);
    this.onChange();
  }

  /**
   * The fields that a click on a vehicle sets: it chooses a locomotive, or sets or pulls as far as a wagon.
   */
  valuesForVehicle(index) {
    const vehicle = this.vehicles[index];
    if (isLocomotive(vehicle)) return { locomotive: vehicle.name };
    for (const [locomotive, wagons] of Object.entries(this.question.consists)) {
      if (wagons.includes(index)) {
        return { locomotive, action: this.#leaving, wagons: wagons.length - wagons.indexOf(index) };
      }
    }
    const track = this.question.tracks.find(({ wagons }) => wagons.includes(index));
    const place = track.wagons.indexOf(index); // from the throat
    const end = track.isThrough ? (this.order.end ?? track.throat) : null;
    const isFromFarEnd = end !== null && end !== track.throat;
    const wagons = isFromFarEnd ? track.wagons.length - place : place + 1;
    return { action: "pull", track: track.name, wagons, at_m: 0, end };
  }

  /**
   * The fields that a click on a track sets. `depthM` is from its post, or null if the click names no place.
   */
  valuesForTrack(track, depthM) {
    const { order } = this;
    const isSameTrack = order.track === track.name;
    const where = { track: track.name, end: isSameTrack ? order.end : null };
    const hasWagons = this.#coupledWagons().length > 0;
    if (track.isLead || (!hasWagons && !track.wagons.length)) return { ...where, action: "go" };
    if (!hasWagons) {
      const keepsCount = this.isTouched && isSameTrack && order.action === "pull";
      return { ...where, action: "pull", wagons: keepsCount ? order.wagons : track.wagons.length };
    }
    const wagons = LEAVING.includes(order.action) ? order.wagons : this.#lastCutSize();
    let atM = isSameTrack ? order.at_m : 0;
    if (depthM !== null) {
      const wagonsDeep = Math.max(0, Math.floor(depthM / this.#wagonLengthM()));
      atM = toCentimetre(wagonsDeep * this.#wagonLengthM());
    }
    return { ...where, action: this.#leaving, wagons, at_m: atM };
  }

  #makeFields() {
    const { labels, tracks, consists } = this.question;
    const locomotives = Object.keys(consists).map((name) => [name, name]);
    const actions = this.question.actions.map((action) => [action, labels[action]]);
    const trackNames = tracks.map(({ name }) => [name, name]);
    const ends = ["", "A", "B"].map((end) => [end, end || "—"]);
    this.fields = {
      locomotive: dropDown(labels.locomotive, locomotives),
      action: dropDown(labels.action, actions),
      track: dropDown(labels.track, trackNames),
      wagons: el("input", { type: "number", min: 1, "aria-label": labels.wagons }),
      at_m: el("input", { type: "number", min: 0, step: "any", "aria-label": labels.at_m }),
      end: dropDown(labels.end, ends),
    };
    const rows = {};
    for (const [name, field] of Object.entries(this.fields)) {
      field.oninput = () => this.change({});
      rows[name] = el("label", { className: name }, el("span", {}, labels[name]), field);
    }
    this.fields.action.oninput = () => this.#changeAction({});
    this.fields.locomotive.oninput = () => this.#changeAction({});
    rows.locomotive.hidden = locomotives.length < 2;
    rows.end.hidden = !tracks.some((track) => track.isThrough);
    this.element.replaceChildren(...Object.values(rows));
  }

  /** A locomotive with wagons sets its last cut, and one without pulls from the first track that has any. */
  #guess(before) {
    const { tracks } = this.question;
    const firstFilled = tracks.find((track) => track.wagons.length) ?? tracks[0];
    const order = { action: "pull", track: firstFilled.name, wagons: 1, at_m: 0, end: null };
    if (!this.#coupledWagons().length) return order;
    return {
      ...order,
      action: this.#leaving,
      track: before?.track ?? order.track,
      wagons: this.#lastCutSize(),
    };
  }

  #coupledWagons() {
    return this.question.consists[this.fields.locomotive.value];
  }

  /** How many wagons at the far end of the consist share a destination. */
  #lastCutSize() {
    const destinations = this.#coupledWagons().map((wagon) => this.vehicles[wagon].destination);
    const lastOther = destinations.findLastIndex((destination) => destination !== destinations.at(-1));
    return destinations.length - 1 - lastOther;
  }

  #wagonLengthM() {
    const farWagon = this.#coupledWagons().at(-1);
    return this.vehicles[farWagon]?.length ?? USUAL_WAGON_M;
  }

  /** Another action or locomotive starts again with its usual number of wagons. */
  #changeAction(values) {
    if (values.action && !this.question.actions.includes(values.action)) return;
    this.fill(values);
    const wagons = LEAVING.includes(this.order.action) ? Math.max(this.#lastCutSize(), 1) : 1;
    this.change({ wagons });
  }

  /** The value so many places on from the chosen one in a drop-down list, going round at its ends. */
  #neighbour(name, places) {
    const { options, selectedIndex } = this.fields[name];
    return options[wrap(selectedIndex + places, options.length)].value;
  }

  #addWagons(count) {
    const { order } = this;
    const track = this.question.tracks.find(({ name }) => name === order.track);
    const available = LEAVING.includes(order.action) ? this.#coupledWagons() : track.wagons;
    this.change({ wagons: clamp(order.wagons + count, 1, Math.max(available.length, 1)) });
  }

  #deepen(wagons) {
    const atM = this.order.at_m + wagons * this.#wagonLengthM();
    this.change({ at_m: Math.max(0, toCentimetre(atM)) });
  }
}
