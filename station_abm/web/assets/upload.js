// A button for the user's own files.

function render({ model, el }) {
  const label = document.createElement("label");
  const text = document.createElement("span");
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: model.get("multiple") });
  const name = () => {
    [text.textContent, label.title] = [model.get("label"), model.get("hint")];
  };
  const send = async (chosen) => {
    const files = [...chosen].slice(0, input.multiple ? undefined : 1);
    if (!files.length) return;
    const fits = files.reduce((sum, file) => sum + file.size, 0) <= model.get("limit");
    const read = async (file) => ({ name: file.name, data: fits ? new DataView(await file.arrayBuffer()) : null });
    model.set("picked", { files: await Promise.all(files.map(read)), at: Date.now() });
    model.save_changes();
    input.value = ""; // so that the same file can be chosen again once it is mended
  };
  input.onchange = () => send(input.files);
  label.ondragover = (event) => event.preventDefault();
  label.ondrop = (event) => {
    event.preventDefault();
    send(event.dataTransfer.files);
  };
  label.className = "upload";
  label.append(text, input);
  el.append(label);
  name();
  model.on("change:label", name);
}

export default { render };
