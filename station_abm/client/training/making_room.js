// Moves the buttons of a crowded panel aside, so that none hides another.

const STEP_PX = 8;
const MOST_ALONG_PX = 96;
const ACROSS_PX = [0, -9, 9, -18, 18];

/** The moves to try, the least first. One along the track is less misleading than one across it. */
const MOVES = ACROSS_PX.flatMap((y) => {
  const moves = [[0, y]];
  for (let x = STEP_PX; x <= MOST_ALONG_PX; x += STEP_PX) moves.push([-x, y], [x, y]);
  return moves;
});

/** Each element gives way to those before it, and stays within the frame if it can. */
export function makeRoom(elements, frame) {
  for (const element of elements) element.style.translate = "";
  const bounds = frame.getBoundingClientRect();
  const boxes = elements.map((element) => element.getBoundingClientRect());
  const placed = [];
  for (const [index, box] of boxes.entries()) {
    const fits = (move) => {
      const tried = moved(box, move);
      const isWithin = tried.left >= bounds.left && tried.right <= bounds.right;
      return isWithin && !placed.some((other) => overlap(tried, other));
    };
    const [x, y] = MOVES.find(fits) ?? [0, 0];
    placed.push(moved(box, [x, y]));
    elements[index].style.translate = `${x}px ${y}px`;
  }
}

function moved({ left, right, top, bottom }, [x, y]) {
  return { left: left + x, right: right + x, top: top + y, bottom: bottom + y };
}

/** Their borders may touch. */
function overlap(one, other) {
  const acrossPx = Math.min(one.bottom, other.bottom) - Math.max(one.top, other.top);
  const alongPx = Math.min(one.right, other.right) - Math.max(one.left, other.left);
  return acrossPx > 2 && alongPx > 0;
}
