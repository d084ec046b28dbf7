// Helpers for drawing on a canvas, in CSS pixels.

const MOST_WIDTHS = 10_000; // that are remembered; zooming keeps asking for new sizes
const textWidths = new Map(); // by font and text

/** Gives a canvas one pixel for each of the screen's, and returns its context in CSS pixels. */
export function sharpContext(canvas, width, height) {
  const ratio = window.devicePixelRatio || 1;
  const screenWidth = Math.round(width * ratio);
  const screenHeight = Math.round(height * ratio);
  if (canvas.width !== screenWidth || canvas.height !== screenHeight) {
    canvas.width = screenWidth;
    canvas.height = screenHeight;
  }
  const context = canvas.getContext("2d", { alpha: false });
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  return context;
}

/** Like `sharpContext`, with the whole canvas filled with one colour. */
export function blankContext(canvas, width, height, colour) {
  const context = sharpContext(canvas, width, height);
  context.fillStyle = colour;
  context.fillRect(0, 0, width, height);
  return context;
}

/** The page's typeface at a size and weight, as a canvas takes it. */
export function font(sizePx, weight = 400) {
  return `${weight} ${sizePx}px system-ui, sans-serif`;
}

/** Sets how the texts that follow are written. */
export function setTextStyle(context, textFont, colour, align = "left") {
  context.font = textFont;
  context.fillStyle = colour;
  context.textAlign = align;
}

/** How wide a text is. Measuring is slow, and each frame has the same texts, so they are remembered. */
export function textWidth(context, textFont, text) {
  const key = `${textFont} ${text}`;
  if (!textWidths.has(key)) {
    if (textWidths.size > MOST_WIDTHS) textWidths.clear();
    context.font = textFont;
    textWidths.set(key, context.measureText(text).width);
  }
  return textWidths.get(key);
}

/** Calls `draw`, and lets it touch only a rectangle. */
export function clipped(context, { x, y, width, height }, draw) {
  context.save();
  context.beginPath();
  context.rect(x, y, width, height);
  context.clip();
  draw();
  context.restore();
}

/** Fills a circle. */
export function fillCircle(context, x, y, radius, colour) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fillStyle = colour;
  context.fill();
}
