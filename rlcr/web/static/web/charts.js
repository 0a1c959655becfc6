// Draws each {% chart %} from the JSON beside its canvas. The library loads only where one is shown.

const COLOURS = ["#1f4fb8", "#b36b00", "#136c3a", "#b1231c", "#566070", "#7a3fb0"];
let library;

function dataset(series, n, spec) {
  const colour = COLOURS[n % COLOURS.length];
  const values = series.values.map((value) => (value === null ? null : Number(value)));
  return {
    type: series.look === "bar" ? "bar" : "line",
    label: series.label,
    data: spec.stepped ? values.map((y, i) => ({ x: Number(spec.labels[i]), y })) : values,
    borderColor: colour,
    backgroundColor: colour,
    borderWidth: series.look === "bar" ? 0 : 2,
    borderDash: series.look === "dashed" ? [4, 3] : [],
    showLine: series.look !== "points",
    pointRadius: series.look === "points" ? 4 : 0,
    stepped: spec.stepped,
    maxBarThickness: 40,
    pointStyle: { bar: "rect", points: "circle" }[series.look] ?? "line",
  };
}

async function draw() {
  for (const box of document.querySelectorAll(".chart:not([data-drawn])")) {
    box.dataset.drawn = "";
    await (library ??= import("../vendor/chart.js-4.6.3/chart.umd.min.js"));
    Chart.defaults.font.family = getComputedStyle(box).fontFamily;
    const spec = JSON.parse(box.querySelector("script").textContent);
    const axis = (text) => ({ stacked: spec.stacked, title: { display: Boolean(text), text } });
    const across = spec.stepped ? { type: "linear", bounds: "data" } : { ticks: { maxTicksLimit: 12, maxRotation: 0 } };
    const counts = spec.series.every((series) => series.values.every((value) => Number.isInteger(Number(value))));
    const up = { grace: "5%", ticks: counts ? { precision: 0 } : {} };
    new Chart(box.querySelector("canvas"), {
      data: { labels: spec.stepped ? undefined : spec.labels, datasets: spec.series.map((s, n) => dataset(s, n, spec)) },
      options: {
        animation: false,
        maintainAspectRatio: false,
        interaction: { mode: "index", intersect: false },
        plugins: { legend: { position: "bottom", labels: { usePointStyle: true, boxHeight: 9 } } },
        scales: { x: { ...axis(spec.x_title), ...across, grid: { display: false } }, y: { ...axis(spec.y_title), ...up } },
      },
    });
  }
}

draw();
window.addEventListener("htmx:afterSettle", draw);
