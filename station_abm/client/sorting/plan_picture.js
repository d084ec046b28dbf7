// The picture of one sorting plan.

import { el, setText } from "station_abm/common/dom.js";
import { Alarm } from "station_abm/player/alarm.js";
import { ConsistList } from "station_abm/sorting/consist_list.js";
import { vehicleHistory } from "station_abm/sorting/vehicle_history.js";
import { Diagram } from "station_abm/yard/diagram.js";

/** A track diagram with the plan's failure, if any, and under it either the consists or a caption. */
export class PlanPicture {
  alarm = new Alarm();
  caption = el("p", { className: "caption-line" });

  /** `framing` is as `Diagram` takes it. */
  constructor(playhead, framing) {
    this.diagram = new Diagram(playhead, { framing, describeVehicle: vehicleHistory });
    this.consists = new ConsistList((vehicle) => this.diagram.choose(vehicle));
    this.diagram.notes.append(this.alarm.element, this.consists.element, this.caption);
    this.element = this.diagram.element;
  }

  /** Shows a replay. A plan that is compared with another has a `name`, and then gets the caption. */
  show(replay, name = null) {
    this.replay = replay;
    this.name = name;
    this.alarm.show(replay.scene.failure?.text ?? "");
    this.consists.show(replay);
    this.consists.element.hidden = name !== null;
    this.caption.hidden = name === null;
    this.diagram.show(replay);
  }

  resize() {
    this.consists.resize();
    this.diagram.resize();
  }

  draw(timeS) {
    this.diagram.draw(timeS);
    if (this.name === null) {
      this.consists.draw(timeS);
    } else {
      setText(this.caption, `${this.name} · ${this.replay.sentence(timeS)}`);
    }
  }
}
