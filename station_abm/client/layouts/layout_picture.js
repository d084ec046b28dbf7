// Draws a layout for the editor, and finds what lies under the pointer.

import { blankContext, font, setTextStyle } from "station_abm/common/canvas.js";
import { ACCENT, ALARM, ALARM_GLOW, INK, PAPER } from "station_abm/common/colours.js";
import { clamp } from "station_abm/common/numbers.js";
import { nearestOf } from "station_abm/common/pointer.js";
import { drawHumpMarks, humpMarkRectangles } from "station_abm/yard/hump_marks.js";
import { Layout, railIndexOf } from "station_abm/yard/layout.js";
import { drawSignals, lampRectangles } from "station_abm/yard/signal_lamps.js";
import { drawEnds, drawScale, strokeLines, strokeRails } from "station_abm/yard/track_drawing.js";
import { drawNames } from "station_abm/yard/track_names.js";
import { View } from "station_abm/yard/view.js";

/** The colour along a track of each role. */
export const ROLE_COLOURS = {
  receiving: "#a9d8f5",
  sorting: "#f7d58b",
  departure: "#9fdcc6",
  front: "#ecc4db",
  running: "#d5d9de",
};

const SELECTED_GLOW = "#8fbdf0";
const GUESSED = "#d55e00";
const OVERRULED = "#009e73";
const REACH_PX = 9; // from the pointer to what it picks
const CROWD = 150; // more rails or guesses than this in sight are drawn more simply
const TOOLS_PX = 46; // how much of the top the tools cover

/** A scene that `report/layouts/scene.py` made, on a canvas. Only what is in sight is drawn. */
export class LayoutPicture {
  view = new View();
  scene = null;

  constructor(canvas) {
    this.canvas = canvas;
  }

  /** Takes a new scene. */
  show(scene) {
    this.scene = scene;
    this.layout = new Layout(scene);
  }

  /** The rail under a pixel, as `{ railIndex, distanceM }` from its end A, or null. */
  railAt([x, y]) {
    const nearby = this.layout.railsNear(this.view, x, y, REACH_PX);
    return this.layout.nearestRail(this.view, nearby, x, y, REACH_PX);
  }

  /** The joint under a pixel, if any. */
  jointAt(pixel) {
    const points = this.scene.joints.map((joint) => this.layout.jointPoint(joint));
    return this.scene.joints[this.#nearestIndex(points, pixel)];
  }

  /** The index of the guess under a pixel, or null. */
  guessAt(pixel) {
    const points = this.scene.guesses.map((guess) => guess.point);
    return this.#nearestIndex(points, pixel);
  }

  /**
   * Draws the layout, and returns the context for more. `marks` has the names of the selected `rails` and
   * `joint`, the index of the selected `guess`, the set of `faultyRails`, and whether it `numbersGuesses`.
   */
  draw(marks) {
    const { view, scene } = this;
    const context = blankContext(this.canvas, view.width, view.height, PAPER);
    const railIndexes = this.layout.railsInSight(view);
    const rails = railIndexes.map((index) => scene.rails[index]);
    const glowPx = clamp(view.across * 1.5, 4, 10);
    this.#drawRoles(context, railIndexes, glowPx);
    const faultyRails = rails.filter((rail) => marks.faultyRails.has(rail.name));
    const selectedRails = rails.filter((rail) => marks.rails.includes(rail.name));
    strokeRails(context, view, faultyRails, ALARM_GLOW, glowPx);
    strokeRails(context, view, selectedRails, SELECTED_GLOW, glowPx + 3);
    this.#drawRails(context, rails);
    drawHumpMarks(context, view, this.layout, railIndexes, glowPx);
    this.#drawDetails(context, railIndexes);
    drawSignals(context, view, this.layout, scene);
    this.#drawGuesses(context, marks.numbersGuesses);
    this.#ringSelection(context, marks);
    drawScale(context, view, scene);
    return context;
  }

  #nearestIndex(points, [x, y]) {
    const awayPx = (index) => {
      const [pointX, pointY] = this.view.toScreen(points[index]);
      return Math.hypot(pointX - x, pointY - y);
    };
    return nearestOf(points.keys(), awayPx, REACH_PX);
  }

