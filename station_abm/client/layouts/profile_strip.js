// The longitudinal profile under the editor's plan. Each place lies straight under its place on the plan.

import { blankContext, font, setTextStyle } from "station_abm/common/canvas.js";
import { FAINT, INK, MUTED, PAPER } from "station_abm/common/colours.js";
import { el } from "station_abm/common/dom.js";
import { clamp, decimal } from "station_abm/common/numbers.js";
import { drawCrest, RETARDER } from "station_abm/yard/hump_marks.js";
import { railIndexOf } from "station_abm/yard/layout.js";

const GROUND = "#e9e2d0";
const TOP_PX = 44; // for the title and the crest's mark
const BAND_PX = 30; // of gradients and lengths
const FOOT_PX = 12; // between the lowest place and the band
const LEAST_RANGE_M = 1; // so that a slight slope doesn't look like a hump
const NARROWEST_CELL_PX = 20;

/** Shows the profile along the selected rail, or else the scene's first one. */
export class ProfileStrip {
  element = el("canvas", { className: "profile", role: "img", hidden: true });
  profile = null; // the one that was drawn last

  /** Takes a new scene, with its `Layout`. A level one has no strip. */
  show(scene, layout) {
    this.scene = scene;
    this.layout = layout;
    this.element.hidden = !scene.profiles.length;
    this.element.setAttribute("aria-label", scene.labels.profile);
  }

  /** Draws it as wide as the view. */
  draw(view, selectedNames) {
    if (this.element.hidden) return;
    const height = this.element.clientHeight;
    const context = blankContext(this.element, view.width, height, PAPER);
    this.profile = this.#profileFor(selectedNames);
    const { stretches, retarders, crests } = this.#along(this.profile.ways, view);
    const bandTop = height - BAND_PX;
    const inSight = stretches.filter(
      ({ fromX, toX }) => Math.max(fromX, toX) > 0 && Math.min(fromX, toX) < view.width,
    );
    const heightsM = inSight.flatMap((stretch) => [stretch.fromM, stretch.toM]);
    const lowestM = Math.min(...heightsM);
    const rangeM = Math.max(Math.max(...heightsM) - lowestM, LEAST_RANGE_M);
    const yOf = (heightM) =>
      bandTop - FOOT_PX - ((heightM - lowestM) / rangeM) * (bandTop - FOOT_PX - TOP_PX);
    for (const stretch of inSight) drawStretch(context, stretch, yOf, bandTop, this.scene.language);
    if (inSight.length) {
      for (const retarder of retarders) drawRetarder(context, retarder, yOf);
      for (const crest of crests) this.#drawCrest(context, crest, yOf);
    }
    setTextStyle(context, font(13, 600), INK);
    context.textBaseline = "top";
    context.fillText(`${this.scene.labels.profile}: ${this.profile.name}`, 16, 6);
    setTextStyle(context, font(12), MUTED, "right");
    context.fillText(this.scene.labels.profileHint, view.width - 12, 7);
  }

  #profileFor([name]) {
    const { profiles, rails } = this.scene;
    const railIndex = rails.findIndex((rail) => rail.name === name);
    if (railIndex < 0) return profiles[0];
    const through = profiles.find(({ ways }) => ways.some((way) => railIndexOf(way) === railIndex));
    return through ?? { name, ways: [2 * railIndex] };
  }

  /** What lies along some ways, with pixels across and heights in metres above the end of the last. */
  #along(ways, view) {
    const found = { stretches: [], retarders: [], crests: [] };
    let entryM = 0;
    for (const way of ways) {
      const rail = this.layout.railOf(way);
      const heightOfB = heightAt(rail, rail.length);
      const isForward = way % 2 === 0;
      const heightOfA = isForward ? entryM : entryM - heightOfB;
      const spot = (atM) => ({
        x: view.toScreen(this.layout.railLine(railIndexOf(way)).at(atM))[0],
        heightM: heightOfA + heightAt(rail, atM),
      });
      found.stretches.push(...stretchesOf(rail, spot));
      for (const { name, at_m, length_m } of rail.retarders ?? []) {
        found.retarders.push({ name, from: spot(at_m), to: spot(at_m + length_m) });
      }
      if (rail.crest) found.crests.push(spot(rail.crest.at_m));
      entryM = isForward ? heightOfA + heightOfB : heightOfA;
    }
    for (const crest of found.crests) crest.aboveEndM = crest.heightM - entryM;
    found.stretches = joined(found.stretches);
    return found;
  }

  #drawCrest(context, { x, heightM, aboveEndM }, yOf) {
    const { labels, language } = this.scene;
    drawCrest(context, [x, yOf(heightM)]);
    setTextStyle(context, font(12, 600), INK, "right");
    context.textBaseline = "bottom";
    const height = `+${decimal(aboveEndM, 2, language)} ${labels.metres}`;
    context.fillText(`${labels.crest} ${height}`, x - 9, yOf(heightM) - 4);
  }
}

