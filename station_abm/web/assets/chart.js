// A plotly figure. The page loads the library once; plotly's own widget sends 5 MB with every figure.

const CONFIG = { displaylogo: false, showSendToCloud: false }; // no button that uploads a chart

function library() {
  window.plotlyLoaded ??= fetch("/plotly.min.js")
    .then((response) => response.text())
    // The page has RequireJS, with which the library would register itself instead of becoming a global.
    .then((source) => new Function("define", "module", "exports", source).call(window));
  return window.plotlyLoaded;
}

async function render({ model, el }) {
  await library();
  const chart = el.appendChild(document.createElement("div"));
  const draw = () => window.Plotly.react(chart, { ...JSON.parse(model.get("figure")), config: CONFIG });
  const sizes = new ResizeObserver(() => chart.offsetWidth && window.Plotly.Plots.resize(chart));
  await draw();
  sizes.observe(chart);
  model.on("change:figure", draw);
  return () => {
    sizes.disconnect();
    window.Plotly.purge(chart);
  };
}

export default { render };
