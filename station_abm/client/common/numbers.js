// Small sums and searches, and figures as a reader writes them.

/** The value, or the nearer of the two limits if it lies outside them. */
export function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

/** The total of some numbers. */
export function sum(values) {
  return values.reduce((total, value) => total + value, 0);
}

/** The remainder that is never negative, for counting round a clock or a list. */
export function wrap(value, count) {
  return ((value % count) + count) % count;
}

/** How many of `count` rising values are at most `limit`. `valueAt(index)` gives each. */
export function countRising(count, valueAt, limit) {
  let low = 0;
  let high = count;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (valueAt(middle) <= limit) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

/** How many numbers of a sorted list are at most `limit`. */
export function countUpTo(values, limit) {
  return countRising(values.length, (index) => values[index], limit);
}

/** A figure with so many decimals, after the language's own mark. An older scene names no language. */
export function decimal(value, decimals, language = "en") {
  return value.toFixed(decimals).replace(".", language === "en" ? "." : ",");
}

/** A sorted copy of some numbers, with the least first. */
export function sorted(values) {
  return [...values].sort((first, second) => first - second);
}
