// Draws what is particular to cuts that roll: their speeds, the brakes on them, and hard couplings.

import { font } from "station_abm/common/canvas.js";
import { ALARM } from "station_abm/common/colours.js";
import { el } from "station_abm/common/dom.js";
import { during } from "station_abm/common/times.js";
import { overlap } from "station_abm/yard/free_room.js";
import { speedMs, travelledM } from "station_abm/yard/replay.js";
import { strokeLines } from "station_abm/yard/track_drawing.js";

const BRAKING = "#ff8a00";
const SPEED = "#0b6b3a";
const TAG_HEIGHT_PX = 13;
const POLE_PX = 5;
const LETTER_PX = 6.6;
const BURST = new Path2D("M0-9 2-3 8-6 4-1 9 3 3 3 3 9 0 4-4 8-3 2-9 2-4-2-7-7-2-4z");

/** The legend's entries for a scene's crests, retarders and rolling cuts. */
export function rollingSigns({ rails, vehicles, rolls, labels }) {
  const signs = [];
  if (rails.some((rail) => rail.crest)) signs.push("crest");
  if (rails.some((rail) => rail.retarders)) signs.push("retarder");
  if (rolls.some((roll) => roll.brakes.length)) signs.push("braking");
  if (vehicles.some((vehicle) => vehicle.noRoll)) signs.push("noRoll");
  if (rolls.length) signs.push("cutSpeed");
  if (rolls.some((roll) => roll.hard)) signs.push("hardCoupling");
  return signs.map((sign) => el("span", {}, el("i", { className: `rolling-sign ${sign}` }), labels[sign]));
}

/** Lights up each retarder that grips a cut, and each shoe that one rides on. */
export function drawBrakes(context, view, rolls, timeS, glowPx) {
  const lines = [];
  for (const roll of rolls) {
    for (const { between } of during(roll.brakes, timeS)) {
      const headM = travelledM(roll, timeS) + roll.cutM;
      lines.push(roll.line.between(...(between ?? [headM - 4, headM + 2])));
    }
  }
  if (lines.length) strokeLines(context, view, lines, BRAKING, 1.6 * glowPx + 4);
}

/** Marks the hard couplings, and tags each cut that rolls freely with its speed, where there is room. */
export function drawRollTags(context, view, replay, rolls, timeS) {
  const { kmh, notTo } = replay.labels;
  const taken = [];
  context.textAlign = "center";
  context.textBaseline = "middle";
  context.font = font(11, 600);
  for (const { roll, speedKmh } of replay.hardCouplings(timeS)) {
    const head = headPixel(view, roll, timeS);
    context.translate(head[0], head[1]);
    context.fillStyle = ALARM;
    context.fill(BURST);
    context.translate(-head[0], -head[1]);
    drawTag(context, view, taken, head, `${speedKmh.toLocaleString(replay.scene.language)} ${kmh}`, ALARM);
  }
  for (const roll of rolls.toReversed()) {
    if (timeS < roll.free) continue;
    const speed = String(Math.round(3.6 * speedMs(roll, timeS)));
    const text = roll.boundFor ? `${speed} · ${notTo} ${roll.boundFor}` : speed;
    drawTag(context, view, taken, headPixel(view, roll, timeS), text, roll.boundFor ? ALARM : SPEED);
  }
}

function headPixel(view, roll, timeS) {
  return view.toScreen(roll.line.at(travelledM(roll, timeS) + roll.cutM));
}

/** A tag goes over the cut's head or else under it, and is left out if it would cover another. */
function drawTag(context, view, taken, [x, y], text, colour) {
  const width = text.length * LETTER_PX + 5;
  const risesPx = [TAG_HEIGHT_PX + POLE_PX, -POLE_PX];
  const places = risesPx.map((risePx) => ({
    left: x - width / 2,
    top: y - risePx,
    width,
    height: TAG_HEIGHT_PX,
  }));
  const tag = places.find((place) => !taken.some((other) => overlap(place, other)));
  if (!tag || !view.shows([x, y], 0)) return;
  taken.push(tag);
  context.fillStyle = colour;
  context.fillRect(tag.left, tag.top, width, TAG_HEIGHT_PX);
  context.fillRect(x - 0.5, Math.min(y, tag.top + TAG_HEIGHT_PX), 1, POLE_PX);
  context.fillStyle = "#fff";
  context.fillText(text, x, tag.top + TAG_HEIGHT_PX / 2 + 1, width - 2);
}
