// The lower part of the editor's panel: the tracks, the importer's guesses, the faults and the settings.

import { button, el, tableRow } from "station_abm/common/dom.js";
import { addsToSelection } from "station_abm/common/pointer.js";
import { layoutCard } from "station_abm/layouts/cards.js";
import { choiceList } from "station_abm/layouts/fields.js";
import { ROLE_COLOURS } from "station_abm/layouts/layout_picture.js";
import { usefulLengthM } from "station_abm/yard/layout.js";

const FIRST_ROWS = 200; // of a list, before the user asks for more
const MORE_ROWS = 1000;
const GUESS_PX_PER_M = 3; // near enough to see what a guess is about

/** A row of tabs, and under it the list of the one that is open. */
export class EditorTabs {
  current = "tracks";
  #rowsShown = FIRST_ROWS;

  constructor(editor) {
    this.editor = editor;
    this.bar = el("div", { className: "tabs", role: "tablist" });
    this.list = el("div", { className: "list" });
  }

  /** Makes a tab the current one, with a short list again. `rebuild` then shows it. */
  open(name) {
    this.current = name;
    this.#rowsShown = FIRST_ROWS;
  }

  /** Makes the guesses the current tab, with a list that is long enough to hold one of them. */
  openAtGuess(index) {
    this.current = "guesses";
    this.#rowsShown = Math.max(this.#rowsShown, index + 1);
  }

  /** Makes the tabs and the list again, for the editor's scene and selection. */
  rebuild() {
    const { guesses, notes, faults } = this.editor.scene;
    this.bar.replaceChildren(
      this.#tab("tracks"),
      this.#tab("guesses", guesses.length + notes.length),
      this.#tab("faults", faults.length),
      this.#tab("settings"),
    );
    this.list.replaceChildren(...this.#contents());
  }

  /** Scrolls the list to what is selected. */
  revealSelection() {
    this.list.querySelector(".current")?.scrollIntoView({ block: "nearest" });
  }

  #tab(name, count = 0) {
    const label = this.editor.scene.labels[name];
    const tab = el("button", { role: "tab", "aria-selected": name === this.current }, label);
    if (count) tab.append(el("span", { className: `count ${name}` }, count));
    tab.onclick = () => {
      this.open(name);
      this.list.scrollTop = 0;
      this.editor.rebuildPanel();
    };
    return tab;
  }

  #contents() {
    if (this.current === "tracks") return this.#trackTable();
    if (this.current === "guesses") return this.#guessList();
    if (this.current === "faults") return this.#faultList();
    return layoutCard(this.editor);
  }

  #moreButton() {
    return button(this.editor.scene.labels.more, () => {
      this.#rowsShown += MORE_ROWS;
      this.editor.rebuildPanel();
    });
  }

  #trackTable() {
    const { labels, tracks, isChanged } = this.editor.scene;
    const head = tableRow("th", [labels.track, labels.role, labels.useful, labels.change]);
    const rows = tracks.slice(0, this.#rowsShown).map((railIndex) => this.#trackRow(railIndex));
    const contents = [el("table", {}, el("thead", {}, head), el("tbody", {}, ...rows))];
    if (tracks.length > this.#rowsShown) contents.push(this.#moreButton());
    if (isChanged) contents.push(button(labels.baseline, () => this.editor.send("baseline")));
    return contents;
  }

  #trackRow(railIndex) {
    const { editor } = this;
    const { labels, roles, rails } = editor.scene;
    const rail = rails[railIndex];
    const name = el("button", { type: "button" }, rail.name);
    const roleName = rail.lead ? labels.lead : roles[rail.role];
    const role = el("span", { className: "role" }, roleName ?? "");
    role.style.background = ROLE_COLOURS[rail.role] ?? "";
    const row = tableRow("td", [name, role, Math.round(usefulLengthM(rail)), lengthChange(rail, labels)]);
    row.classList.toggle("current", editor.selection.rails.includes(rail.name));
    row.onclick = (event) => {
      editor.selectRail(rail.name, addsToSelection(event));
      editor.board.reveal(editor.board.picture.layout.railLine(railIndex).at(rail.length / 2));
    };
    return row;
  }

  #guessList() {
    const { labels, guesses, notes } = this.editor.scene;
    if (!guesses.length && !notes.length) return [el("p", { className: "note" }, labels.noGuesses)];
    const rows = guesses.slice(0, this.#rowsShown).map((guess, index) => this.#guessRow(guess, index));
    const contents = [...notes.map(remark), ...rows];
    if (guesses.length > this.#rowsShown) contents.push(this.#moreButton());
    return contents;
  }

  #guessRow(guess, index) {
    const { editor } = this;
    const text = el("button", { type: "button" }, el("b", {}, index + 1), guess.text);
    text.onclick = () => {
      editor.selectGuess(index);
      editor.board.reveal(guess.point, GUESS_PX_PER_M);
    };
    const choices = guess.choices.map((key) => [key, editor.scene.choices[key]]);
    const overrule = (choice) => editor.send("overrule", { index, choice });
    const row = el(
      "div",
      { className: "guess" },
      text,
      choiceList(guess.text, choices, guess.chosen, overrule),
    );
    row.classList.toggle("current", index === editor.selection.guess);
    return row;
  }

  #faultList() {
    const { labels, faults } = this.editor.scene;
    if (!faults.length) return [el("p", { className: "note" }, labels.noFaults)];
    return faults.map((fault) => remark(fault.text));
  }
}

function remark(text) {
  return el("p", { className: "remark" }, text);
}

/** How a track's useful length differs from the baseline's, in whole metres. */
function lengthChange(rail, labels) {
  if (rail.before === null) return labels.new;
  const gainM = Math.round(usefulLengthM(rail) - rail.before);
  if (gainM > 0) return `+${gainM}`;
  if (gainM < 0) return `−${-gainM}`;
  return "";
}
