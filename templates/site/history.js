"use strict";
// A measure over the years, for one country or several.

const LINE_COLOURS = {
  light: ["#14355c", "#c2620a", "#2e7d4f", "#8e3b8e", "#b3261e", "#1a7fc1", "#6b5b00", "#555555"],
  dark: ["#8fc1ff", "#ffb067", "#7fd6a2", "#e2a5e2", "#ff8f87", "#55d3ff", "#e6d56a", "#cccccc"],
};
let chart = null;

// Years are compared at constant prices, in the dollars that most of them have.
function histories(codes, own) {
  const all = codes.map((code) => Object.keys(DATA.places[code].values[own.method] ?? {})
    .map((year) => figures(code, { ...own, year, currency: "constant" })));
  const unit = commonest(all.flat().map((row) => row.unit));
  return all.map((rows) => rows.filter((row) => row.unit === unit));
}

function commonest(items) {
  const counts = new Map();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

function drawIntervals(plot, all, colours) {
  const { ctx } = plot;
  ctx.save();
  ctx.setLineDash([]);
  ctx.lineWidth = 2 * devicePixelRatio;
  all.forEach((rows, index) => {
    for (const row of rows.filter(({ interval }) => interval)) {
      const x = plot.valToPos(row.year, "x", true) + (index - (all.length - 1) / 2) * 4 * devicePixelRatio;
      const ends = row.interval.map((end) => plot.valToPos(end, "y", true));
      ctx.strokeStyle = colours[index];
      ctx.stroke(new Path2D(`M${x} ${ends[0]}V${ends[1]}` + ends.map((y) => `M${x - 4} ${y}h8`).join("")));
    }
  });
  ctx.restore();
}

function paintHistory(codes, own) {
  chart?.destroy();
  chart = null;
  const all = histories(codes, own);
  const rows = all.flat();
  byId("history").hidden = !rows.length;
  if (!rows.length) return;
  const [first, last] = [Math.min, Math.max].map((end) => end(...rows.map((row) => row.year)));
  const years = Array.from({ length: last - first + 1 }, (_, index) => first + index);
  const colours = LINE_COLOURS[document.documentElement.dataset.theme];
  const style = getComputedStyle(document.body);
  const axis = { stroke: style.color, grid: { stroke: style.getPropertyValue("--line"), width: 1 }, ticks: { show: false } };
  // Years of grade D are a dotted series of their own.
  const lines = all.flatMap((ownRows, index) => [false, true].flatMap((doubtful) => {
    const byYear = new Map(ownRows.filter((row) => row.doubtful === doubtful).map((row) => [row.year, row]));
    const label = DATA.places[codes[index]].name + (doubtful ? ", grade D" : "");
    const value = (_, __, ___, at) => (byYear.has(years[at]) ? amount(byYear.get(years[at])) : "");
    const look = { label, value, stroke: colours[index], width: doubtful ? 1 : 2, dash: doubtful ? [2, 4] : [] };
    return byYear.size ? [{ look, values: years.map((year) => byYear.get(year)?.value ?? null) }] : [];
  }));
  const top = Math.max(...rows.map((row) => row.interval?.[1] ?? row.value));
  chart = new uPlot({
    width: byId("chart").clientWidth,
    height: 300,
    scales: { x: { time: false, range: () => [first - 1, last + 2] }, y: { range: () => [0, top * 1.05] } },
    axes: [{ ...axis, incrs: [1, 2, 5, 10, 20, 50], values: (_, ticks) => ticks }, { ...axis, size: 80, values: (_, ticks) => ticks.map(inWords) }],
    series: [{ label: "Year", value: (_, year) => year ?? "" }, ...lines.map((line) => line.look)],
    cursor: { drag: { x: false } },
    hooks: { draw: [(plot) => drawIntervals(plot, all, colours)] },
  }, [years, ...lines.map((line) => line.values)], byId("chart"));
  byId("history-caption").textContent = `${DATA.measures[own.measure].label}${rows[0].unit && `, in ${rows[0].unit}`}.` +
    (rows.some((row) => row.interval) ? " An upright bar is the latest year's 90% interval." : "");
}

addEventListener("resize", () => chart && show());
