// The forms for what is selected, and for the whole layout. Each is a list of elements.

import { button, el } from "station_abm/common/dom.js";
import { choiceRow, fieldRow, textRow, tickBox } from "station_abm/layouts/fields.js";
import { profileCard } from "station_abm/layouts/profile_card.js";
import { usefulLengthM } from "station_abm/yard/layout.js";

const TURNOUT_SIZES = ["a0", "b0", "d0", "l_dp"];
const CROSSING_KINDS = ["diamond", "single-slip", "other-single-slip", "double-slip", "bridge"];

/** The form for one rail, or for what several can share. */
export function railCard(editor, rails) {
  const { labels, roles } = editor.scene;
  const names = rails.map((rail) => rail.name);
  const onlyRail = rails.length === 1 ? rails[0] : null;
  const areAllTracks = rails.every((rail) => rail.useful);
  const setter = (key) => (value) => editor.edit("set_rails", { names, values: { [key]: value } });
  const tick = (label, key) => tickBox(label, sharedValue(rails, key), setter(key));

  const card = [cardHeader(editor, railTitle(labels, rails))];
  if (onlyRail) card.push(...nameAndLengthRows(editor, onlyRail));
  if (areAllTracks) {
    const choices = [["", "—"], ...Object.entries(roles)];
    card.push(choiceRow(labels.role, choices, sharedValue(rails, "role") ?? "", setter("role")));
  }
  for (const key of onlyRail?.slopes ? ["speed_kmh"] : ["speed_kmh", "gradient_permille"]) {
    card.push(textRow(labels[key], sharedValue(rails, key), setter(key)));
  }
  if (onlyRail) card.push(profileCard(editor, onlyRail, endArrows(onlyRail)));
  if (onlyRail) card.push(...endRows(editor, onlyRail));
  if (onlyRail?.useful) card.push(...signalRows(editor, onlyRail, setter));

  const ticks = el("div", { className: "ticks" });
  if (areAllTracks) ticks.append(tick(labels.isLead, "lead"));
  ticks.append(tick(labels.isMain, "main"), tick(labels.isTrack, "track"));
  return [...card, ticks, railActions(editor, names, onlyRail)];
}

/** The form for a turnout, a crossing or a plain joint. */
export function jointCard(editor, joint) {
  const { labels, choices } = editor.scene;
  const { name, kind } = joint;
  const card = [
    cardHeader(editor, `${name}: ${choices[kind]}`),
    textRow(labels.name, name, (newName) => editor.renameJoint(name, newName)),
  ];
  if (CROSSING_KINDS.includes(kind)) {
    const kinds = CROSSING_KINDS.map((key) => [key, choices[key]]);
    const setKind = (newKind) => editor.edit("set_crossing", { name, kind: newKind });
    card.push(choiceRow(labels.kind, kinds, kind, setKind));
  }
  if (kind !== "joint") card.push(...turnoutRows(editor, joint, [name]));
  return card;
}

/** The form for the whole layout and for all its turnouts. */
export function layoutCard(editor) {
  const { labels, settings, name } = editor.scene;
  const setter = (key) => (value) => editor.edit("set_layout", { values: { [key]: value } });
  return [
    el("h3", {}, labels.allTurnouts),
    ...turnoutRows(editor, settings, null),
    el("h3", {}, labels.layout),
    textRow(labels.name, name, setter("name")),
    textRow(labels.clearance_m, settings.clearance_m, setter("clearance_m")),
    textRow(labels.spacing_m, settings.spacing_m, setter("spacing_m")),
  ];
}

function cardHeader(editor, title) {
  const close = button(editor.scene.labels.close, () => editor.select({}), "×");
  return el("header", {}, el("b", {}, title), close);
}

function railTitle(labels, rails) {
  if (rails.length > 1) return `${labels.selected}: ${rails.length}`;
  const [rail] = rails;
  return rail.track ? `${labels.track} ${rail.name}` : labels.link;
}

/** The value that all the rails have for a key, or null if they differ. */
function sharedValue(rails, key) {
  const value = rails[0][key];
  return rails.every((rail) => rail[key] === value) ? value : null;
}

function toDecimetre(metres) {
  return Math.round(metres * 10) / 10;
}

/** Whether a rail's end A is at the left of the picture. */
function runsRightwards(rail) {
  const [startX] = rail.points[0];
  const [endX] = rail.points.at(-1);
  return startX <= endX;
}

