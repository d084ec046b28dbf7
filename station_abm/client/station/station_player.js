// The player of a station's day.

import { button } from "station_abm/common/dom.js";
import { Player } from "station_abm/player/player.js";
import { StationPanel } from "station_abm/station/station_panel.js";
import { StationPicture } from "station_abm/station/station_picture.js";
import { MOST_JOBS_TOLD, STATION_SPEEDS, StationReplay } from "station_abm/station/station_replay.js";
import { Timeline } from "station_abm/station/timeline.js";

const MANY_TRACKS = 24; // with more, the picture gets more of the window than the timeline

/** A station's picture, the timeline under it, and the figures beside them. */
export class StationPlayer extends Player {
  constructor(parent) {
    super(parent, { speed: 120, speeds: STATION_SPEEDS });
    this.element.classList.add("station");
    this.picture = new StationPicture(this.playhead);
    this.diagram = this.picture.diagram;
    this.timeline = new Timeline(this.playhead);
    this.stationPanel = new StationPanel(this.playhead);
    this.addPicture(this.picture);
    this.addPicture(this.timeline);
    this.setPanel(this.stationPanel);
    this.addZoomKeys(
      (factor) => this.diagram.zoom(factor),
      () => this.diagram.fit("work"),
    );
  }

  /** Shows a day. A page without a server brings the `later` days with it, and gets a button for each. */
  show(scene, timeS = 0) {
    const days = scene.later ? [scene, ...scene.later] : [];
    this.dayButtons = days.map((day) => button(day.title, () => this.showDay(day, 0)));
    this.stationPanel.days.replaceChildren(...this.dayButtons);
    this.showDay(scene, timeS);
  }

  /** Shows one day at a time in it. */
  showDay(scene, timeS) {
    this.replay = new StationReplay(scene);
    for (const dayButton of this.dayButtons) dayButton.ariaPressed = dayButton.title === scene.title;
    this.begin(scene.labels, scene.duration, Math.min(scene.shunters.length + 1, MOST_JOBS_TOLD));
    const tracksInUse = scene.rails.filter((rail) => rail.used && rail.useful);
    this.element.classList.toggle("large", tracksInUse.length > MANY_TRACKS);
    this.timeline.show(scene.charts);
    this.picture.show(this.replay);
    this.stationPanel.show(this.replay);
    this.playhead.seek(timeS);
  }
}
