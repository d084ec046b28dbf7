// The player of a line.

import { DAY_S } from "station_abm/common/times.js";
import { LineGraph } from "station_abm/line/line_graph.js";
import { LinePanel } from "station_abm/line/line_panel.js";
import { LINE_SPEEDS, LineReplay } from "station_abm/line/line_replay.js";
import { LineStrip } from "station_abm/line/line_strip.js";
import { Player } from "station_abm/player/player.js";

/** A line's strip diagram, its time-distance graph and its delays. */
export class LinePlayer extends Player {
  constructor(parent) {
    super(parent, { speed: 200, speeds: LINE_SPEEDS });
    this.element.classList.add("line-player");
    this.strip = new LineStrip(this.playhead);
    this.graph = new LineGraph(this.playhead, this.strip);
    this.linePanel = new LinePanel(this.playhead, (station) => this.strip.lookAt(station.at));
    this.addPicture(this.strip);
    this.addPicture(this.graph);
    this.setPanel(this.linePanel);
    this.addZoomKeys(
      (factor) => this.strip.zoom(factor),
      () => this.strip.fit(),
    );
  }

  /** Shows a scene at a time or, with none given, at one when there is something to see. */
  show(scene, timeS = 0) {
    this.replay = new LineReplay(scene);
    this.begin(scene.labels, scene.duration);
    this.strip.show(this.replay);
    this.graph.show(this.replay);
    this.linePanel.show(this.replay);
    this.playhead.seek(timeS || openingTimeS(scene));
  }

  sentence(timeS) {
    return this.strip.sentence(timeS);
  }
}

/** The line starts empty, so it opens well into the first window, or when it has filled. */
function openingTimeS(scene) {
  if (!scene.windows.length) return DAY_S / 4;
  const start = Math.max(scene.windows[0].start, 0);
  return start + 0.7 * Math.min(scene.windows[0].end - start, DAY_S);
}
