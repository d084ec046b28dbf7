// Helpers that make and change elements. Text always goes in as text, so that no name can become markup.

/** Makes an element with these properties. Its children are elements, texts or numbers. */
export function el(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    const isAttribute = name.startsWith("aria-") || name === "role" || name === "list";
    if (isAttribute) {
      element.setAttribute(name, value);
    } else {
      element[name] = value;
    }
  }
  element.append(...children);
  return element;
}

/** Makes a button. `label` names it in its tooltip and for a screen reader, and `face` is what it shows. */
export function button(label, onclick, face = label) {
  return el("button", { type: "button", title: label, "aria-label": label, onclick }, face);
}

/** Makes a drop-down list of `[value, text]` pairs, with the value `chosen` selected. */
export function dropDown(label, choices, chosen) {
  const options = choices.map(([value, text]) => el("option", { value, selected: value === chosen }, text));
  return el("select", { "aria-label": label }, ...options);
}

/** Makes a table's row with a cell for each content. `cellTag` is "td" or "th". */
export function tableRow(cellTag, contents, properties = {}) {
  const cells = contents.map((content) => el(cellTag, {}, content));
  return el("tr", properties, ...cells);
}

/** Makes a figure with its name above it, to go in a `<dl>`. */
export function tile(name, ...figure) {
  return el("div", {}, el("dt", {}, name), el("dd", {}, ...figure));
}

/** Sets an element's text if it differs, since even the same text would have the page laid out again. */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** Sets an element's class if it differs, for the same reason as `setText`. */
export function setClass(element, className) {
  if (element.className !== className) element.className = className;
}
