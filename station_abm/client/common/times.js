// Times, which are always seconds from the start of a scene.

/** The seconds in an hour. */
export const HOUR_S = 3600;

/** The seconds in a day. */
export const DAY_S = 86400;

function twoDigits(number) {
  return String(number).padStart(2, "0");
}

/** A length of time as a stopwatch shows it: "4:05", or "1:04:05" from an hour on. */
export function stopwatch(timeS) {
  const wholeS = Math.round(timeS);
  const seconds = twoDigits(wholeS % 60);
  const minutes = Math.floor(wholeS / 60);
  if (minutes < 60) return `${minutes}:${seconds}`;
  return `${Math.floor(minutes / 60)}:${twoDigits(minutes % 60)}:${seconds}`;
}

/** The time on a clock, as "08:30", so long after some midnight, or before it if negative. */
export function timeOfDay(timeS) {
  const midnightS = DAY_S * Math.floor(timeS / DAY_S);
  const minutes = Math.floor((timeS - midnightS) / 60);
  return `${twoDigits(Math.floor(minutes / 60))}:${twoDigits(minutes % 60)}`;
}

/** Those of the periods, each with a `start` and an `end`, that are under way at a time. */
export function during(periods, timeS) {
  return periods.filter((period) => period.start <= timeS && timeS < period.end);
}
