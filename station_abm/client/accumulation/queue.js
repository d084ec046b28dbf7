// One policy's record, as it stands at any time. Nothing here draws.

import { countUpTo, sorted } from "station_abm/common/numbers.js";
import { HOUR_S } from "station_abm/common/times.js";

/** The total of the first 0, 1, 2 … of some values. */
function runningTotals(values) {
  const totals = [0];
  for (const value of values) totals.push(totals.at(-1) + value);
  return totals;
}

/** The wagons on one track. They leave in the order in which they came, and are numbered so from 0. */
export class Queue {
  /** `track` is one of the `tracks` of a scene that `report/accumulation/scene.py` made. */
  constructor(arrivalsS, track) {
    this.name = track.name;
    this.marks = track.marks;
    this.colour = track.colour;
    this.leastWagons = track.least;
    this.arrivalsS = arrivalsS;
    this.departuresS = track.leaves;
    this.goneBefore = track.gone; // the wagons that left before each train, and lastly all that left
    this.announcementsS = track.slots.map(([announcedS]) => announcedS);
    this.slotsS = track.slots.map(([, slotS]) => slotS);
    // With these totals, the wagon-hours at any time take no loop.
    this.arrivalTotalsS = runningTotals(arrivalsS);
    this.departureTotalsS = runningTotals(track.leaves.map((atS, train) => atS * this.wagonsOf(train)));
    this.peak = this.#mostWaiting();
  }

  /** How many wagons a train takes. */
  wagonsOf(train) {
    return this.goneBefore[train + 1] - this.goneBefore[train];
  }

  /** The wagons `gone` and `waiting`, the `trains` and wagon-`hours` so far, and the next slot, if any. */
  at(timeS) {
    const arrived = countUpTo(this.arrivalsS, timeS);
    const trains = countUpTo(this.departuresS, timeS);
    const gone = this.goneBefore[trains];
    const waiting = arrived - gone;
    const waitedS = waiting * timeS - this.arrivalTotalsS[arrived] + this.departureTotalsS[trains];
    const slotS = this.slotsS[countUpTo(this.announcementsS, timeS) - 1];
    return { gone, waiting, trains, hours: waitedS / HOUR_S, slotS };
  }

  /** When the latest train left, or −1 if none has. */
  lastDepartureS(timeS) {
    return this.departuresS[countUpTo(this.departuresS, timeS) - 1] ?? -1;
  }

  /** When a wagon leaves. It is undefined if the wagon is still there when the scene ends. */
  departureOf(wagon) {
    return this.departuresS[countUpTo(this.goneBefore, wagon) - 1];
  }

  /** The corners of the stepped line that shows the queue over time. */
  outline(durationS) {
    const corners = [];
    let wagons = 0;
    for (const timeS of sorted([...this.arrivalsS, ...this.departuresS, durationS])) {
      corners.push({ timeS, wagons });
      wagons = this.at(timeS).waiting;
      corners.push({ timeS, wagons });
    }
    return corners;
  }

  /** The queue is longest just before some train leaves, or at the end. */
  #mostWaiting() {
    let most = this.arrivalsS.length - this.goneBefore.at(-1);
    for (const [train, atS] of this.departuresS.entries()) {
      most = Math.max(most, countUpTo(this.arrivalsS, atS) - this.goneBefore[train]);
    }
    return most;
  }
}
