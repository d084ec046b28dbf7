// The widget of a button for the user's own files.

import { el } from "station_abm/common/dom.js";
import { sum } from "station_abm/common/numbers.js";
import { followTrait, sendInTrait } from "station_abm/widgets/traits.js";

/** Shows a button that opens the file dialog, and takes files dropped on it. */
export function render({ model, el: parent }) {
  const text = el("span");
  const input = el("input", { type: "file", multiple: model.get("multiple") });
  const label = el("label", { className: "upload" }, text, input);

  async function send(fileList) {
    const files = [...fileList];
    if (!files.length) return;
    const isWithinLimit = sum(files.map((file) => file.size)) <= model.get("limit");
    const picked = await Promise.all(files.map(isWithinLimit ? withData : withoutData));
    sendInTrait(model, "picked", { files: picked });
    input.value = ""; // so that the same file can be chosen again once it is mended
  }

  input.onchange = () => send(input.files);
  label.ondragover = (event) => event.preventDefault();
  label.ondrop = (event) => {
    event.preventDefault();
    send(event.dataTransfer.files);
  };
  followTrait(model, "label", (name) => {
    text.textContent = name;
    label.title = model.get("hint");
  });
  parent.append(label);
}

async function withData(file) {
  return { name: file.name, data: new DataView(await file.arrayBuffer()) };
}

function withoutData(file) {
  return { name: file.name, data: null };
}
