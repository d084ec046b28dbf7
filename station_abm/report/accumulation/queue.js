// One policy's record, as it stands at any time. Wagons leave in the order in which they came.

// How many of the rising `times` are at or before `time`.
export function countBy(times, time) {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

const runningSums = (values) => values.reduce((sums, value) => (sums.push(sums.at(-1) + value), sums), [0]);

export class Queue {
  constructor(arrivals, track) {
    Object.assign(this, track, { arrivals });
    this.arrivalSums = runningSums(arrivals);
    this.leaveSums = runningSums(track.leaves.map((time, train) => time * this.wagonsOf(train)));
    this.slotTimes = track.slots.map(([from]) => from);
    this.peak = track.leaves.reduce(
      (peak, time, train) => Math.max(peak, countBy(arrivals, time) - track.gone[train]),
      arrivals.length - track.gone.at(-1),
    );
  }

  wagonsOf(train) {
    return this.gone[train + 1] - this.gone[train];
  }

  at(time) {
    const [come, trains] = [countBy(this.arrivals, time), countBy(this.leaves, time)];
    const gone = this.gone[trains];
    const seconds = (come - gone) * time - this.arrivalSums[come] + this.leaveSums[trains];
    const slot = this.slots[countBy(this.slotTimes, time) - 1]?.[1];
    return { come, gone, trains, waiting: come - gone, hours: seconds / 3600, slot };
  }

  // Undefined if it is still there when the scene ends.
  leaveOf(wagon) {
    return this.leaves[countBy(this.gone, wagon) - 1];
  }

  // The corners of the queue's line, as [time, wagons].
  outline(duration) {
    const times = [...this.arrivals, ...this.leaves, duration].sort((a, b) => a - b);
    let before = 0;
    return times.flatMap((time) => [[time, before], [time, (before = this.at(time).waiting)]]);
  }
}
