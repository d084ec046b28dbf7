// The player of a sorting run: its diagram and its panel on one playhead.

import { Diagram } from "./diagram.js";
import { el } from "./dom.js";
import { Panel, WORK_COLOURS } from "./panel.js";
import { Playhead } from "./playhead.js";
import { Replay } from "./replay.js";

export class Player extends Playhead {
  constructor(parent) {
    super();
    [this.diagram, this.panel] = [new Diagram(this), new Panel(this)];
    this.earlier = new Diagram(this); // the plan that this one is compared with
    this.earlier.element.classList.replace("diagram", "earlier");
    this.parts.push(this.diagram, this.earlier, this.panel);
    const zoom = (factor) => () => this.diagrams.forEach((diagram) => diagram.zoom(factor));
    const fit = () => this.diagrams.forEach((diagram) => diagram.fit("work"));
    Object.assign(this.keys, { "+": zoom(1.5), "=": zoom(1.5), "-": zoom(1 / 1.5), KeyF: fit });
    this.mount(parent, el("div", { className: "pictures" }, this.diagram.element), this.panel.element);
  }

  get diagrams() {
    return this.rival ? [this.diagram, this.earlier] : [this.diagram];
  }

  // A plan that fails opens where it stops. A `rival` scene plays above it, on the same clock.
  show(scene, time = 0, rival = null) {
    this.replay = new Replay(scene);
    this.rival = rival && new Replay(rival);
    [this.labels, this.duration] = [scene.labels, Math.max(scene.duration, rival?.duration ?? 0)];
    this.playing = false;
    this.element.classList.toggle("comparing", Boolean(rival));
    this.transport.show(Math.min(this.replay.locomotives.length, 3));
    this.earlier.element.remove();
    if (rival) {
      this.diagram.element.before(this.earlier.element);
      this.earlier.show(this.rival);
    }
    this.diagram.show(this.replay);
    this.panel.show(this.replay);
    this.seek(scene.failure ? scene.duration : time);
  }

  sentence(time) {
    return this.replay.sentence(time);
  }

  stops() {
    const { steps, duration } = this.replay.scene;
    return [duration, ...steps.map((step) => step.start ?? duration)];
  }

  lanes() {
    const lane = ({ scene }, own) => scene.activities.filter(({ locomotive }) => locomotive === own);
    const lanes = [this.rival, this.replay].flatMap((replay) => replay?.locomotives.map((own) => lane(replay, own)) ?? []);
    return lanes.map((activities) => activities.map(({ start, end, work }) => ({ start, end, colour: WORK_COLOURS[work] })));
  }
}
