// From places on a line to the pixels of its strip diagram, and of the map above that.

import { clamp } from "station_abm/common/numbers.js";
import { TRACKS } from "station_abm/line/line_replay.js";

/** The room at each side of the strip and the map. */
export const SIDE_PX = 46;

/** The height at which the map of the whole line runs. */
export const MAP_Y = 54;

/** The height below which the strip's tracks lie. */
export const TOP_PX = 100;

const BOTTOM_PX = 24;
const MAIN_TRACK_PX = 11; // from the axis to each main track
const WIDEST_SPACING_PX = 15; // between a station's tracks
const SHORTEST_SPAN_M = 3000;

/** The part of a line that the strip shows. */
export class StripView {
  width = 0;
  height = 0;
  centreM = 0;
  spanM = 48000;

  /** Pixels to a metre along the line. */
  get pxPerM() {
    return (this.width - 2 * SIDE_PX) / this.spanM;
  }

  /** The height of the line's axis. */
  get axisY() {
    return (TOP_PX + this.height - BOTTOM_PX) / 2;
  }

  /** The place at the left of what is shown. */
  get leftM() {
    return this.centreM - this.spanM / 2;
  }

  /** The place at the right of what is shown. */
  get rightM() {
    return this.centreM + this.spanM / 2;
  }

  /** Takes the ends of a replay's line. */
  setLine({ fromM, toM, stations }) {
    this.fromM = fromM;
    this.toM = toM;
    this.lowestM = fromM - stations[0].length;
    this.highestM = toM + stations.at(-1).length;
  }

  /** Puts a place as near to the middle as the line's ends allow. */
  lookAt(centreM) {
    const wholeM = this.highestM - this.lowestM;
    this.spanM = clamp(this.spanM, Math.min(SHORTEST_SPAN_M, wholeM), wholeM);
    this.centreM = clamp(centreM, this.lowestM + this.spanM / 2, this.highestM - this.spanM / 2);
  }

  /** Enlarges the strip. The place under `x` stays there. */
  zoom(factor, x = this.width / 2) {
    const offsetPx = x - this.width / 2;
    const placeM = this.centreM + offsetPx / this.pxPerM;
    this.spanM /= factor;
    this.lookAt(placeM); // this limits the span, which the next line needs
    this.lookAt(placeM - offsetPx / this.pxPerM);
  }

  /** Shows the whole line. */
  fit() {
    this.spanM = Infinity;
    this.lookAt(this.centreM);
  }

  /** The x of a place in the strip. */
  x(atM) {
    return this.width / 2 + (atM - this.centreM) * this.pxPerM;
  }

  /** The x of the `left` and the `right` end of a station's tracks. */
  endsOf({ at, length }) {
    return { left: this.x(at - length / 2), right: this.x(at + length / 2) };
  }

  /** The x of a place on the map. */
  mapX(atM) {
    const share = (atM - this.fromM) / (this.toM - this.fromM);
    return SIDE_PX + share * (this.width - 2 * SIDE_PX);
  }

  /** The place at an x of the map. */
  mapPlaceM(x) {
    const share = (x - SIDE_PX) / (this.width - 2 * SIDE_PX);
    return this.fromM + share * (this.toM - this.fromM);
  }

  /** The height of a section's track. The down track lies below the axis, as trains keep to the right. */
  trackY(track) {
    if (track === TRACKS.single) return this.axisY;
    return track === TRACKS.down ? this.axisY + MAIN_TRACK_PX : this.axisY - MAIN_TRACK_PX;
  }

  /** The distance between a station's tracks. */
  spacingPx(station) {
    const roomPx = this.height - BOTTOM_PX - this.axisY - MAIN_TRACK_PX - 4;
    return Math.min(WIDEST_SPACING_PX, roomPx / Math.max(station.tracks - 1, 1));
  }

  /** The height of a station's track for one direction. Berth 0 is the main track. */
  berthY(station, sign, berth) {
    return this.axisY + sign * (MAIN_TRACK_PX + berth * this.spacingPx(station));
  }
}
