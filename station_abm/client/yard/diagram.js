// The track diagram of a yard, with its tools, its legend, and all that a pointer can do on it.

import { blankContext, sharpContext } from "station_abm/common/canvas.js";
import { ACCENT, ALARM, ALARM_GLOW, PAPER, ROUTE_GLOW } from "station_abm/common/colours.js";
import { button, el } from "station_abm/common/dom.js";
import { clamp } from "station_abm/common/numbers.js";
import { CLICK_SLACK_PX, onWheelZoom, opensMenu, ZOOM_STEP } from "station_abm/common/pointer.js";
import { Flags } from "station_abm/yard/flags.js";
import { rectangleOf } from "station_abm/yard/free_room.js";
import { drawHumpMarks, humpMarkRectangles } from "station_abm/yard/hump_marks.js";
import { Legend } from "station_abm/yard/legend.js";
import { drawBrakes, drawRollTags } from "station_abm/yard/rolling_cuts.js";
import {
  boxAt,
  boxesInSight,
  drawLocomotives,
  drawWagons,
  outlineVehicles,
} from "station_abm/yard/rolling_stock.js";
import { drawSignals, lampRectangles } from "station_abm/yard/signal_lamps.js";
import {
  drawAddedTrack,
  drawEnds,
  drawRails,
  drawScale,
  highlightLines,
  strokeLines,
} from "station_abm/yard/track_drawing.js";
import { drawNames } from "station_abm/yard/track_names.js";
import { VehicleCard } from "station_abm/yard/vehicle_card.js";
import { View } from "station_abm/yard/view.js";

const FOLLOWING_PX_PER_M = 3;
const POINTER_REACH_PX = 6;
const STILL_LASTS_S = 0.25; // by the wall clock

/**
 * Draws a `YardReplay`. Whoever uses it adds to it from outside:
 * - `framing(replay, what)` says how to fit the "work" or the "whole", as `View.fit` takes it;
 * - `describeVehicle(replay, vehicle)` fills the card; while it is null, a click chooses nothing;
 * - `underlays` and `overlays` are functions `(context, timeS)` that draw under and over the picture;
 * - `tools` and `notes` are elements that take further buttons and texts. They lie above and below
 *   the picture, and never on it.
 */
export class Diagram {
  underlays = []; // call `repaint` if one changes by anything but the replay's changes
  overlays = [];
  followed = null; // a locomotive
  chosen = null; // the vehicle whose card is open
  boxes = []; // the vehicles as they were last drawn
  #still = el("canvas"); // all that stands still
  #stillSpan = null; // the view and the times for which that holds
  #standingBoxes = [];
  #flags = null;
  #drag = null;

  constructor(playhead, { framing, describeVehicle, view = new View() }) {
    this.playhead = playhead;
    this.framing = framing;
    this.describeVehicle = describeVehicle;
    this.view = view;
    this.canvas = el("canvas", { role: "img" });
    this.tools = el("div", { className: "tools" });
    this.legend = new Legend();
    this.notes = el("div", { className: "bottom" });
    this.card = new VehicleCard(playhead, () => this.choose(null));
    const top = el("div", { className: "top" }, this.tools, this.legend.element);
    this.element = el("div", { className: "diagram" }, top, this.canvas, this.notes, this.card.element);
    // The picture gives way when the legend or the notes take another line.
    new ResizeObserver(() => this.resize()).observe(this.canvas);
    onWheelZoom(this.canvas, (factor, x, y) => this.zoom(factor, x, y));
    this.canvas.onpointerdown = (event) => this.#press(event);
    this.canvas.onpointermove = (event) => this.#move(event);
    this.canvas.onpointerup = (event) => this.#release(event);
    this.canvas.onpointercancel = (event) => this.#release(event);
  }

  /** The width of the glow along a route. */
  get glowPx() {
    return clamp(this.view.across * 1.3, 6, 13);
  }

