// The forms for what is selected, and for the whole layout. Each change is sent off at once.

import { button, el } from "../player/dom.js";

const SIZES = ["a0", "b0", "d0", "l_dp"];
const CROSSINGS = ["diamond", "single-slip", "other-single-slip", "double-slip", "bridge"];

export const usefulLength = (rail) => rail.useful[1] - rail.useful[0];
const tidy = (metres) => Math.round(metres * 10) / 10;

export function dropDown(label, choices, value, act) {
  const options = choices.map(([key, text]) => el("option", { value: key, selected: key === value }, text));
  return el("select", { "aria-label": label, onchange: (event) => act(event.target.value) }, ...options);
}

function row(label, input) {
  return el("label", { className: "row-field" }, el("span", {}, label), input);
}

function typed(label, value, act, placeholder = "") {
  const input = el("input", { name: label, defaultValue: value ?? "", placeholder, autocomplete: "off" });
  input.onchange = () => act((input.defaultValue = input.value).trim());
  return row(label, input);
}

function tick(label, checked, act) {
  return el("label", { className: "tick" }, el("input", { type: "checkbox", checked, onchange: (event) => act(event.target.checked) }), label);
}

function card(editor, title, ...parts) {
  const close = button(editor.scene.labels.close, () => editor.choose({}), "×");
  return [el("header", {}, el("b", {}, title), close), ...parts.filter(Boolean)];
}

export function railCard(editor, rails) {
  const { labels, roles } = editor.scene;
  const names = rails.map((rail) => rail.name);
  const set = (key) => (value) => editor.edit("set_rails", { names, values: { [key]: value } });
  const shared = (key) => (rails.every((rail) => rail[key] === rails[0][key]) ? rails[0][key] : null);
  const [rail] = rails.length === 1 ? rails : [];
  const name = rail?.name;
  const areTracks = rails.every((each) => each.useful);
  // Sides are seen from end A, which may be at the right of the picture.
  const [above, below] = rail?.points[0][0] <= rail?.points.at(-1)[0] ? ["left", "right"] : ["right", "left"];
  return card(
    editor,
    !rail ? `${labels.selected}: ${rails.length}` : rail.track ? `${labels.track} ${name}` : labels.link,
    rail?.track && typed(labels.name, name, (to) => editor.edit("rename_rail", { name, to })),
    rail?.useful && typed(labels.useful, tidy(usefulLength(rail)), (length_m) => editor.edit("lengthen", { name, length_m })),
    rail && row(labels.whole, el("output", {}, tidy(rail.length))),
    areTracks && row(labels.role, dropDown(labels.role, [["", "—"], ...Object.entries(roles)], shared("role") ?? "", set("role"))),
    typed(labels.speed_kmh, shared("speed_kmh"), set("speed_kmh")),
    typed(labels.gradient_permille, shared("gradient_permille"), set("gradient_permille")),
    ...(rail ? endRows(editor, rail, set) : []),
    el(
      "div",
      { className: "ticks" },
      ...(areTracks ? [tick(labels.isLead, shared("lead"), set("lead"))] : []),
      tick(labels.isMain, shared("main"), set("main")),
      tick(labels.isTrack, shared("track"), set("track")),
    ),
    el(
      "div",
      { className: "actions" },
      ...(rail?.useful ? [[labels.addAbove, above], [labels.addBelow, below]] : []).map(([label, side]) =>
        button(label, () => editor.edit("add_track", { beside: name, side })),
      ),
      button(labels.remove, () => editor.edit("remove", { names })),
      ...(rail ? [button(labels.keepConnected, () => editor.edit("keep_connected", { name }))] : []),
    ),
  );
}

function endRows(editor, rail, set) {
  const { labels, isDrawn } = editor.scene;
  const choices = ["buffer", "open", ...(isDrawn ? ["join"] : [])].map((key) => [key, labels[key]]);
  const arrows = rail.points[0][0] <= rail.points.at(-1)[0] ? "←→" : "→←";
  return [..."AB"].flatMap((end, i) => {
    const label = `${labels.end} ${end} ${arrows[i]}`;
    const act = (value) => (value === "join" ? editor.edit("join_end", { name: rail.name, end }) : set(end)(value));
    return rail.ends[i] === "joint" ? [] : [row(label, dropDown(label, choices, rail.ends[i], act))];
  });
}

function sizeRows(editor, own, names) {
  const { labels, isDrawn } = editor.scene;
  const set = (key) => (value) => editor.edit("set_turnouts", { names, values: { [key]: value } });
  return [
    ...SIZES.map((key) => typed(labels[key], own[key], set(key))),
    ...(names ? [typed(labels.post_m, own.post_m, set("post_m"), isDrawn ? labels.measured : "a0 + l_dp")] : []),
    tick(labels.byHand, own.control === "hand", (isOn) => set("control")(isOn ? "hand" : "panel")),
    ...(isDrawn ? [el("p", { className: "note" }, labels.measuredHint)] : []),
  ];
}

export function jointCard(editor, joint) {
  const { labels, choices } = editor.scene;
  const { name, kind } = joint;
  const kinds = CROSSINGS.map((key) => [key, choices[key]]);
  return card(
    editor,
    `${name}: ${choices[kind]}`,
    typed(labels.name, name, (to) => {
      editor.edit("rename_turnout", { name, to });
      editor.renamed = to;
    }),
    CROSSINGS.includes(kind) && row(labels.kind, dropDown(labels.kind, kinds, kind, (to) => editor.edit("set_crossing", { name, kind: to }))),
    ...(kind === "joint" ? [] : sizeRows(editor, joint, [name])),
  );
}

export function layoutCard(editor) {
  const { labels, settings, name } = editor.scene;
  const set = (key) => (value) => editor.edit("set_layout", { values: { [key]: value } });
  return [
    el("h3", {}, labels.allTurnouts),
    ...sizeRows(editor, settings, null),
    el("h3", {}, labels.layout),
    typed(labels.name, name, set("name")),
    ...["clearance_m", "spacing_m"].map((key) => typed(labels[key], settings[key], set(key))),
  ];
}
