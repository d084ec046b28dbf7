// The form for one rail's profile, crest and retarders. Places are measured from its end A.

import { button, el, tableRow } from "station_abm/common/dom.js";
import { choiceRow, textInput, textRow } from "station_abm/layouts/fields.js";
import { slopesOf } from "station_abm/layouts/profile_strip.js";

const RETARDER_KEYS = ["at_m", "length_m", "height_m", "error_kmh"];

/** A part of the rail's card that opens on a click, and stays as the user has left it. */
export function profileCard(editor, rail, arrows) {
  const { labels } = editor.scene;
  const set = (values) => editor.edit("set_rails", { names: [rail.name], values });
  const details = el(
    "details",
    { className: "profile-card", open: editor.isProfileOpen },
    el("summary", {}, labels.profileCard),
    el("p", { className: "note" }, `${labels.placesHint} A ${arrows.A} · B ${arrows.B}`),
    slopeTable(editor, rail),
    ...crestRows(labels, rail, arrows, set),
    el("h3", {}, labels.retarders),
    retarderTable(labels, rail, set),
    textRow(labels.curve_deg, rail.curve_deg, (typed) => set({ curve_deg: typed }), rail.curves),
    el(
      "div",
      { className: "actions" },
      button(labels.layHump, () => editor.edit("lay_hump", { name: rail.name })),
    ),
    el("p", { className: "note" }, labels.layHumpHint),
  );
  details.ontoggle = () => {
    editor.isProfileOpen = details.open;
  };
  return details;
}

/** Each gradient holds from its place to the next, so a new one may be typed in any order. */
function slopeTable(editor, rail) {
  const { labels } = editor.scene;
  const changes = slopesOf(rail).map(({ from_m, gradient_permille }) => ({ from_m, gradient_permille }));
  const send = (newChanges) => editor.edit("set_gradients", { name: rail.name, changes: newChanges });
  const columns = { from_m: labels.from_m, gradient_permille: labels.fall };
  return listTable(labels, columns, changes, Object.keys(columns), send);
}

function crestRows(labels, rail, arrows, set) {
  const { crest } = rail;
  const rows = [
    textRow(labels.crestAt, crest?.at_m, (typed) => set({ crest: typed && { ...crest, at_m: typed } })),
  ];
  if (crest) {
    const ends = ["A", "B"].map((end) => [end, `${end} ${arrows[end]}`]);
    rows.push(
      choiceRow(labels.towards, ends, crest.towards, (towards) => set({ crest: { ...crest, towards } })),
    );
  }
  return rows;
}

function retarderTable(labels, rail, set) {
  const columns = Object.fromEntries(RETARDER_KEYS.map((key) => [key, labels[`retarder_${key}`]]));
  return listTable(labels, columns, rail.retarders ?? [], ["at_m"], (retarders) => set({ retarders }));
}

/** A row for each item, and an empty one that adds an item once its `neededKeys` are filled in. */
function listTable(labels, columns, items, neededKeys, send) {
  const rows = [...items, {}].map((item, index) => {
    const typed = { ...item };
    const cells = Object.entries(columns).map(([key, label]) =>
      textInput(`${label} ${index + 1}`, item[key], (value) => {
        typed[key] = value || undefined;
        if (neededKeys.every((needed) => typed[needed] !== undefined)) send(items.toSpliced(index, 1, typed));
      }),
    );
    const isNew = index === items.length;
    cells.push(isNew ? "" : button(labels.remove, () => send(items.toSpliced(index, 1)), "×"));
    return tableRow("td", cells);
  });
  return el("table", {}, tableRow("th", [...Object.values(columns), ""]), ...rows);
}
