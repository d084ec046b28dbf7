// The player of a sorting.

import { Player } from "station_abm/player/player.js";
import { PlanPicture } from "station_abm/sorting/plan_picture.js";
import { SORTING_SPEEDS, SortingReplay } from "station_abm/sorting/sorting_replay.js";
import { StepPanel } from "station_abm/sorting/step_panel.js";
import { bounds } from "station_abm/yard/view.js";

const MOST_SENTENCE_LINES = 3;
const COMPARING_MARGINS_PX = { side: 60, top: 42, bottom: 40 };
const BROAD_MARGINS_PX = { side: 30, top: 22, bottom: 36 }; // for a layout with many tracks side by side

/** A plan's picture and its steps. A rival plan may play above it, on the same clock. */
export class SortingPlayer extends Player {
  rival = null; // the replay of the plan that this one is compared with

  constructor(parent) {
    super(parent, { speed: 20, speeds: SORTING_SPEEDS });
    const framing = (replay, what) => this.#framing(replay, what);
    this.picture = new PlanPicture(this.playhead, framing);
    this.diagram = this.picture.diagram;
    this.rivalPicture = new PlanPicture(this.playhead, framing);
    this.rivalPicture.element.classList.add("earlier");
    this.stepPanel = new StepPanel(this.playhead);
    this.addPicture(this.picture);
    this.setPanel(this.stepPanel);
    this.addZoomKeys(
      (factor) => this.#zoom(factor),
      () => this.#fit(),
    );
  }

  /**
   * Shows a plan at a time, or where it stops if it fails.
   * A rival's scene has `rows`, a table that compares the two, whose first row names them.
   */
  show(scene, timeS = 0, rivalScene = null) {
    this.replay = new SortingReplay(scene);
    this.rival = rivalScene ? new SortingReplay(rivalScene) : null;
    this.element.classList.toggle("comparing", this.rival !== null);
    const durationS = Math.max(...this.#replays().map((replay) => replay.durationS));
    this.begin(scene.labels, durationS, Math.min(this.replay.locomotives.length, MOST_SENTENCE_LINES));
    if (this.rival) {
      const [, rivalName, ownName] = rivalScene.rows[0];
      this.addPicture(this.rivalPicture, this.picture);
      this.rivalPicture.show(this.rival, rivalName);
      this.picture.show(this.replay, ownName);
    } else {
      this.removePart(this.rivalPicture);
      this.picture.show(this.replay);
    }
    this.stepPanel.show(this.replay, rivalScene?.rows);
    this.playhead.seek(scene.failure ? scene.duration : timeS);
  }

  lanes() {
    return this.#replays().flatMap((replay) => replay.lanes());
  }

  #replays() {
    return this.rival ? [this.rival, this.replay] : [this.replay];
  }

  #zoom(factor) {
    this.diagram.zoom(factor);
    if (this.rival) this.rivalPicture.diagram.zoom(factor);
  }

  #fit() {
    this.diagram.fit("work");
    if (this.rival) this.rivalPicture.diagram.fit("work");
  }

  /** Both pictures hold the work of both plans, so that they have one scale. */
  #framing({ layout }, what) {
    const framing = { box: layout.box };
    if (this.rival) framing.marginsPx = COMPARING_MARGINS_PX;
    if (!layout.isSlim) framing.marginsPx = BROAD_MARGINS_PX;
    if (what === "whole") return framing;
    framing.box = bounds(this.#replays().flatMap((replay) => replay.workArea()));
    if (layout.isSlim) {
      // Tracks that the plan doesn't reach are shown too, since that costs little.
      framing.box.low = layout.box.low;
      framing.box.high = layout.box.high;
    }
    return framing;
  }
}