/** A rail's slopes from its end A, each as `{ from_m, length_m, gradient_permille }`. */
export function slopesOf(rail) {
  return rail.slopes ?? [{ from_m: 0, length_m: rail.length, gradient_permille: rail.gradient_permille }];
}

/** How far a place is above its rail's end A. */
function heightAt(rail, atM) {
  let heightM = 0;
  for (const slope of slopesOf(rail)) {
    const coveredM = clamp(atM - slope.from_m, 0, slope.length_m);
    heightM -= (coveredM * slope.gradient_permille) / 1000;
  }
  return heightM;
}

/** Each runs from left to right, and has the gradient by which it falls that way. */
function stretchesOf(rail, spot) {
  return slopesOf(rail).map(({ from_m, length_m, gradient_permille }) => {
    const [nearA, nearB] = [spot(from_m), spot(from_m + length_m)];
    const isRightwards = nearA.x <= nearB.x;
    const [left, right] = isRightwards ? [nearA, nearB] : [nearB, nearA];
    const permille = isRightwards ? gradient_permille : -gradient_permille;
    return {
      fromX: left.x,
      toX: right.x,
      fromM: left.heightM,
      toM: right.heightM,
      lengthM: length_m,
      permille,
    };
  });
}

/** Neighbours of one gradient become one, from left to right. */
function joined(stretches) {
  const whole = [];
  for (const stretch of stretches.toSorted((one, other) => one.fromX - other.fromX)) {
    const last = whole.at(-1);
    if (last?.permille === stretch.permille && Math.abs(last.toX - stretch.fromX) < 1) {
      Object.assign(last, { toX: stretch.toX, toM: stretch.toM, lengthM: last.lengthM + stretch.lengthM });
    } else {
      whole.push({ ...stretch });
    }
  }
  return whole;
}

/** The ground, the rail on it, and under them a cell with the gradient over the length. */
function drawStretch(context, { fromX, toX, fromM, toM, lengthM, permille }, yOf, bandTop, language) {
  const rail = new Path2D(`M ${fromX} ${yOf(fromM)} L ${toX} ${yOf(toM)}`);
  const ground = new Path2D(rail);
  ground.lineTo(toX, bandTop);
  ground.lineTo(fromX, bandTop);
  context.fillStyle = GROUND;
  context.fill(ground);
  context.strokeStyle = FAINT;
  context.lineWidth = 1;
  context.strokeRect(fromX, bandTop, toX - fromX, BAND_PX - 1);
  context.strokeStyle = INK;
  context.lineWidth = 2;
  context.stroke(rail);
  const [leftX, rightX] = [Math.max(fromX, 0), Math.min(toX, context.canvas.clientWidth)];
  if (rightX - leftX < NARROWEST_CELL_PX) return;
  context.textBaseline = "middle";
  setTextStyle(context, font(11, 700), INK, "center");
  context.fillText(Math.abs(permille).toLocaleString(language), (leftX + rightX) / 2, bandTop + 9);
  setTextStyle(context, font(11), MUTED, "center");
  context.fillText(Math.round(lengthM), (leftX + rightX) / 2, bandTop + 22);
}

function drawRetarder(context, { name, from, to }, yOf) {
  context.beginPath();
  context.moveTo(from.x, yOf(from.heightM));
  context.lineTo(to.x, yOf(to.heightM));
  context.strokeStyle = RETARDER;
  context.lineWidth = 7;
  context.stroke();
  setTextStyle(context, font(11, 700), RETARDER);
  context.textBaseline = "bottom";
  if (name) context.fillText(name, (from.x + to.x) / 2, yOf(Math.max(from.heightM, to.heightM)) - 4);
}
