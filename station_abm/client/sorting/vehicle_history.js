// What a vehicle's card says in a sorting.

import { isLocomotive } from "station_abm/yard/replay.js";
import { swatch } from "station_abm/yard/rolling_stock.js";

/** A vehicle's destination and length, where it starts, and each step that moves it. */
export function vehicleHistory(replay, index) {
  const { vehicles, steps, destinations, labels } = replay.scene;
  const vehicle = vehicles[index];
  const summary = [];
  if (!isLocomotive(vehicle)) {
    summary.push(swatch(vehicle.destination), `${destinations[vehicle.destination].name}, `);
  }
  summary.push(`${vehicle.length} ${labels.metres}`);
  const events = [{ atS: 0, text: `${labels.startsOn} ${vehicle.track}` }];
  for (const step of steps) {
    if (step.wagons.includes(index)) events.push({ atS: step.end, text: step.text });
  }
  events.push(...replay.rollEvents(index));
  return { summary, events: events.sort((first, second) => first.atS - second.atS) };
}
