// The layout editor: a picture, and a panel beside it. It holds no railway logic: it sends each wish off.

import { button, el } from "../player/dom.js";
import { Board } from "./board.js";
import { dropDown, jointCard, layoutCard, railCard, usefulLength } from "./cards.js";
import { ROLE_COLOURS } from "./picture.js";

const TABS = ["tracks", "guesses", "faults", "settings"];
const PAGE = 200; // rows of a list, before the user asks for more

export class LayoutEditor {
  chosen = { rails: [] }; // or a `joint` by its name, or a `guess` by its index
  tab = "tracks";
  rows = PAGE;

  constructor(parent, send) {
    this.send = send;
    this.board = new Board(this);
    this.heading = el("div", { className: "heading" });
    this.card = el("div", { className: "selection" });
    this.tabs = el("div", { className: "tabs", role: "tablist" });
    this.list = el("div", { className: "list" });
    const panel = el("div", { className: "side" }, this.heading, this.card, this.tabs, this.list);
    this.element = el("div", { className: "layout-editor" }, this.board.element, panel);
    this.element.editor = this;
    parent.append(this.element);
    this.watcher = new ResizeObserver(() => this.board.resize());
    this.watcher.observe(this.board.element);
    this.onKey = (event) => this.press(event);
    document.addEventListener("keydown", this.onKey);
  }

  close() {
    this.watcher.disconnect();
    document.removeEventListener("keydown", this.onKey);
  }

  edit(name, values) {
    this.send("edit", { name, values });
  }

  show(scene) {
    if (scene.opened !== this.scene?.opened) {
      Object.assign(this, { chosen: { rails: [] }, rows: PAGE, tab: scene.guesses.length ? "guesses" : "tracks" });
    }
    if (scene.made && scene.key !== this.scene?.key) this.chosen = { rails: [scene.made] };
    if (scene.joints.some(({ name }) => name === this.renamed)) this.chosen = { rails: [], joint: this.renamed };
    [this.scene, this.renamed] = [scene, null];
    this.chosen.rails = this.chosen.rails.filter((name) => scene.rails.some((rail) => rail.name === name));
    this.faulty = new Set(scene.faults.flatMap((fault) => fault.rails));
    this.board.show(scene);
    this.heading.replaceChildren(el("b", {}, scene.name), el("div", { className: "totals" }, scene.totals));
    this.keepingTyped(() => this.fill());
  }

  // The answer to one edit must not take away what is being typed for the next.
  keepingTyped(change) {
    const old = document.activeElement;
    const home = [this.card, this.list].find((part) => part.contains(old));
    change();
    const input = old?.name && [...(home?.querySelectorAll("input") ?? [])].find(({ name }) => name === old.name);
    if (!input) return;
    input.focus();
    if (old.value !== old.defaultValue) input.value = old.value;
    input.setSelectionRange(old.selectionStart, old.selectionEnd);
  }

  marks() {
    return { ...this.chosen, faulty: this.tab === "faults" ? this.faulty : new Set(), numbered: this.tab === "guesses" };
  }

  choose(chosen) {
    this.chosen = { rails: [], ...chosen };
    this.fill();
    this.list.querySelector(".current")?.scrollIntoView({ block: "nearest" });
  }

  chooseRail(name, adds) {
    const others = adds ? this.chosen.rails.filter((each) => each !== name) : [];
    this.choose({ rails: !name || (adds && this.chosen.rails.includes(name)) ? others : [...others, name] });
  }

  chooseGuess(guess, joint) {
    [this.tab, this.rows] = ["guesses", Math.max(this.rows, guess + 1)];
    this.choose({ guess, joint });
  }

  press(event) {
    if (event.target.closest?.("input, select, textarea")) return;
    const isCommand = event.ctrlKey || event.metaKey;
    if (isCommand && ["KeyZ", "KeyY"].includes(event.code)) this.send(event.code === "KeyY" || event.shiftKey ? "redo" : "undo");
    else if (event.key === "Delete" && this.chosen.rails.length) this.edit("remove", { names: this.chosen.rails });
    else if (event.key === "Escape") this.board.use("select");
    else if (!isCommand && ["+", "=", "-"].includes(event.key)) this.board.zoom(event.key === "-" ? 1 / 1.5 : 1.5);
    else if (!isCommand && event.code === "KeyF") this.board.fit();
    else return;
    event.preventDefault();
  }

