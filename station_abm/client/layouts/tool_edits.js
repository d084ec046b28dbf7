// What the clicks and drags of the editor's tools mean, as the values of the server's edits.
//
// A tool's `start` is its first click: `{ railIndex, distanceM, point }`. The second click, at the layout's
// point `goal`, tells which way the new rail leaves, and how far it goes.

const SHORTEST_TRACK_M = 30;

/** The values of `insert_turnout`, for a new track that reaches about as far as the goal. */
export function turnoutValues({ scene, layout }, start, goal) {
  const { aheadM, leftM } = offsetFrom(layout, start, goal);
  const { a0, l_dp } = scene.settings;
  const beyondPostM = distanceM(start.point, goal) - a0 - l_dp;
  return {
    ...placeValues(layout, start, aheadM),
    side: leftM > 0 ? "left" : "right",
    length_m: Math.max(10 * Math.round(beyondPostM / 10), SHORTEST_TRACK_M),
  };
}

/** The values of `insert_crossover`, for one that leads to another rail. */
export function crossoverValues({ layout }, start, goal, otherRail) {
  const { aheadM } = offsetFrom(layout, start, goal);
  return { ...placeValues(layout, start, aheadM), other: otherRail.name };
}

/** The values of `crop`, for a rectangle between two pixels. */
export function cropValues({ scene, view }, [fromX, fromY], [toX, toY]) {
  const corners = [
    [fromX, fromY],
    [toX, fromY],
    [toX, toY],
    [fromX, toY],
  ];
  const [cos, sin] = scene.turn; // the picture is turned by this, and the layout's own points are not
  const outline = corners.map((corner) => {
    const [x, y] = view.toLayout(corner);
    return [x * cos + y * sin, y * cos - x * sin];
  });
  return { outline };
}

function placeValues(layout, start, aheadM) {
  return {
    name: layout.rails[start.railIndex].name,
    at_m: Math.round(start.distanceM),
    towards: aheadM > 0 ? "B" : "A",
  };
}

/** How far the goal lies ahead of the start and to its left, looking along its rail towards end B. */
function offsetFrom(layout, start, [goalX, goalY]) {
  const [x, y] = start.point;
  const [nextX, nextY] = layout.railLine(start.railIndex).at(start.distanceM + 1);
  const railX = nextX - x;
  const railY = nextY - y;
  return {
    aheadM: railX * (goalX - x) + railY * (goalY - y),
    leftM: railX * (goalY - y) - railY * (goalX - x),
  };
}

function distanceM([fromX, fromY], [toX, toY]) {
  return Math.hypot(toX - fromX, toY - fromY);
}
