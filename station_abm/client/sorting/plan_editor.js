// The plan as a table that takes the step list's place.

import { button, dropDown, el, setClass, tableRow } from "station_abm/common/dom.js";
import { LEAVING } from "station_abm/sorting/sorting_replay.js";

// A row is a list of texts, in the order of a plan's columns.
const ACTION = 0;
const TRACK = 1;
const WAGONS = 2;
const AT_M = 3;
const LOCOMOTIVE = 4;
const END = 5;
const TRACK_LIST_ID = "plan-tracks";

function isSame(first, second) {
  return JSON.stringify(first) === JSON.stringify(second);
}

/** Lets the user edit the plan of a `SortingPlayer`. Each change is sent off at once. */
export class PlanEditor {
  isOpen = false;
  rows = [];
  faultySteps = [];
  sent = []; // our edits that have not been answered yet

  /** `send(rows)` is given the new plan. */
  constructor(player, send) {
    this.player = player;
    this.stepPanel = player.stepPanel;
    this.send = send;
    this.buttons = el("span", { className: "editor-buttons" });
    this.element = el("div", { className: "editor", hidden: true });
    this.stepPanel.bar.append(this.buttons);
    this.stepPanel.element.append(this.element);
    player.playhead.parts.add(this);
  }

  /** The number of the step that we changed, if these rows are the answer to our own edit. */
  editedStepIn(rows) {
    return this.sent.findLast((edit) => isSame(edit.rows, rows))?.step;
  }

  /** Shows a plan. It opens by itself if some steps are `faulty`. */
  show({ rows, faulty, choices, labels }) {
    let isNew = !isSame([choices, labels], [this.choices, this.labels]);
    this.choices = choices;
    this.labels = labels;
    this.faultySteps = faulty;
    // The answer to our own edit must not overwrite what has been typed since.
    const answered = this.sent.findLastIndex((edit) => isSame(edit.rows, rows));
    this.sent = answered < 0 ? [] : this.sent.slice(answered + 1);
    if (answered < 0 && !isSame(rows, this.rows)) {
      this.rows = rows;
      isNew = true;
    }
    if (faulty.length && !this.isOpen) this.#toggle();
    else if (isNew) this.#rebuild();
    this.draw();
  }

  /** Marks the table's rows as the step list's are marked, and those that can't be read as failed. */
  draw() {
    if (!this.isOpen) return;
    for (const [index, row] of this.tableRows.entries()) {
      const isFaulty = this.faultySteps.includes(index + 1);
      setClass(row, isFaulty ? "failed" : (this.stepPanel.rows[index]?.className ?? ""));
    }
  }