  /** Shows a replay. The view stays where the user put it, unless the layout is another. */
  show(replay) {
    if (replay.scene.layoutKey !== this.replay?.scene.layoutKey) this.view.fittedTo = "work";
    this.replay = replay;
    this.canvas.setAttribute("aria-label", replay.labels.diagram);
    this.#makeTools(replay.labels);
    this.legend.show([replay.scene]);
    this.follow(null);
    this.choose(null);
    this.repaint();
    this.resize();
  }

  resize() {
    this.view.measure(this.canvas);
    if (this.replay && this.view.fittedTo) this.fit(this.view.fittedTo);
    this.playhead.redraw();
  }

  /** Fits the "work" or the "whole" layout into the picture. */
  fit(what) {
    this.view.fit(what, this.framing(this.replay, what));
    this.follow(null);
  }

  /** Enlarges the picture about a pixel, or about its middle. */
  zoom(factor, x, y) {
    this.view.zoom(factor, x, y);
    this.playhead.redraw();
  }

  /** Keeps a locomotive in the middle of the picture, or none if null. */
  follow(locomotive) {
    this.followed = locomotive;
    this.followButton.ariaPressed = locomotive !== null;
    this.playhead.redraw();
  }

  /** Outlines a vehicle and opens its card, or closes the card if null. */
  choose(vehicle) {
    this.chosen = this.describeVehicle ? vehicle : null;
    if (this.chosen === null) {
      this.card.close();
    } else {
      this.card.open(this.replay, vehicle, this.describeVehicle(this.replay, vehicle));
    }
    this.playhead.redraw();
  }

  /** Has all that stands still drawn again. */
  repaint() {
    this.#stillSpan = null;
    this.playhead.redraw();
  }

