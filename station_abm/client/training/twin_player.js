// Two runs of a station or a line on one playhead: par above, and the trainee's below.

import { el } from "station_abm/common/dom.js";
import { Player } from "station_abm/player/player.js";

/** One run's picture, with its name in a corner. */
class Twin {
  constructor(picture) {
    this.picture = picture;
    this.name = el("b", { className: "twin-name" });
    this.element = picture.element;
    this.element.classList.add("twin");
    this.element.append(this.name);
  }

  show(replay, name) {
    this.replay = replay;
    this.name.textContent = name;
    this.picture.show(replay);
  }

  resize() {
    this.picture.resize();
  }

  draw(timeS) {
    this.picture.draw(Math.min(timeS, this.replay.durationS));
  }
}

/** Plays the two runs of a debrief. Previous and Next go to the trainee's decisions. */
export class TwinPlayer extends Player {
  /**
   * `Replay` is the class that reads a scene, with `clock` and `lanes`.
   * `Picture` is the class that draws such a replay, and has a `sentence` for it.
   */
  constructor(parent, { Replay, Picture, speed, speeds }) {
    super(parent, { speed, speeds });
    this.pictures.classList.add("twins");
    this.Replay = Replay;
    this.par = new Twin(new Picture(this.playhead));
    this.own = new Twin(new Picture(this.playhead));
    this.addPicture(this.own);
  }

  /** Shows the runs of a debrief. An unfinished attempt has only its own. */
  show({ own, par, labels, decisions, isLive }, timeS = 0) {
    this.decisions = decisions;
    if (par) {
      this.addPicture(this.par, this.own);
      this.par.show(new this.Replay(par), labels.par);
    } else {
      this.removePart(this.par);
    }
    this.own.show(new this.Replay(own), labels.you);
    this.twins = par ? [this.par, this.own] : [this.own];
    this.begin(own.labels, own.duration);
    this.playhead.resize();
    this.playhead.seek(isLive ? Infinity : timeS);
  }

  sentence(timeS) {
    return this.own.picture.sentence(timeS).replaceAll("\n", " ");
  }

  clock(timeS) {
    return this.own.replay.clock(timeS);
  }

  stops() {
    return this.decisions.map((decision) => decision.at);
  }

  lanes() {
    return this.twins.flatMap((twin) => twin.replay.lanes());
  }
}
