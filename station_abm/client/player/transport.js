// Under the pictures: the sentence, the buttons, and the scrubber over a chart of the player's lanes.

import { blankContext } from "station_abm/common/canvas.js";
import { button, dropDown, el, setText } from "station_abm/common/dom.js";

const LINE_HEIGHT_EM = 1.35;

/** The controls of a player's playhead. */
export class Transport {
  constructor(player, speeds) {
    this.player = player;
    this.playhead = player.playhead;
    this.speeds = speeds;
    this.sentence = el("p", { className: "sentence" });
    this.controls = el("div", { className: "controls" });
    this.chart = el("canvas");
    this.scrubber = el("input", { type: "range", min: 0, step: "any", oninput: () => this.#scrub() });
    this.time = el("span", { className: "figure time" });
    this.element = el("div", { className: "transport" }, this.sentence, this.controls);
  }

  /** Makes the controls for a new scene, and keeps room for a sentence of so many lines. */
  show(sentenceLines) {
    const { player, playhead } = this;
    const { labels } = player;
    this.playButton = button(labels.play, () => playhead.toggle());
    this.playButton.className = "play";
    this.scrubber.max = playhead.durationS;
    this.scrubber.setAttribute("aria-label", labels.playhead);
    this.sentence.style.minHeight = `${LINE_HEIGHT_EM * sentenceLines}em`;
    this.controls.title = labels.keys ?? "";
    this.controls.replaceChildren(
      button(labels.previous, () => player.stepBack(), "❮"),
      this.playButton,
      button(labels.next, () => player.stepOn(), "❯"),
      this.#speedList(labels.speed),
      el("div", { className: "scrubber" }, this.chart, this.scrubber),
      this.time,
    );
    this.resize();
  }

  /** Draws the lanes under the scrubber. */
  resize() {
    const width = this.chart.clientWidth;
    const height = this.chart.clientHeight;
    const context = blankContext(this.chart, width, height, "#eef1f4");
    const lanes = this.player.lanes();
    const pxPerS = width / (this.playhead.durationS || 1);
    const laneHeight = height / lanes.length;
    for (const [row, periods] of lanes.entries()) {
      for (const { start, end, colour } of periods) {
        context.fillStyle = colour;
        context.fillRect(start * pxPerS, row * laneHeight + 1, (end - start) * pxPerS, laneHeight - 2);
      }
    }
  }

  draw(timeS) {
    const { player, playhead, playButton } = this;
    setText(this.sentence, player.sentence(timeS));
    setText(this.time, `${player.clock(timeS)} / ${player.clock(playhead.durationS)}`);
    this.scrubber.value = timeS;
    const label = playhead.isPlaying ? player.labels.pause : player.labels.play;
    if (playButton.title !== label) {
      playButton.textContent = label;
      playButton.title = label;
      playButton.ariaLabel = label;
    }
  }

  #speedList(label) {
    const choices = this.speeds.map((speed) => [speed, `×${speed}`]);
    const list = dropDown(label, choices, this.playhead.speed);
    list.title = label;
    list.onchange = () => {
      this.playhead.speed = Number(list.value);
    };
    return list;
  }

  #scrub() {
    const timeS = Number(this.scrubber.value);
    const isAtEnd = this.playhead.durationS - timeS < 1e-6; // the input rounds its maximum
    this.playhead.seek(isAtEnd ? Infinity : timeS);
  }
}
