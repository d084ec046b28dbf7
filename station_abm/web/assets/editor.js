// The plan as a table that takes the step list's place. Each change is sent off at once.

import { button, el } from "../../report/player/dom.js";

const [ACTION, TRACK, WAGONS, AT, LOCOMOTIVE, END] = [0, 1, 2, 3, 4, 5];

export class Editor {
  open = false;
  rows = [];
  undone = []; // earlier versions of the rows

  constructor(player, send) {
    this.player = player;
    this.send = send;
    this.buttons = el("span", { className: "editor-buttons" });
    this.element = el("div", { className: "editor", hidden: true });
    player.panel.bar.append(this.buttons);
    player.panel.element.append(this.element);
    player.parts.push({ draw: () => this.mark() });
  }

  show({ rows, choices, labels, edited }) {
    const redraw = JSON.stringify([choices, labels]) !== JSON.stringify([this.choices, this.labels]);
    Object.assign(this, { choices, labels });
    // The answer to our own edit must not overwrite what has been typed since.
    if (edited === null && JSON.stringify(rows) !== JSON.stringify(this.rows)) {
      [this.rows, this.undone] = [rows, []];
    } else if (!this.rows.length) {
      this.rows = rows;
    } else if (!redraw) {
      return;
    }
    this.draw();
  }

  toggle() {
    this.open = !this.open;
    this.player.element.classList.toggle("editing", this.open);
    this.draw();
  }

  change(step, edit, redraw = true) {
    this.undone.push(this.rows);
    this.rows = structuredClone(this.rows);
    edit(this.rows);
    this.send(this.rows, step);
    this.undo.disabled = false;
    if (redraw) this.draw();
  }

  draw() {
    const { labels } = this;
    this.undo = button(labels.undo, () => {
      this.rows = this.undone.pop();
      this.send(this.rows, 1);
      this.draw();
    });
    Object.assign(this.undo, { hidden: !this.open, disabled: !this.undone.length });
    this.buttons.replaceChildren(this.undo, button(this.open ? labels.done : labels.edit, () => this.toggle()));
    [this.element.hidden, this.player.panel.list.hidden] = [!this.open, this.open];
    if (!this.open) return;
    const columns = [ACTION, TRACK, WAGONS, AT];
    if (this.choices.locomotives.length > 1) columns.push(LOCOMOTIVE);
    if (this.choices.through) columns.push(END);
    this.lines = this.rows.map((row, i) => this.line(row, i, columns));
    const head = el("tr", {}, el("th"), ...columns.map((column) => el("th", {}, labels.columns[column])), el("th"));
    const top = this.element.scrollTop;
    this.element.replaceChildren(
      el("datalist", { id: "plan-tracks" }, ...this.choices.tracks.map((value) => el("option", { value }))),
      el("table", {}, el("thead", {}, head), el("tbody", {}, ...this.lines)),
      button(labels.add, () => this.insert(this.rows.length)),
    );
    this.element.scrollTop = top;
    this.player.redraw();
  }

  insert(i) {
    const above = this.rows[i - 1] ?? ["", this.choices.tracks[0], "", "", this.choices.locomotives[0], ""];
    this.change(i + 1, (rows) => rows.splice(i, 0, [i ? "set" : "pull", above[TRACK], "1", "", above[LOCOMOTIVE], ""]));
  }

  line(row, i, columns) {
    const { labels } = this;
    const swap = (other) => this.change(other + 1, (rows) => ([rows[i], rows[other]] = [rows[other], rows[i]]));
    const tool = (label, face, onclick, disabled = false) => Object.assign(button(`${label} (${i + 1})`, onclick, face), { disabled });
    const seek = () => this.player.seek(this.player.replay.scene.steps[i]?.start ?? Infinity);
    return el(
      "tr",
      {},
      el("th", { onclick: seek }, String(i + 1)),
      ...columns.map((column) => el("td", {}, this.cell(row, i, column))),
      el(
        "td",
        { className: "row-tools" },
        tool(labels.up, "↑", () => swap(i - 1), i === 0),
        tool(labels.down, "↓", () => swap(i + 1), i === this.rows.length - 1),
        tool(labels.insert, "+", () => this.insert(i + 1)),
        tool(labels.remove, "×", () => this.change(i + 1, (rows) => rows.splice(i, 1))),
      ),
    );
  }

  cell(row, i, column) {
    const pairs = (values) => values.map((value) => [value, value]);
    const options = {
      [ACTION]: Object.entries(this.labels.actions),
      [LOCOMOTIVE]: pairs(this.choices.locomotives),
      [END]: pairs(["", "A", "B"]),
    }[column];
    const unused = (action) => (column === WAGONS && action === "go") || (column === AT && action !== "set");
    const field = options
      ? el("select", {}, ...options.map(([value, text]) => el("option", { value, selected: value === row[column] }, text)))
      : el("input", { value: row[column], disabled: unused(row[ACTION]), ...(column === TRACK && { list: "plan-tracks" }) });
    field.setAttribute("aria-label", `${this.labels.columns[column]} (${i + 1})`);
    const edit = (rows) => {
      rows[i][column] = field.value;
      if (column !== ACTION) return;
      rows[i][WAGONS] = field.value === "go" ? "" : rows[i][WAGONS] || "1";
      rows[i][AT] = "";
    };
    field.onchange = () => this.change(i + 1, edit, column === ACTION);
    return field;
  }

  // The table is marked as the step list is.
  mark() {
    if (!this.open) return;
    this.lines.forEach((line, i) => {
      const state = this.player.panel.rows[i]?.className ?? "";
      if (line.className !== state) line.className = state;
    });
  }
}