  #drawRoles(context, railIndexes, glowPx) {
    const { layout } = this;
    for (const [role, colour] of Object.entries(ROLE_COLOURS)) {
      const tracks = railIndexes.filter((index) => layout.rails[index].role === role);
      const lines = tracks.map((index) => layout.usefulPoints(index));
      strokeLines(context, this.view, lines, colour, glowPx);
    }
  }

  /** Lines of one pixel are quicker to draw, which tells where many tracks are in sight. */
  #drawRails(context, rails) {
    const { view } = this;
    const widthPx = view.across < 5 ? 1 : 2;
    const mainRails = rails.filter((rail) => rail.main);
    const otherRails = rails.filter((rail) => !rail.main);
    strokeRails(context, view, otherRails, INK, widthPx);
    if (view.across < 2) {
      strokeRails(context, view, mainRails, ACCENT, 1);
    } else {
      strokeRails(context, view, mainRails, INK, 1.7 * widthPx);
    }
  }

  /** The ends, the turnouts and the names, each once the view is near enough for it. */
  #drawDetails(context, railIndexes) {
    const { view, layout } = this;
    const inSight = new Set(railIndexes);
    const joints = layout.joints.filter(
      (joint) => joint.kind !== "joint" && inSight.has(railIndexOf(joint.at)),
    );
    const withPosts = view.along > 0.55; // from afar, posts would only crowd the throats
    if (view.across > 0.5) drawEnds(context, view, layout, railIndexes, withPosts);
    if (view.along > 0.3) {
      context.fillStyle = ACCENT;
      for (const joint of joints) drawDot(context, view.toScreen(layout.jointPoint(joint)));
    }
    if (view.across > 0.9 || railIndexes.length < CROWD) {
      const { labels } = this.scene;
      const taken = [
        ...humpMarkRectangles(view, layout, railIndexes),
        ...lampRectangles(view, layout, this.scene),
      ];
      drawNames(context, view, layout, { railIndexes, joints, labels, topPx: TOOLS_PX, taken });
    }
  }

  #drawGuesses(context, withNumbers) {
    const inSight = [];
    for (const [index, guess] of this.scene.guesses.entries()) {
      const pixel = this.view.toScreen(guess.point);
      if (this.view.shows(pixel)) inSight.push({ guess, number: index + 1, pixel });
    }
    setTextStyle(context, font(11, 700), GUESSED);
    context.textBaseline = "bottom";
    for (const { guess, number, pixel } of inSight) {
      if (inSight.length > CROWD) {
        drawDot(context, pixel);
        continue;
      }
      const isOverruled = guess.chosen !== guess.choices[0];
      drawRing(context, pixel, 6, isOverruled ? OVERRULED : GUESSED, 1.5);
      const [x, y] = pixel;
      if (withNumbers) context.fillText(number, x + 6, y - 5);
    }
  }

  #ringSelection(context, marks) {
    const { view, scene } = this;
    const guess = scene.guesses[marks.guess];
    if (guess) drawRing(context, view.toScreen(guess.point), 13, ALARM, 3);
    const joint = scene.joints.find(({ name }) => name === marks.joint);
    if (joint) drawRing(context, view.toScreen(this.layout.jointPoint(joint)), 10, ACCENT, 3);
  }
}

function drawDot(context, [x, y]) {
  context.fillRect(x - 2, y - 2, 4, 4);
}

function drawRing(context, [x, y], radiusPx, colour, widthPx) {
  context.beginPath();
  context.arc(x, y, radiusPx, 0, 2 * Math.PI);
  context.strokeStyle = colour;
  context.lineWidth = widthPx;
  context.stroke();
}