/** The way to each end of a rail in the picture. */
function endArrows(rail) {
  return runsRightwards(rail) ? { A: "←", B: "→" } : { A: "→", B: "←" };
}

function nameAndLengthRows(editor, rail) {
  const { labels } = editor.scene;
  const { name } = rail;
  const rows = [];
  if (rail.track) {
    const rename = (newName) => editor.edit("rename_rail", { name, to: newName });
    rows.push(textRow(labels.name, name, rename));
  }
  if (rail.useful) {
    const lengthen = (lengthM) => editor.edit("lengthen", { name, length_m: lengthM });
    rows.push(textRow(labels.useful, toDecimetre(usefulLengthM(rail)), lengthen));
  }
  rows.push(fieldRow(labels.whole, el("output", {}, toDecimetre(rail.length))));
  return rows;
}

/** A row for each end of a rail that is not at a joint. */
function endRows(editor, rail) {
  const [kindA, kindB] = rail.ends;
  const { A: arrowA, B: arrowB } = endArrows(rail);
  const rows = [];
  if (kindA !== "joint") rows.push(endRow(editor, rail.name, "A", kindA, arrowA));
  if (kindB !== "joint") rows.push(endRow(editor, rail.name, "B", kindB, arrowB));
  return rows;
}

function endRow(editor, name, end, kind, arrow) {
  const { labels, isDrawn } = editor.scene;
  const kinds = isDrawn ? ["buffer", "open", "join"] : ["buffer", "open"];
  const choices = kinds.map((key) => [key, labels[key]]);
  return choiceRow(`${labels.end} ${end} ${arrow}`, choices, kind, (newKind) => {
    if (newKind === "join") {
      editor.edit("join_end", { name, end });
    } else {
      editor.edit("set_rails", { names: [name], values: { [end]: newKind } });
    }
  });
}

function railActions(editor, names, onlyRail) {
  const { labels } = editor.scene;
  const actions = el("div", { className: "actions" });
  const addAction = (label, edit, values) => actions.append(button(label, () => editor.edit(edit, values)));
  if (onlyRail?.useful) {
    // Sides are seen from end A, which may be at the right of the picture.
    const [above, below] = runsRightwards(onlyRail) ? ["left", "right"] : ["right", "left"];
    addAction(labels.addAbove, "add_track", { beside: onlyRail.name, side: above });
    addAction(labels.addBelow, "add_track", { beside: onlyRail.name, side: below });
  }
  addAction(labels.remove, "remove", { names });
  if (onlyRail) addAction(labels.keepConnected, "keep_connected", { name: onlyRail.name });
  return actions;
}

/** The frog, sizes, limit and control of the turnouts with these names, or of all if `names` is null. */
function turnoutRows(editor, turnout, names) {
  const { labels, isDrawn, frogs } = editor.scene;
  const set = (key, value) => editor.edit("set_turnouts", { names, values: { [key]: value } });
  const typedRow = (key) =>
    textRow(labels[key], turnout[key], (value) => set(key, value), turnout.ranges?.[key]);
  const frogChoices = [["", "—"], ...frogs.map((frog) => [frog, frog])];
  const rows = [choiceRow(labels.frog, frogChoices, turnout.frog ?? "", (frog) => set("frog", frog))];
  rows.push(...TURNOUT_SIZES.map(typedRow));
  if (names) {
    const placeholder = isDrawn ? labels.measured : "a0 + l_dp";
    rows.push(textRow(labels.post_m, turnout.post_m, (value) => set("post_m", value), placeholder));
  }
  rows.push(typedRow("branch_kmh"));
  const setControl = (isByHand) => set("control", isByHand ? "hand" : "panel");
  rows.push(tickBox(labels.byHand, turnout.control === "hand", setControl));
  if (isDrawn) rows.push(el("p", { className: "note" }, labels.measuredHint));
  return rows;
}

/** A signal can stand at each end of a track that leads to a throat. */
function signalRows(editor, rail, setter) {
  const { labels, signalKinds } = editor.scene;
  const choices = [["", labels.byRole], ...Object.entries(signalKinds)];
  const keys = ["signal_a", "signal_b"].filter((_, end) => rail.ends[end] === "joint");
  return keys.flatMap((key) => [
    choiceRow(labels[key], choices, rail[key] ?? "", setter(key)),
    textRow(labels.setback, rail[`${key}_m`], setter(`${key}_m`), labels.byRole),
  ]);
}
