// Under the picture: the sentence, the buttons, and the scrubber over a chart of the player's lanes.

import { button, el, sharpContext, write } from "./dom.js";

export class Transport {
  constructor(player) {
    this.player = player;
    this.sentence = el("p", { className: "sentence" });
    this.controls = el("div", { className: "controls" });
    this.chart = el("canvas");
    this.scrubber = el("input", { type: "range", min: 0, step: "any", oninput: () => this.scrub() });
    this.time = el("span", { className: "figure time" });
    this.element = el("div", { className: "transport" }, this.sentence, this.controls);
  }

  // `lines` is the room to keep for the sentence.
  show(lines = 1) {
    const { player } = this;
    const { labels, duration } = player;
    this.playButton = button(labels.play, () => player.play(!player.playing));
    this.playButton.className = "play";
    this.scrubber.max = duration;
    this.scrubber.setAttribute("aria-label", labels.playhead);
    this.sentence.style.minHeight = `${1.35 * lines}em`;
    this.controls.title = labels.keys ?? "";
    const speed = el(
      "select",
      { "aria-label": labels.speed, title: labels.speed, onchange: () => (player.speed = Number(speed.value)) },
      ...player.speeds.map((value) => el("option", { value, selected: value === player.speed }, `×${value}`)),
    );
    this.controls.replaceChildren(
      button(labels.previous, () => player.step(-1), "❮"),
      this.playButton,
      button(labels.next, () => player.step(1), "❯"),
      speed,
      el("div", { className: "scrubber" }, this.chart, this.scrubber),
      this.time,
    );
    this.resize();
  }

  scrub() {
    const { duration } = this.player;
    const time = Number(this.scrubber.value);
    this.player.seek(duration - time < 1e-6 ? duration : time); // the input rounds its maximum
  }

  resize() {
    const [width, height] = [this.chart.clientWidth, this.chart.clientHeight];
    const context = sharpContext(this.chart, width, height);
    const lanes = this.player.lanes();
    const [scale, lane] = [width / (this.player.duration || 1), height / lanes.length];
    context.fillStyle = "#eef1f4";
    context.fillRect(0, 0, width, height);
    lanes.forEach((spans, row) => {
      for (const { start, end, colour } of spans) {
        context.fillStyle = colour;
        context.fillRect(start * scale, row * lane + 1, (end - start) * scale, lane - 2);
      }
    });
  }

  draw(time) {
    const { player } = this;
    const { labels } = player;
    write(this.sentence, player.sentence(time));
    write(this.time, `${player.clock(time)} / ${player.clock(player.duration)}`);
    this.scrubber.value = time;
    const label = player.playing ? labels.pause : labels.play;
    if (this.playButton.title !== label) {
      Object.assign(this.playButton, { textContent: label, title: label, ariaLabel: label });
    }
  }
}
