// The colours that several pictures share. Each has six digits, so that two more can make it transparent.

/** Rails in use, and text. */
export const INK = "#1c2733";

/** Text that matters less. */
export const MUTED = "#56616d";

/** Rails that matter less. */
export const FAINT = "#9aa5b1";

/** The background of a track diagram. */
export const PAPER = "#fdfcf8";

/** What the user has chosen, and turnouts' names. */
export const ACCENT = "#1f5fa8";

/** What has gone wrong. */
export const ALARM = "#c62828";

/** The glow along a route that is set. */
export const ROUTE_GLOW = "#8fe0a4";

/** The glow along track that is closed or can't be used. */
export const ALARM_GLOW = "#f4a6a0";

/** The line that marks the playhead on a chart. */
export const PLAYHEAD = "#e5451f";

/** A locomotive's body. */
export const LOCOMOTIVE = "#111111";

/** A locomotive's cab and name. */
export const CAB = "#ffd400";

/** A signal's lamps, by their aspect. */
export const LAMPS = {
  red: "#e01e1e",
  blue: "#3d78e0",
  yellow: "#f5b800",
  green: "#12a150",
  white: "#ffffff",
};
