// The fields of the editor's forms. Each calls `onChange` with its new value at once.

import { dropDown, el } from "station_abm/common/dom.js";

/** Makes a row with a label, and a field or a figure beside it. */
export function fieldRow(label, field) {
  return el("label", { className: "row-field" }, el("span", {}, label), field);
}

/** Makes a row with a field to type in. */
export function textRow(label, value, onChange, placeholder = "") {
  return fieldRow(label, textInput(label, value, onChange, placeholder));
}

/** Makes a field to type in. Its `defaultValue` is what was last sent. */
export function textInput(label, value, onChange, placeholder = "") {
  const input = el("input", { name: label, defaultValue: value ?? "", placeholder, autocomplete: "off" });
  input.onchange = () => {
    input.defaultValue = input.value;
    onChange(input.value.trim());
  };
  input.ariaLabel = label;
  return input;
}

/** Makes a drop-down list of `[value, text]` pairs. */
export function choiceList(label, choices, chosen, onChange) {
  const list = dropDown(label, choices, chosen);
  list.onchange = () => onChange(list.value);
  return list;
}

/** Makes a row with a drop-down list of `[value, text]` pairs. */
export function choiceRow(label, choices, chosen, onChange) {
  return fieldRow(label, choiceList(label, choices, chosen, onChange));
}

/** Makes a tick box with its label. */
export function tickBox(label, isTicked, onChange) {
  const input = el("input", { type: "checkbox", checked: isTicked });
  input.onchange = () => onChange(input.checked);
  return el("label", { className: "tick" }, input, label);
}

/** Calls `rebuild`, which replaces the fields in some containers, and keeps what is being typed in one. */
export function keepingTypedText(containers, rebuild) {
  const oldInput = document.activeElement;
  const container = containers.find((candidate) => candidate.contains(oldInput));
  rebuild();
  if (!container || !oldInput.name) return;
  const input = [...container.querySelectorAll("input")].find(({ name }) => name === oldInput.name);
  if (!input) return;
  input.focus();
  if (oldInput.value !== oldInput.defaultValue) input.value = oldInput.value;
  input.setSelectionRange(oldInput.selectionStart, oldInput.selectionEnd);
}
