// Draws a station that is being set up: its parks, the use of each track, and what a selection connects to.

import { blankContext, font, setTextStyle } from "station_abm/common/canvas.js";
import { ACCENT, FAINT, INK, MUTED, PAPER } from "station_abm/common/colours.js";
import { clamp } from "station_abm/common/numbers.js";
import { overlap } from "station_abm/yard/free_room.js";
import { boundsOfRails, Layout } from "station_abm/yard/layout.js";
import { drawEnds, drawScale, strokeLines, strokeRails } from "station_abm/yard/track_drawing.js";
import { drawNames } from "station_abm/yard/track_names.js";
import { View } from "station_abm/yard/view.js";

const PARK_TINTS = ["#e9edf2", "#f3ece0", "#e6f0e8", "#f1e8ef"];
const REACH_PX = 9; // from the pointer to what it picks
const TOOLS_PX = 46; // how much of the top the tools cover
const LABEL_PX = 18; // the height of a park's name
const GUESS_DASHES = [9, 6];
const MARGINS_PX = { side: 40, top: 80, bottom: 50 };
const MOST_STRETCH = 16;

/** The `scene` and the `marks` that `report/station/setup.py` made, on a canvas. */
export class SetupPicture {
  view = new View();
  #parkLabels = []; // where each was last drawn

  constructor(canvas) {
    this.canvas = canvas;
  }

  /** Takes a layout with its marks. */
  show(scene, marks) {
    this.scene = scene;
    this.marks = marks;
    this.indexes = new Map(scene.rails.map((rail, index) => [rail.name, index]));
    const labelledRails = scene.rails.map((rail, index) => {
      const mark = marks.tracks[index];
      return { ...rail, name: mark?.label ?? rail.name, used: Boolean(mark?.colour), lead: false };
    });
    this.layout = new Layout({ rails: labelledRails, joints: scene.joints });
  }

  /** Shows some rails, given by their indexes, as large as they fit. Given none, it shows all. */
  fit(railIndexes) {
    const rails = railIndexes.map((index) => this.scene.rails[index]);
    const box = rails.length ? boundsOfRails(rails) : this.layout.box;
    this.view.fit("work", { box, marginsPx: MARGINS_PX, mostStretch: MOST_STRETCH });
  }

  /** The names of the tracks that a click on a pixel means: a park's, for a click on its name. */
  tracksAt([x, y]) {
    const label = this.#parkLabels.find((box) => overlap(box, { left: x, top: y, width: 1, height: 1 }));
    if (label) return label.park.tracks.map((index) => this.scene.rails[index].name);
    const track = this.layout.trackNear(this.view, x, y, REACH_PX);
    return track === null ? [] : [this.scene.rails[track].name];
  }

  /** The point in the middle of a track. */
  middleOf(name) {
    const line = this.layout.railLine(this.indexes.get(name));
    return line.at(line.endM / 2);
  }

  /** Draws it all, with the tracks of these names selected. */
  draw(selection) {
    const { view, layout } = this;
    const context = blankContext(this.canvas, view.width, view.height, PAPER);
    const inSight = layout.railsInSight(view);
    const glowPx = clamp(view.across * 2.6, 3, 11);
    const selected = selection.map((name) => this.indexes.get(name));
    this.#drawParks(context);
    strokeLines(context, view, this.#usefulLines(selected), ACCENT, glowPx + 5);
    strokeLines(context, view, this.#usefulLines(selected), PAPER, glowPx);
    this.#drawUses(context, inSight, glowPx);
    this.#drawRails(context, inSight);
    if (view.across > 0.5) drawEnds(context, view, layout, inSight, view.along > 0.55);
    this.#placeParkLabels(context);
    drawNames(context, view, layout, {
      railIndexes: inSight.filter((index) => view.across > 1.5 || layout.rails[index].used),
      joints: [],
      labels: this.scene.labels,
      topPx: TOOLS_PX,
      taken: this.#parkLabels,
    });
    this.#nameParks(context);
    drawScale(context, view, this.scene);
  }

  #usefulLines(railIndexes) {
    return railIndexes.map((index) => this.layout.usefulPoints(index));
  }

  #drawParks(context) {
    const widthPx = Math.max(this.view.across * 7, 8); // so that the bands of neighbours merge
    for (const [number, park] of this.marks.parks.entries()) {
      const tint = PARK_TINTS[number % PARK_TINTS.length];
      strokeLines(context, this.view, this.#usefulLines(park.tracks), tint, widthPx);
    }
  }

  #drawUses(context, railIndexes, glowPx) {
    for (const index of railIndexes) {
      const mark = this.marks.tracks[index];
      if (!mark?.colour) continue;
      context.setLineDash(mark.isGuess ? GUESS_DASHES : []);
      const lines = this.#usefulLines([index]);
      strokeLines(context, this.view, lines, mark.colour, glowPx);
      if (mark.innerColour) strokeLines(context, this.view, lines, mark.innerColour, glowPx / 2);
    }
    context.setLineDash([]);
  }

  /** While a track is selected, only the rails that it reaches without reversing stay dark. */
  #drawRails(context, railIndexes) {
    const { view, scene } = this;
    const widthPx = view.across < 3 ? 1 : 1.5;
    const rails = railIndexes.map((index) => scene.rails[index]);
    if (this.marks.connected) {
      const connectedRails = this.marks.connected.map((index) => scene.rails[index]);
      strokeRails(context, view, rails, `${FAINT}90`, 1);
      strokeRails(context, view, connectedRails, ACCENT, widthPx + 0.8);
    } else {
      const mainRails = rails.filter((rail) => rail.main);
      strokeRails(context, view, rails, MUTED, widthPx);
      strokeRails(context, view, mainRails, INK, widthPx + 1);
    }
  }

  /** Each name stands at the left end of its park, unless another is there already. */
  #placeParkLabels(context) {
    this.#parkLabels = [];
    context.font = font(13, 700);
    for (const park of this.marks.parks) {
      const box = this.#labelBox(park, context.measureText(park.label).width + 12);
      if (!this.#parkLabels.some((other) => overlap(box, other))) this.#parkLabels.push(box);
    }
  }

  #nameParks(context) {
    context.textBaseline = "middle";
    context.lineWidth = 1;
    context.strokeStyle = INK;
    for (const { park, left, top, width, height } of this.#parkLabels) {
      context.fillStyle = "#fff";
      context.fillRect(left, top, width, height);
      context.setLineDash(park.isGuess ? [3, 2] : []);
      context.strokeRect(left, top, width, height);
      setTextStyle(context, font(13, 700), INK, "center");
      context.fillText(park.label, left + width / 2, top + height / 2 + 1);
    }
    context.setLineDash([]);
  }

  #labelBox(park, width) {
    const line = this.layout.usefulPoints(park.tracks[Math.floor(park.tracks.length / 2)]);
    const ends = [line[0], line.at(-1)].map((point) => this.view.toScreen(point));
    const [x, y] = ends.sort(([oneX], [otherX]) => oneX - otherX)[0];
    return { park, left: x - width / 2, top: y - LABEL_PX / 2, width, height: LABEL_PX };
  }
}
