// What a line's scene holds at any moment. A train's own metres are the line's times its `sign`.

export const LINE_DAY = 86400;

// The index of the last of `count` rising values that is at most `limit`, or -1.
function lastUpTo(count, value, limit) {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (value(middle) <= limit) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

export function headOf({ motion }, time) {
  const i = 3 * Math.max(lastUpTo(motion.length / 3, (n) => motion[3 * n], time), 0);
  if (i + 3 >= motion.length) return { head: motion[i + 1], speed: 0 };
  const [start, at, speed, end, to, then] = motion.slice(i, i + 6);
  const share = Math.max(time - start, 0) / (end - start || 1);
  const now = speed + (then - speed) * share;
  return { head: at + (to - at) * share * (speed + then ? (speed + now) / (speed + then) : 1), speed: now };
}

export class LineReplay {
  constructor(scene) {
    Object.assign(this, scene);
    this.delays = scene.trains.flatMap((train) => train.delays).filter(([time]) => time >= 0);
    this.delays.sort((a, b) => a[0] - b[0]);
    // The ends and the technical stations are named first, and the others where there is room.
    this.byRank = [...scene.stations].sort((a, b) => b.chief - a.chief);
    [this.from, this.to] = [scene.stations[0].at, scene.stations.at(-1).at];
  }

  // Where a train's step starts, and the section that it leads over.
  stationOf({ sign }, step) {
    return sign > 0 ? step : this.stations.length - 1 - step;
  }

  sectionOf({ sign }, step) {
    return sign > 0 ? step : this.sections.length - 1 - step;
  }

  // The step whose station or section holds a place of the train's own metres.
  stepAt(train, at) {
    const start = (step) => {
      const station = this.stations[this.stationOf(train, step)];
      return train.sign * station.at - station.length / 2;
    };
    const step = Math.max(lastUpTo(this.stations.length, start, at), 0);
    const inStation = at <= start(step) + this.stations[this.stationOf(train, step)].length + 1;
    return { step, inStation: inStation || step >= train.tracks.length };
  }

  sectionName(section) {
    return `${this.stations[section].name} – ${this.stations[section + 1].name}`;
  }

  at(time) {
    if (this.moment?.time === time) return this.moment;
    const moment = { time, trains: [], outside: { 1: 0, "-1": 0 }, counts: { down: 0, up: 0, diverted: 0 } };
    for (const train of this.trains) {
      if (train.offered > time) break;
      if (train.delivered <= time && train.delivered >= 0) moment.counts[train.sign > 0 ? "down" : "up"] += 1;
      if (train.diverted && train.left <= time) moment.counts.diverted += 1;
      if (train.entered > time) moment.outside[train.sign] += 1;
      else if (time < train.left) {
        const wait = train.waits.find(([start, end]) => start <= time && time < end);
        moment.trains.push({ train, wait, ...headOf(train, time) });
      }
    }
    moment.closed = this.windows.filter(({ start, end }) => start <= time && time < end);
    return (this.moment = moment);
  }

  // Seconds by station and cause, of the waits that are over.
  lost(time) {
    const lost = this.stations.map(() => this.causes.map(() => 0));
    for (const [at, cause, station, seconds] of this.delays) {
      if (at > time + 0.5) break;
      lost[station][cause] += seconds;
    }
    return lost;
  }

  // A direction's signals on its own track of a section: the place of each, and how many blocks are clear.
  signals(moment, section, sign) {
    const { blocks, single } = this.sections[section];
    const track = single ? 2 : sign > 0 ? 0 : 1;
    const ends = sign > 0 ? blocks : blocks.map((at) => -at).reverse();
    const red = ends.slice(1).map(() => false);
    let isBarred = moment.closed.some((w) => w.section === section && ["both", ["down", "up"][track]].includes(w.track));
    let isRouted = false;
    for (const { train, head } of moment.trains) {
      const step = train.sign > 0 ? section : this.sections.length - 1 - section;
      if (train.tracks[step] !== track || train.cleared[step] > moment.time) continue;
      const tail = head - train.length;
      if (train.sign !== sign) isBarred ||= tail < -ends[0];
      else {
        isRouted ||= head <= ends[0] + 1;
        red.forEach((_, i) => (red[i] ||= head > ends[i] + 1 && tail < ends[i + 1] - 1));
      }
    }
    red[0] ||= !isRouted; // an exit signal stays at red until a train is given its way
    return red.map((isRed, i) => ({ at: sign * ends[i], clear: isBarred || isRed ? 0 : red[i + 1] ? 1 : 2 }));
  }
}