  fill() {
    const { labels, rails, joints, guesses, notes, faults } = this.scene;
    const own = rails.filter((rail) => this.chosen.rails.includes(rail.name));
    const joint = joints.find(({ name }) => name === this.chosen.joint);
    // An input that loses its place sends its change; the one that replaces it will.
    this.element.querySelectorAll("input").forEach((input) => (input.onchange = null));
    this.card.replaceChildren(...(own.length ? railCard(this, own) : joint ? jointCard(this, joint) : []));
    const counts = { guesses: guesses.length + notes.length, faults: faults.length };
    const tab = (name) => {
      const open = () => {
        [this.tab, this.rows, this.list.scrollTop] = [name, PAGE, 0];
        this.fill();
      };
      const count = counts[name] ? [el("span", { className: `count ${name}` }, counts[name])] : [];
      return el("button", { role: "tab", "aria-selected": name === this.tab, onclick: open }, labels[name], ...count);
    };
    this.tabs.replaceChildren(...TABS.map(tab));
    const parts = { tracks: this.trackTable, guesses: this.guessList, faults: this.faultList, settings: () => layoutCard(this) };
    this.list.replaceChildren(...parts[this.tab].call(this));
    this.board.redraw();
  }

  more(count) {
    const show = () => {
      this.rows += 5 * PAGE;
      this.fill();
    };
    return count > this.rows ? [button(this.scene.labels.more, show)] : [];
  }

  trackTable() {
    const { labels, roles, rails, tracks, isChanged } = this.scene;
    const line = (index) => {
      const rail = rails[index];
      const gain = Math.round(usefulLength(rail) - rail.before);
      const change = rail.before === null ? labels.new : gain ? `${gain > 0 ? "+" : "−"}${Math.abs(gain)}` : "";
      const role = el("span", { className: "role" }, rail.lead ? labels.lead : roles[rail.role] ?? "");
      role.style.background = ROLE_COLOURS[rail.role] ?? "";
      const pick = (event) => {
        this.chooseRail(rail.name, event.shiftKey || event.ctrlKey || event.metaKey);
        this.board.reveal(this.board.picture.ways[2 * index].at(rail.length / 2));
      };
      const cells = [el("button", { type: "button" }, rail.name), role, Math.round(usefulLength(rail)), change];
      return el("tr", { className: this.chosen.rails.includes(rail.name) ? "current" : "", onclick: pick }, ...cells.map((cell) => el("td", {}, cell)));
    };
    const head = [labels.track, labels.role, labels.useful, labels.change].map((label) => el("th", {}, label));
    return [
      el("table", {}, el("thead", {}, el("tr", {}, ...head)), el("tbody", {}, ...tracks.slice(0, this.rows).map(line))),
      ...this.more(tracks.length),
      ...(isChanged ? [button(labels.baseline, () => this.send("baseline"))] : []),
    ];
  }

  guessList() {
    const { labels, choices, guesses, notes } = this.scene;
    const item = (guess, index) => {
      const look = () => {
        this.chooseGuess(index);
        this.board.reveal(guess.point, 3);
      };
      const options = guess.choices.map((key) => [key, choices[key]]);
      const overrule = dropDown(guess.text, options, guess.chosen, (choice) => this.send("overrule", { index, choice }));
      const text = el("button", { type: "button", onclick: look }, el("b", {}, index + 1), guess.text);
      return el("div", { className: `guess ${index === this.chosen.guess ? "current" : ""}` }, text, overrule);
    };
    const parts = [...notes.map((text) => el("p", { className: "remark" }, text)), ...guesses.slice(0, this.rows).map(item)];
    return parts.length ? [...parts, ...this.more(guesses.length)] : [el("p", { className: "note" }, labels.noGuesses)];
  }

  faultList() {
    const { labels, faults } = this.scene;
    return faults.length ? faults.map(({ text }) => el("p", { className: "remark" }, text)) : [el("p", { className: "note" }, labels.noFaults)];
  }
}