  draw(timeS) {
    const { view, replay } = this;
    if (!replay || !view.width || !view.height) return;
    if (this.followed !== null) view.follow(replay.centre(this.followed, timeS));
    const failure = replay.failureAt(timeS);
    const { moving } = this.#updateStill(timeS, failure?.path);
    const movingBoxes = boxesInSight(view, replay, timeS, (vehicle) => moving.has(vehicle));

    const context = sharpContext(this.canvas, view.width, view.height);
    context.drawImage(this.#still, 0, 0, view.width, view.height);
    highlightLines(context, view, replay.routes(timeS), ROUTE_GLOW, this.glowPx);
    drawSignals(context, view, replay.layout, replay.scene, timeS);
    const rolls = replay.rolling(timeS);
    drawBrakes(context, view, rolls, timeS, this.glowPx);
    drawWagons(context, movingBoxes);
    this.boxes = [...movingBoxes, ...this.#standingBoxes];
    drawLocomotives(context, this.boxes);
    if (failure) outlineVehicles(context, this.boxes, failure.vehicles, ALARM);
    if (this.chosen !== null) outlineVehicles(context, this.boxes, [this.chosen], ACCENT);
    for (const overlay of this.overlays) overlay(context, timeS);
    drawRollTags(context, view, replay, rolls, timeS);
    this.#flags.draw(context, this.boxes, movingBoxes);
    drawScale(context, view, replay.scene);
  }

  /**
   * All that stands still is drawn again only when the view changes, or a movement starts or ends.
   * In play it lasts for a moment even so, and leaves out the vehicles that are `moving` at any time in that.
   */
  #updateStill(timeS, failedPath) {
    const { view, replay, playhead } = this;
    const pausedAtS = !playhead.isPlaying && replay.movingVehicles(timeS, timeS).size ? timeS : null;
    const key = JSON.stringify([view, window.devicePixelRatio, pausedAtS, failedPath]);
    const changes = replay.changesBy(timeS);
    const last = this.#stillSpan;
    const isInSpan = playhead.isPlaying && last?.fromS <= timeS && timeS < last?.toS;
    if (key === last?.key && (isInSpan || changes === last.changes)) return last;
    const toS = playhead.isPlaying ? timeS + STILL_LASTS_S * playhead.speed : timeS;
    const moving = replay.movingVehicles(timeS, toS);
    this.#stillSpan = { key, changes, fromS: timeS, toS, moving };
    this.#drawStill(timeS, moving, failedPath);
    return this.#stillSpan;
  }

  #drawStill(timeS, moving, failedPath) {
    const { view, replay } = this;
    const { layout, labels } = replay;
    const context = blankContext(this.#still, view.width, view.height, PAPER);
    if (failedPath) strokeLines(context, view, [layout.pathPoints(failedPath)], ALARM_GLOW, this.glowPx);
    for (const underlay of this.underlays) underlay(context, timeS);
    const railIndexes = [...layout.rails.keys()];
    drawRails(context, view, layout, replay.jointPositions(timeS));
    drawHumpMarks(context, view, layout, railIndexes, this.glowPx * 0.7);
    drawAddedTrack(context, view, layout, replay.scene);
    drawEnds(context, view, layout, railIndexes);
    this.#standingBoxes = boxesInSight(view, replay, timeS, (vehicle) => !moving.has(vehicle));
    drawWagons(context, this.#standingBoxes);
    // Names would flicker if they gave way to all that passes, so they do that only in a pause.
    const isPaused = (vehicle) => !this.playhead.isPlaying && moving.has(vehicle);
    const boxes = [...this.#standingBoxes, ...boxesInSight(view, replay, timeS, isPaused)];
    const taken = [
      ...boxes.map(rectangleOf),
      ...humpMarkRectangles(view, layout, railIndexes),
      ...lampRectangles(view, layout, replay.scene),
    ];
    const room = drawNames(context, view, layout, { railIndexes, joints: layout.joints, labels, taken });
    this.#flags = new Flags(room);
  }

  #makeTools(labels) {
    this.followButton = button(labels.follow, () => this.#followNext());
    this.tools.replaceChildren(
      button(labels.zoomOut, () => this.zoom(1 / ZOOM_STEP), "−"),
      button(labels.zoomIn, () => this.zoom(ZOOM_STEP), "+"),
      button(labels.fit, () => this.fit("work")),
      button(labels.whole, () => this.fit("whole")),
      this.followButton,
    );
  }

  /** Each press follows the next locomotive, and the one after the last follows none. */
  #followNext() {
    const { locomotives } = this.replay;
    const next = locomotives[locomotives.indexOf(this.followed) + 1] ?? null;
    this.follow(next);
    if (next !== null) this.zoom(Math.max(1, FOLLOWING_PX_PER_M / this.view.along));
  }

  #press(event) {
    if (opensMenu(event)) return;
    this.#drag = { x: event.clientX, y: event.clientY, hasMoved: false };
    this.canvas.setPointerCapture(event.pointerId);
  }

  #move(event) {
    const box = boxAt(this.boxes, event.offsetX, event.offsetY);
    this.canvas.style.cursor = box ? "pointer" : "grab";
    if (!this.#drag) {
      this.canvas.title = box?.vehicle.name ?? this.#trackNameAt(event.offsetX, event.offsetY);
      return;
    }
    const rightPx = event.clientX - this.#drag.x;
    const downPx = event.clientY - this.#drag.y;
    if (!this.#drag.hasMoved && Math.hypot(rightPx, downPx) < CLICK_SLACK_PX) return;
    this.view.pan(rightPx, downPx);
    this.#drag = { x: event.clientX, y: event.clientY, hasMoved: true };
    this.follow(null);
  }

  /** A track among close neighbours may have no room for its name, so the pointer tells it. */
  #trackNameAt(x, y) {
    if (!this.replay) return "";
    const { layout } = this.replay;
    const track = layout.trackNear(this.view, x, y, POINTER_REACH_PX);
    return track === null ? "" : layout.rails[track].name;
  }

  #release(event) {
    const isClick = this.#drag && !this.#drag.hasMoved;
    this.#drag = null;
    if (!isClick) return;
    const box = boxAt(this.boxes, event.offsetX, event.offsetY);
    this.choose(box?.index ?? null);
  }
}
