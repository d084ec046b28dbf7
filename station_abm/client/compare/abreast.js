// The same train on several layouts: a diagram for each, at one scale and on one clock.

import { el, setText } from "station_abm/common/dom.js";
import { stopwatch } from "station_abm/common/times.js";
import { Player } from "station_abm/player/player.js";
import { laneOf, SORTING_SPEEDS, SortingReplay } from "station_abm/sorting/sorting_replay.js";
import { vehicleHistory } from "station_abm/sorting/vehicle_history.js";
import { Diagram } from "station_abm/yard/diagram.js";
import { boundsOfRails } from "station_abm/yard/layout.js";
import { Legend } from "station_abm/yard/legend.js";
import { isLocomotive } from "station_abm/yard/replay.js";
import { bounds, View } from "station_abm/yard/view.js";

const MARGINS_PX = { side: 40, top: 24, bottom: 32 };

/** One layout's diagram, under its name, its total time and what is going on. */
class Pane {
  constructor(playhead, replay, view, framing) {
    this.replay = replay;
    this.diagram = new Diagram(playhead, { view, framing, describeVehicle: vehicleHistory });
    const name = el("b", {}, replay.scene.name);
    const total = el("span", { className: "figure total" }, replay.scene.total);
    this.doing = el("span", { className: "pane-doing" });
    this.title = el("p", { className: "pane-title" }, name, total, this.doing);
    this.element = this.diagram.element;
    this.element.prepend(this.title);
  }

  resize() {
    this.diagram.resize();
  }

  draw(timeS) {
    const { replay } = this;
    this.diagram.draw(timeS);
    const failure = replay.failureAt(timeS);
    const sentence = failure?.text ?? replay.sentence(timeS);
    setText(this.doing, sentence.replaceAll("\n", " "));
    this.title.title = sentence;
    this.doing.classList.toggle("failed", Boolean(failure));
    this.title.classList.toggle("finished", Boolean(replay.scene.total) && timeS >= replay.durationS);
  }
}

/** The player of a comparison. All panes look through one view, so zooming or dragging one moves them all. */
export class AbreastPlayer extends Player {
  view = new View();
  legend = new Legend();
  panes = [];

  constructor(parent) {
    super(parent, { speed: 50, speeds: SORTING_SPEEDS });
    this.head = el("div", { className: "abreast-head" });
    this.element.prepend(el("div", { className: "abreast" }, this.head, this.pictures));
    this.addZoomKeys(
      (factor) => this.leadingDiagram.zoom(factor),
      () => this.leadingDiagram.fit("work"),
    );
  }

  /** Shows a scene that `report/studies/scene.py` made. Each of its `panes` is a sorting's scene. */
  show(scene, timeS = 0) {
    this.replays = withCommonColours(scene.panes).map(alignedReplay);
    this.note = scene.sentence;
    this.#makePanes();
    const durationS = Math.max(...this.replays.map((replay) => replay.durationS));
    this.element.classList.toggle("still", !durationS);
    this.begin(this.replays[0].labels, durationS);
    const areAllSlim = this.replays.every((replay) => replay.layout.isSlim);
    this.view.fittedTo = areAllSlim ? "whole" : "work";
    this.playhead.resize();
    this.playhead.seek(timeS);
  }

  sentence() {
    return this.note;
  }

  clock(timeS) {
    return stopwatch(timeS);
  }

  stops() {
    return this.replays.flatMap((replay) => replay.stops());
  }

  lanes() {
    return this.replays.map((replay) => laneOf(replay.scene.activities));
  }

  #makePanes() {
    const boxes = {
      whole: boundsOfRails(this.replays.flatMap((replay) => replay.layout.rails)),
      work: bounds(this.replays.flatMap(workPoints)),
    };
    const framing = (_replay, what) => ({ box: boxes[what], marginsPx: MARGINS_PX });
    for (const pane of this.panes) this.removePart(pane);
    this.panes = this.replays.map((replay) => new Pane(this.playhead, replay, this.view, framing));
    for (const pane of this.panes) this.addPicture(pane);
    for (const pane of this.panes) pane.diagram.show(pane.replay);
    // The tools of one pane serve them all.
    const leadingPane = this.panes.find((pane) => pane.replay.locomotives.length) ?? this.panes[0];
    this.leadingDiagram = leadingPane.diagram;
    this.legend.show(this.replays.map((replay) => replay.scene));
    this.head.replaceChildren(this.leadingDiagram.tools, this.legend.element);
  }
}

/** The same scenes with one list of destinations, so that a colour means the same in every pane. */
function withCommonColours(scenes) {
  const allDestinations = scenes.flatMap((scene) => scene.destinations);
  const names = [...new Set(allDestinations.map(({ name }) => name))];
  return scenes.map((scene) => {
    const tracks = new Map(scene.destinations.map(({ name, track }) => [name, track]));
    const destinations = names.map((name) => ({ name, track: tracks.get(name) }));
    const vehicles = scene.vehicles.map((vehicle) => {
      if (isLocomotive(vehicle)) return vehicle;
      const { name } = scene.destinations[vehicle.destination];
      return { ...vehicle, destination: names.indexOf(name) };
    });
    return { ...scene, destinations, vehicles };
  });
}

/** The points that a pane must hold to show its work and, of a slim layout, all its tracks. */
function workPoints(replay) {
  const railPoints = replay.layout.rails.flatMap((rail) => rail.points);
  if (!replay.locomotives.length) return railPoints;
  if (!replay.layout.isSlim) return replay.workArea();
  const trackLevels = railPoints.map(([, y]) => [0, y]);
  return [...replay.workArea(), ...trackLevels];
}

/** The replay of a scene that is moved so that its middle is on y = 0, and its throat near x = 0. */
function alignedReplay(scene) {
  const replay = new SortingReplay(scene);
  const box = boundsOfRails(scene.rails.filter((rail) => rail.used || replay.layout.isSlim));
  const originX = throatX(replay, box);
  const originY = (box.low + box.high) / 2;
  const rails = scene.rails.map((rail) => {
    const points = rail.points.map(([x, y]) => [x - originX, y - originY]);
    return { ...rail, points };
  });
  return new SortingReplay({ ...scene, rails });
}

/** A typed layout has its first points on x = 0 already. On a map, the locomotive shows where work starts. */
function throatX(replay, box) {
  if (replay.layout.isSlim && box.left <= 0 && box.right >= 0) return 0;
  if (!replay.locomotives.length) return box.left;
  const [x] = replay.centre(replay.locomotives[0], 0);
  return x;
}
