// The rails and joints of a scene, as lines that can be measured.
//
// A way is a rail in one direction. A scene numbers them: way 2n runs along rail n from its end A,
// and way 2n + 1 from its end B. A path is `{ ways, start, length }`, in metres along some ways.

import { nearestOf } from "station_abm/common/pointer.js";
import { Polyline } from "station_abm/yard/polyline.js";
import { bounds } from "station_abm/yard/view.js";

const SLIM_M = 60;
const BESIDE_PX = 20; // so far beyond its rail may a mark reach

/** The index of the rail along which a way runs. */
export function railIndexOf(way) {
  return Math.floor(way / 2);
}

/** The length of a track between its clearance posts or buffer stops. */
export function usefulLengthM(rail) {
  const [fromM, toM] = rail.useful;
  return toM - fromM;
}

/** The box that holds some rails. */
export function boundsOfRails(rails) {
  return bounds(rails.flatMap((rail) => rail.points));
}

/** A scene's track. */
export class Layout {
  constructor({ rails, joints }) {
    this.rails = rails;
    this.joints = joints;
    this.box = boundsOfRails(rails);
    this.railBoxes = rails.map((rail) => bounds(rail.points));
    this.ways = [];
    for (const rail of rails) {
      const line = Polyline.ofRail(rail);
      this.ways.push(line, line.reversed());
    }
  }

  /** Whether all the tracks fit a picture side by side, as a yard's do and a map's don't. */
  get isSlim() {
    return this.box.high - this.box.low < SLIM_M;
  }

  /** The rail along which a way runs. */
  railOf(way) {
    return this.rails[railIndexOf(way)];
  }

  /** The line of a rail, from its end "A" or "B". */
  railLine(railIndex, end = "A") {
    if (end === "A") return this.ways[2 * railIndex];
    return this.ways[2 * railIndex + 1];
  }

  /** Where a joint lies. */
  jointPoint(joint) {
    return this.ways[joint.at].points[0];
  }

  /** The line under a path, measured from the path's start. */
  pathLine(path) {
    const points = [];
    const distancesM = [];
    let entryM = -path.start;
    for (const way of path.ways) {
      const line = this.ways[way];
      points.push(...line.points);
      for (const distanceM of line.distancesM) distancesM.push(entryM + distanceM);
      entryM = distancesM.at(-1);
    }
    return new Polyline(points, distancesM);
  }

  /** The points of a path, less a gap at each end. */
  pathPoints(path, gapM = 0) {
    return this.pathLine(path).between(gapM, path.length - gapM);
  }

  /** The points along a track between its clearance posts or buffer stops. */
  usefulPoints(railIndex) {
    return this.railLine(railIndex).between(...this.rails[railIndex].useful);
  }

  /** The indexes of the rails that may be in a view's picture, or just beside it. */
  railsInSight(view) {
    return this.#railsIn(view, [-BESIDE_PX, -BESIDE_PX], [view.width + BESIDE_PX, view.height + BESIDE_PX]);
  }

  /** The indexes of the rails that may be within reach of a pixel. */
  railsNear(view, x, y, reachPx) {
    return this.#railsIn(view, [x - reachPx, y - reachPx], [x + reachPx, y + reachPx]);
  }

  /**
   * The nearest of some rails within reach of a pixel, as `{ railIndex, distanceM }` from its end A, or null.
   */
  nearestRail(view, railIndexes, x, y, reachPx) {
    const places = railIndexes.map((railIndex) => {
      return { railIndex, ...this.railLine(railIndex).nearestTo(view, x, y) };
    });
    return nearestOf(places, (place) => place.awayPx, reachPx);
  }

  /** The index of the nearest track within reach of a pixel, or null. Rails that are no track don't count. */
  trackNear(view, x, y, reachPx) {
    const tracks = this.railsNear(view, x, y, reachPx).filter((railIndex) => this.rails[railIndex].useful);
    return this.nearestRail(view, tracks, x, y, reachPx)?.railIndex ?? null;
  }

  #railsIn(view, topLeft, bottomRight) {
    const [left, high] = view.toLayout(topLeft);
    const [right, low] = view.toLayout(bottomRight);
    return [...this.railBoxes.keys()].filter((railIndex) => {
      const box = this.railBoxes[railIndex];
      return box.right >= left && box.left <= right && box.high >= low && box.low <= high;
    });
  }
}
