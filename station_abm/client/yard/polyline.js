// A drawn line that is measured in metres along the rails, which are the truth whatever the drawing.

import { clamp, countUpTo } from "station_abm/common/numbers.js";
import { nearestOnLine } from "station_abm/common/pointer.js";

/** Points, each `[x, y]`, with the distance along the rails at each. */
export class Polyline {
  constructor(points, distancesM) {
    this.points = points;
    this.distancesM = distancesM;
  }

  /** The line of a scene's rail, from its end A. */
  static ofRail(rail) {
    const drawnM = [0];
    for (let index = 1; index < rail.points.length; index++) {
      const [fromX, fromY] = rail.points[index - 1];
      const [toX, toY] = rail.points[index];
      drawnM.push(drawnM.at(-1) + Math.hypot(toX - fromX, toY - fromY));
    }
    const drawnLengthM = drawnM.at(-1) || 1;
    const distancesM = drawnM.map((metres) => (metres * rail.length) / drawnLengthM);
    return new Polyline(rail.points, distancesM);
  }

  /** The distance at the last point. */
  get endM() {
    return this.distancesM.at(-1);
  }

  /** The same line from its other end. */
  reversed() {
    const { endM } = this;
    const distancesM = this.distancesM.map((metres) => endM - metres);
    return new Polyline([...this.points].reverse(), distancesM.reverse());
  }

  /** The point at a distance. Beyond its ends the line goes straight on. */
  at(distanceM) {
    const next = clamp(countUpTo(this.distancesM, distanceM), 1, this.points.length - 1);
    const [fromX, fromY] = this.points[next - 1];
    const [toX, toY] = this.points[next];
    const fromM = this.distancesM[next - 1];
    const share = (distanceM - fromM) / (this.distancesM[next] - fromM || 1);
    return [fromX + share * (toX - fromX), fromY + share * (toY - fromY)];
  }

  /** The points of the part between two distances. */
  between(fromM, toM) {
    const inner = this.points.slice(countUpTo(this.distancesM, fromM), countUpTo(this.distancesM, toM));
    return [this.at(fromM), ...inner, this.at(toM)];
  }

  /** The place on the line that a view shows nearest to a pixel, as `{ distanceM, awayPx }`. */
  nearestTo(view, x, y) {
    const pixels = this.points.map((point) => view.toScreen(point));
    const { next, share, awayPx } = nearestOnLine(pixels, x, y);
    const fromM = this.distancesM[next - 1];
    return { distanceM: fromM + share * (this.distancesM[next] - fromM), awayPx };
  }
}
