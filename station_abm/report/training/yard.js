// The board and the debrief of a shunting exercise.

import { Diagram } from "../player/diagram.js";
import { Player } from "../player/player.js";
import { boxAt } from "../player/rolling_stock.js";
import { bounds } from "../player/view.js";
import { boardOf } from "./order_desk.js";
import { drawMarks, onPlainClick, trackAt } from "./pointing.js";
import { debriefOf } from "./verdict.js";
import { YardForm } from "./yard_form.js";

class OrderDiagram extends Diagram {
  marks = {};

  // Before the first order there is no work to fit, so the task says what to show.
  fit(what) {
    if (what !== "work") return super.fit(what);
    const paths = this.player.view.question.area;
    this.view.fit(bounds(paths.flatMap((path) => this.replay.line(path).between(0, path.length))));
    this.follow(null);
    this.fitted = what;
  }

  // A click gives an order here, and opens no card.
  choose() {}

  draw(time) {
    super.draw(time);
    if (this.replay && this.view.width && time >= this.player.duration) drawMarks(this, this.marks);
  }
}

export class Board extends boardOf(Player) {
  constructor(parent, send) {
    super(parent, send);
    const diagram = new OrderDiagram(this);
    this.diagram.element.replaceWith(diagram.element);
    this.parts[this.parts.indexOf(this.diagram)] = this.diagram = diagram;
    onPlainClick(diagram.canvas, (event) => this.point(event));
    diagram.consists.onclick = ({ target }) => {
      const index = this.view.scene.vehicles.findIndex(({ name }) => name === target.textContent);
      if (index >= 0 && !this.view.isOver) this.orders.change(this.orders.forVehicle(index));
    };
    const orders = (this.orders = new YardForm(() => this.preview()));
    this.form = orders.element;
    const action = (name) => () => orders.change({ action: name }, true);
    Object.assign(this.keys, {
      KeyP: action("pull"),
      KeyS: action("set"),
      KeyG: action("go"),
      KeyL: () => orders.turn("locomotive", 1),
      KeyE: () => orders.turn("end", 1),
      ArrowUp: () => orders.turn("track", -1),
      ArrowDown: () => orders.turn("track", 1),
      ArrowLeft: () => orders.count(-1),
      ArrowRight: () => orders.count(1),
      BracketLeft: () => orders.deepen(-1),
      BracketRight: () => orders.deepen(1),
    });
  }

  sentence(time) {
    return time >= this.duration ? this.view.question.ending : super.sentence(time);
  }

  ask(question, isSame) {
    this.orders.show(question, this.view.scene.vehicles, isSame);
    if (!isSame) this.pointed = null;
    this.mark(isSame ? this.diagram.marks : {});
  }

  choice() {
    return JSON.stringify(this.orders.order);
  }

  take(choice) {
    this.orders.fill({ end: null, ...JSON.parse(choice) });
  }

  mark(reply) {
    this.diagram.marks = reply;
    Object.assign(this.diagram.alarm, { hidden: reply.kind !== "refused", textContent: reply.kind === "refused" ? reply.text : "" });
    this.redraw();
  }

  preview() {
    this.catchUp();
    this.mark({});
    this.act("preview", this.choice());
  }

  // The first click shows an order, and a second one on the same thing gives it.
  point({ offsetX: x, offsetY: y, shiftKey }) {
    const { orders, diagram, view } = this;
    const [box, place] = [boxAt(diagram.boxes, x, y), trackAt(diagram, view.question.tracks, x, y)];
    if (view.isOver || this.isBusy || !(box || place)) return;
    let depth = null;
    if (place && shiftKey) {
      const [from, to] = view.scene.rails[place.track.rail].useful;
      depth = place.track.throat === "A" ? place.metres - from : to - place.metres;
    }
    const isVehicle = box && depth === null;
    orders.fill(isVehicle ? orders.forVehicle(box.index) : orders.forTrack(place.track, depth));
    const pointed = JSON.stringify([isVehicle ? box.index : place.track.name, this.choice()]);
    const isInHand = isVehicle && orders.order.action !== "pull";
    if (pointed === this.pointed && !isInHand) return this.give();
    this.pointed = pointed;
    this.preview();
  }
}

export class Debrief extends debriefOf(Player) {
  showRuns({ own, par, labels }, time, show) {
    show(own, time, par && { ...par, rows: [["", labels.par, labels.you]] });
  }
}
