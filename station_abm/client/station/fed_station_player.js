// The player of a station at the end of a line.

import { DAY_S } from "station_abm/common/times.js";
import { LineGraph } from "station_abm/line/line_graph.js";
import { LineReplay } from "station_abm/line/line_replay.js";
import { trainSentence } from "station_abm/line/line_words.js";
import { StationPlayer } from "station_abm/station/station_player.js";
import { WorksPanel } from "station_abm/station/works_panel.js";

/** The line's graph above the station's picture, and what the line's windows do beside them. */
export class FedStationPlayer extends StationPlayer {
  constructor(parent) {
    super(parent);
    this.element.classList.add("fed");
    this.timeline.openChart = null; // the graph takes its room
    this.graph = new LineGraph(this.playhead);
    this.addPicture(this.graph, this.picture);
    this.worksPanel = new WorksPanel(this.stationPanel, (train) => this.#goTo(train));
    this.setPanel(this.worksPanel);
    this.playhead.parts.add(this.stationPanel);
  }

  /** Shows a day of the station, with the same hours of its line. */
  showDay(scene, timeS) {
    const lastStartS = this.lineReplay?.startS;
    this.lineReplay = new LineReplay(scene.line);
    if (this.lineReplay.startS !== lastStartS) this.graph.setPage(0, DAY_S);
    this.graph.show(this.lineReplay);
    this.worksPanel.show(scene.works);
    super.showDay(scene, timeS);
  }

  sentence(timeS) {
    return trainSentence(this.lineReplay, timeS, this.graph.chosen) || super.sentence(timeS);
  }

  lanes() {
    return [this.lineReplay.windowLane(), ...super.lanes()];
  }

  #goTo({ at, lineTrain }) {
    this.playhead.pause();
    this.playhead.seek(at);
    this.graph.choose(lineTrain ?? null);
  }
}
