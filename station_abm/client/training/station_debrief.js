// The debrief of a station shift.

import { StationPicture } from "station_abm/station/station_picture.js";
import { STATION_SPEEDS, StationReplay } from "station_abm/station/station_replay.js";
import { TwinDebrief } from "station_abm/training/twin_debrief.js";

/** The station as par ran it and as the trainee did, and the verdict beside them. */
export class StationDebrief extends TwinDebrief {
  constructor(parent) {
    super(parent, {
      Replay: StationReplay,
      Picture: StationPicture,
      speed: 120,
      speeds: STATION_SPEEDS,
    });
  }
}
