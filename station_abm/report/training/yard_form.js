// The shunting order in hand, as a row of a plan. Clicks and keys fill it in, and so can the trainee.

import { clamp, el } from "../player/dom.js";

export class YardForm {
  element = el("div", { className: "order-form" });

  constructor(onChange) {
    this.onChange = onChange;
  }

  show(question, vehicles, isSame) {
    const { labels, tracks, consists } = question;
    const before = this.fields && this.order;
    [this.question, this.vehicles] = [question, vehicles];
    this.isTouched &&= isSame; // until then, the order in hand is only our guess
    const select = (values, name = (value) => value) => el("select", {}, ...values.map((value) => el("option", { value }, name(value))));
    this.fields = {
      locomotive: select(Object.keys(consists)),
      action: select(["pull", "set", "go"], (action) => labels[action]),
      track: select(tracks.map(({ name }) => name)),
      wagons: el("input", { type: "number", min: 1 }),
      at_m: el("input", { type: "number", min: 0, step: "any" }),
      end: select(["", "A", "B"], (end) => end || "—"),
    };
    const rows = Object.entries(this.fields).map(([key, field]) => {
      field.setAttribute("aria-label", labels[key]);
      field.oninput = () => this.change({}, key === "action" || key === "locomotive");
      return el("label", { className: key }, el("span", {}, labels[key]), field);
    });
    rows[0].hidden = Object.keys(consists).length < 2;
    rows.at(-1).hidden = !tracks.some((track) => track.isThrough);
    this.element.replaceChildren(...rows);
    if (before?.locomotive in consists) this.fields.locomotive.value = before.locomotive;
    const filled = tracks.find(({ wagons }) => wagons.length) ?? tracks[0];
    const first = this.held.length ? { action: "set", wagons: this.lastCut } : { action: "pull", wagons: 1 };
    const track = this.held.length && before ? before.track : filled.name;
    this.fill(isSame && before ? before : { ...first, track, at_m: 0, end: "" });
  }

  get order() {
    const { action, track, wagons, at_m, locomotive, end } = this.fields;
    const figures = { wagons: Number(wagons.value), at_m: Number(at_m.value) };
    return { action: action.value, track: track.value, ...figures, locomotive: locomotive.value, end: end.value || null };
  }

  get held() {
    return this.question.consists[this.fields.locomotive.value];
  }

  // The wagons at the far end of the consist that share a destination.
  get lastCut() {
    const bound = this.held.map((wagon) => this.vehicles[wagon].destination);
    return bound.length - 1 - bound.findLastIndex((destination) => destination !== bound.at(-1));
  }

  get wagonLength() {
    return this.vehicles[this.held.at(-1)]?.length ?? 14;
  }

  fill(values) {
    for (const [key, value] of Object.entries(values)) this.fields[key].value = value ?? "";
    const action = this.fields.action.value;
    [this.fields.wagons.disabled, this.fields.at_m.disabled] = [action === "go", action !== "set"];
  }

  change(values, isNewAction = false) {
    this.isTouched = true;
    this.fill(values);
    if (isNewAction) this.fill({ wagons: (this.order.action === "set" && this.lastCut) || 1 });
    this.onChange();
  }

  turn(key, by) {
    const { options, selectedIndex } = this.fields[key];
    this.change({ [key]: options[(selectedIndex + by + options.length) % options.length].value }, key === "locomotive");
  }

  count(by) {
    const { action, track, wagons } = this.order;
    const there = action === "set" ? this.held : this.question.tracks.find(({ name }) => name === track).wagons;
    this.change({ wagons: clamp(wagons + by, 1, Math.max(there.length, 1)) });
  }

  deepen(by) {
    this.change({ at_m: Math.max(0, Math.round(100 * (this.order.at_m + by * this.wagonLength)) / 100) });
  }

  // What a click on a vehicle means.
  forVehicle(index) {
    const { tracks, consists } = this.question;
    const { name, destination } = this.vehicles[index];
    if (destination === null) return { locomotive: name };
    const locomotive = Object.keys(consists).find((each) => consists[each].includes(index));
    if (locomotive) return { locomotive, action: "set", wagons: consists[locomotive].length - consists[locomotive].indexOf(index) };
    const track = tracks.find(({ wagons }) => wagons.includes(index));
    const [place, end] = [track.wagons.indexOf(index), track.isThrough ? (this.order.end ?? track.throat) : null];
    const wagons = end && end !== track.throat ? track.wagons.length - place : place + 1;
    return { action: "pull", track: track.name, wagons, at_m: 0, end };
  }

  // What a click on a track means. `depth` is in metres from its post.
  forTrack(track, depth) {
    const { action, wagons, at_m, track: chosen } = this.order;
    const where = { track: track.name, ...(chosen === track.name ? {} : { end: null }) };
    if (track.isLead || !(this.held.length || track.wagons.length)) return { ...where, action: "go" };
    if (!this.held.length) return { ...where, action: "pull", wagons: this.isTouched && chosen === track.name && action === "pull" ? wagons : track.wagons.length };
    const steps = Math.max(0, Math.floor(depth / this.wagonLength));
    const at = depth === null ? (chosen === track.name ? at_m : 0) : Math.round(100 * steps * this.wagonLength) / 100;
    return { ...where, action: "set", wagons: action === "set" ? wagons : this.lastCut, at_m: at };
  }
}
