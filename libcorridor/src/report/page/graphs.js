// What each chart shows.

const kmTitle = "Kilometres from the start";

function inUnit(title) {
  return view.unit ? `${title}, ${view.unit}` : title;
}

function addChart(id, make) {
  addCharts(document.getElementById(id), () => [make()]);
}

function addChartOfRoutes(id, key, yTitle) {
  addChart(id, () => ({
    series: data.routes.map((route, index) => ({name: route.title, points: pointsOf(route[key]), colour: route.colour, route: index})),
    xTitle: kmTitle, yTitle, along: "any",
  }));
}

function refusalChart() {
  const rows = data.refusals;
  const half = rows.length > 1 ? (rows[1].km - rows[0].km) / 2 : rows[0].km;
  const bars = rows.flatMap(({km, route, extra, atStop}) => {
    const span = {from: km - half, to: km + half};
    if (route === null) {
      return [atStop ? {...span, name: "An end, or a place to be passed, is refused", colour: "#d9dee4"} :
                       {...span, name: "None of these routes is left", colour: "#f8d0d4", capped: true}];
    }
    const {title, colour} = data.routes[route] ?? {title: "another route", colour: ink};
    return extra === null ? [] : [{...span, top: extra, name: `Fall back on ${title.toLowerCase()}`, colour}];
  });
  const rises = {name: "Go round", points: rows.map(({km, added}) => [km, added ?? NaN]), colour: ink, width: 2};
  return {series: [rises], bars, xTitle: kmTitle, yTitle: "Extra cost, %", height: 280, along: view.best, startsAtZero: true};
}

function tradeoffChart() {
  const options = data.routes.flatMap(({id, title, cost, otherCost, colour}, route) =>
      cost === null || otherCost === null ? [] : [{name: title, points: [[cost, otherCost]], colour, width: 2, route, number: id}]);
  const front = options.map(({points}) => points[0])
                    .sort((a, b) => a[0] - b[0] || a[1] - b[1])
                    .filter(([, y], index, all) => all.slice(0, index).every((other) => other[1] > y));
  const series = [{name: "No other route is better in both", points: front, colour: "#aab1ba"}, ...options];
  return {series, xTitle: inUnit("Total"), yTitle: view.otherName, height: 320};
}

function traceChart() {
  // A run starts so far above the rest that its first point would flatten the chart.
  const settled = (points) => points.slice(points.length > 10 ? 1 : 0);
  const runs = (key, name, colour, width) => data.trace.map((run) => ({name, points: settled(pointsOf(run[key])), colour, width}));
  return {series: [...runs("best", "Best so far", "#0072b2", 1.6), ...runs("cost", "Each run", "#8c929c", 1)], xTitle: "Step", yTitle: "Cost"};
}

/** A line of towers is cut into sheets, so that its spans can be told apart. */
function longSections(route, width) {
  const [pixelsPerSpan, mostSheets] = [36, 8];
  const own = (rows) => rows.filter((row) => row.route === route);
  const marks = own(data.marks).map(({top, label, name}) => ({top: pointsOf(top)[0], label, name}));
  const traces = own(data.traces).map((trace) => ({...trace, route: undefined, points: pointsOf(trace.points)}));
  const towers = marks.filter(({name}) => name.startsWith("Tower"));
  const sheets = Math.min(Math.ceil(towers.length * pixelsPerSpan / width), mostSheets) || 1;
  const cuts = Array.from({length: sheets + 1}, (_, sheet) =>
      sheet === 0 ? 0 : sheet === sheets ? Infinity : towers[Math.round(sheet * (towers.length - 1) / sheets)].top[0]);
  return cuts.slice(1).map((to, sheet) => {
    const from = cuts[sheet];
    const isWithin = ([km]) => km >= from - 1e-3 && km <= to + 1e-3;
    return {
      series: traces.map((trace) => ({...trace, points: trace.points.filter(isWithin)})),
      bars: own(data.shades).flatMap(({name, colour, stretches}) => pointsOf(stretches)
          .filter(([start, end]) => end > from && start < to)
          .map(([start, end]) => ({name, colour, from: Math.max(start, from), to: Math.min(end, to)}))),
      labels: marks.filter(({top}) => isWithin(top)).map(({top, label}) => [...top, label]),
      xTitle: kmTitle, yTitle: "Level, m", height: sheets > 1 ? 220 : 360, along: route,
    };
  });
}

addChartOfRoutes("height-chart", "heights", "Level, m");
addChartOfRoutes("cost-chart", "costs", inUnit("A metre of ground"));
addChartOfRoutes("mass-chart", "mass", "Surplus so far, m\u00b3");
addChart("refusal-chart", refusalChart);
addChart("tradeoff-chart", tradeoffChart);
addChart("trace-chart", traceChart);
for (const holder of document.querySelectorAll("[data-section]")) {
  addCharts(holder, (width) => longSections(Number(holder.dataset.section), width));
}