  #toggle() {
    this.isOpen = !this.isOpen;
    this.player.element.classList.toggle("editing", this.isOpen);
    this.#rebuild();
  }

  /** Lets `edit` change a copy of the rows, and sends that off. */
  #change(index, edit) {
    this.rows = structuredClone(this.rows);
    edit(this.rows);
    this.sent.push({ rows: this.rows, step: index + 1 });
    this.send(this.rows);
  }

  #insert(index) {
    const row = ["pull", this.choices.tracks[0], "1", "", this.choices.locomotives[0], ""];
    const above = this.rows[index - 1];
    if (above) {
      row[ACTION] = LEAVING.includes(above[ACTION]) ? above[ACTION] : "set";
      row[TRACK] = above[TRACK];
      row[LOCOMOTIVE] = above[LOCOMOTIVE];
    }
    this.#change(index, (rows) => rows.splice(index, 0, row));
    this.#rebuild();
  }

  #remove(index) {
    this.#change(index, (rows) => rows.splice(index, 1));
    this.#rebuild();
  }

  #move(index, newIndex) {
    this.#change(newIndex, (rows) => {
      const [row] = rows.splice(index, 1);
      rows.splice(newIndex, 0, row);
    });
    this.#rebuild();
  }

  #setCell(index, column, value) {
    this.#change(index, (rows) => {
      const row = rows[index];
      row[column] = value;
      if (column !== ACTION) return;
      if (value === "go") {
        row[WAGONS] = "";
      } else if (!row[WAGONS]) {
        row[WAGONS] = "1";
      }
      row[AT_M] = "";
    });
    // Only an action changes other cells. A new table would take the focus from the next field.
    if (column === ACTION) this.#rebuild();
  }

  #rebuild() {
    const { labels, isOpen } = this;
    const toggleButton = button(isOpen ? labels.done : labels.edit, () => this.#toggle());
    this.buttons.replaceChildren(toggleButton);
    this.element.hidden = !isOpen;
    this.stepPanel.list.hidden = isOpen;
    if (isOpen) this.#rebuildTable();
  }

  #rebuildTable() {
    const { labels, choices } = this;
    const columns = [ACTION, TRACK, WAGONS, AT_M];
    const isTyped = (column, usual) => this.rows.some((row) => row[column] && row[column] !== usual);
    const hasSeveral = choices.locomotives.length > 1;
    if (hasSeveral || isTyped(LOCOMOTIVE, choices.locomotives[0])) columns.push(LOCOMOTIVE);
    if (choices.through || isTyped(END)) columns.push(END);
    this.tableRows = this.rows.map((_, index) => this.#tableRow(index, columns));
    const head = tableRow("th", ["", ...columns.map((column) => labels.columns[column]), ""]);
    const tracks = choices.tracks.map((value) => el("option", { value }));
    const { scrollTop } = this.element;
    this.element.replaceChildren(
      el("datalist", { id: TRACK_LIST_ID }, ...tracks),
      el("table", {}, el("thead", {}, head), el("tbody", {}, ...this.tableRows)),
      button(labels.add, () => this.#insert(this.rows.length)),
    );
    this.element.scrollTop = scrollTop;
    this.player.playhead.redraw();
  }

  #tableRow(index, columns) {
    const number = el("th", { onclick: () => this.#seekStep(index) }, index + 1);
    const cells = columns.map((column) => el("td", {}, this.#field(index, column)));
    return el("tr", {}, number, ...cells, this.#rowTools(index));
  }

  #seekStep(index) {
    const step = this.player.replay.scene.steps[index];
    this.player.playhead.seek(step?.start ?? Infinity);
  }

  #rowTools(index) {
    const { labels } = this;
    const tool = (label, face, onclick) => button(`${label} (${index + 1})`, onclick, face);
    const up = tool(labels.up, "↑", () => this.#move(index, index - 1));
    const down = tool(labels.down, "↓", () => this.#move(index, index + 1));
    const insert = tool(labels.insert, "+", () => this.#insert(index + 1));
    const remove = tool(labels.remove, "×", () => this.#remove(index));
    up.disabled = index === 0;
    down.disabled = index === this.rows.length - 1;
    return el("td", { className: "row-tools" }, up, down, insert, remove);
  }

  #field(index, column) {
    const row = this.rows[index];
    const label = `${this.labels.columns[column]} (${index + 1})`;
    const choices = this.#choicesIn(column);
    const typed = row[column];
    if (choices && !choices.some(([value]) => value === typed)) choices.unshift([typed, typed]);
    const field = choices ? dropDown(label, choices, typed) : textField(label, row, column);
    field.onchange = () => this.#setCell(index, column, field.value.trim());
    return field;
  }

  /** The values and texts of a column's drop-down list, or null if the column is typed. */
  #choicesIn(column) {
    if (column === ACTION) return Object.entries(this.labels.actions);
    if (column === LOCOMOTIVE) return this.choices.locomotives.map((name) => [name, name]);
    if (column === END) return ["", "A", "B"].map((end) => [end, end]);
    return null;
  }
}

function textField(label, row, column) {
  const field = el("input", { value: row[column], "aria-label": label });
  if (column === TRACK) field.setAttribute("list", TRACK_LIST_ID);
  if (column === WAGONS) field.disabled = row[ACTION] === "go" && !row[WAGONS];
  if (column === AT_M) field.disabled = !LEAVING.includes(row[ACTION]) && !row[AT_M];
  return field;
}
