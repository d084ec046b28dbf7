// The widget of a plotly figure.
// The page loads the library once; plotly's own widget sends 5 MB with every figure.

import { el } from "station_abm/common/dom.js";

const CONFIG = { displaylogo: false, showSendToCloud: false }; // no button that uploads a chart
const HEAD_START_MS = 500; // for the page's picture, since the library holds the browser up as it loads

let loading = null;

async function loadPlotly() {
  await new Promise((resolve) => setTimeout(resolve, HEAD_START_MS));
  const response = await fetch("/plotly.min.js");
  // The page has RequireJS, with which the library would register itself instead of becoming a global.
  const runLibrary = new Function("define", "module", "exports", await response.text());
  runLibrary.call(window);
  return window.Plotly;
}

/** Shows the figure, and keeps it as wide as its place. */
export async function render({ model, el: parent }) {
  loading ??= loadPlotly();
  const plotly = await loading;
  const chart = el("div");
  parent.append(chart);
  const draw = () => plotly.react(chart, { ...JSON.parse(model.get("figure")), config: CONFIG });
  const sizeObserver = new ResizeObserver(() => {
    if (chart.offsetWidth) plotly.Plots.resize(chart);
  });
  await draw();
  sizeObserver.observe(chart);
  model.on("change:figure", draw);
  return () => {
    sizeObserver.disconnect();
    plotly.purge(chart);
  };
}
