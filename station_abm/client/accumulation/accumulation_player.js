// The player of an accumulation.

import { AccumulationReplay } from "station_abm/accumulation/accumulation_replay.js";
import { PoliciesPicture } from "station_abm/accumulation/policies_picture.js";
import { Player } from "station_abm/player/player.js";

/** The departure policies side by side, on one playhead. */
export class AccumulationPlayer extends Player {
  constructor(parent) {
    super(parent, { speed: 1000, speeds: [100, 300, 1000, 3000, 10000, 30000] });
    this.element.classList.add("policies");
    this.picture = new PoliciesPicture(this.playhead);
    this.addPicture(this.picture);
  }

  /** The first scene opens just before its first train, so that the paused picture has something to show. */
  show(scene, timeS = 0) {
    const isFirstScene = this.replay === null;
    this.replay = new AccumulationReplay(scene);
    this.begin(scene.labels, scene.duration);
    this.picture.show(this.replay);
    const firstTrainsS = this.replay.queues.map((queue) => queue.departuresS[0] ?? Infinity);
    const openingS = 0.9 * Math.min(scene.duration, ...firstTrainsS);
    this.playhead.seek(isFirstScene ? openingS : timeS);
  }
}
