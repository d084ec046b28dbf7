// A layout's panel at rest, from which an instructor reads the names of its signals, tracks and turnouts.

import { el } from "station_abm/common/dom.js";
import { PanelPicture } from "station_abm/training/panel_picture.js";
import { PanelReplay } from "station_abm/training/panel_replay.js";

/** It is shown as a player is, and has no time. */
export class PanelPreview {
  playhead = { timeS: 0 };
  #picture = new PanelPicture();
  #observer = new ResizeObserver(() => this.#picture.resize());

  constructor(parent) {
    const pictures = el("div", { className: "pictures" }, this.#picture.element);
    parent.append(el("div", { className: "player panel-preview" }, pictures));
    this.#observer.observe(pictures);
  }

  /** Draws a scene of `idle_scene`. */
  show(scene) {
    this.#picture.show(new PanelReplay(scene));
    this.#picture.draw(0);
  }

  /** Stops following its size. */
  close() {
    this.#observer.disconnect();
  }
}
