// Charts, which are drawn at the width that they have, so that their text keeps its size.

function addSvg(parent, name, attributes, text) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  if (text !== undefined) element.textContent = text;
  return parent.appendChild(element);
}

/** Maps `values` on to the range from `start` to `end`, with about `count` round ticks. */
function axisFor(values, start, end, count, tight) {
  let low = values.reduce((a, b) => Math.min(a, b));
  let high = values.reduce((a, b) => Math.max(a, b));
  if (high - low <= 1e-9 * Math.abs(high)) high = low + (Math.abs(low) / 10 || 1);
  const power = 10 ** Math.floor(Math.log10((high - low) / count));
  const step = power * [1, 2, 5, 10].find((factor) => (high - low) / (factor * power) <= count + 1);
  if (!tight) [low, high] = [Math.floor(low / step) * step, Math.ceil(high / step) * step];
  const decimals = Math.min(12, Math.max(0, -Math.floor(Math.log10(step))));
  const ticks = [];
  for (let tick = Math.ceil(low / step - 1e-9); tick <= high / step + 1e-9; ++tick) {
    const label = (tick * step + 0).toFixed(decimals);
    ticks.push([
      tick * step, label.replace(/(?<=^-?)\d{5,}/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, "\u202f"))
    ]);
  }
  return {
    ticks,
    place: (value) => start + ((value - low) / (high - low)) * (end - start),
  };
}

function addKey(holder, {series, bars = []}) {
  const key = holder.appendChild(textElement("p", "", "key"));
  const seen = new Set();
  for (const item of [...series.filter(({points}) => points.length > 0), ...bars]) {
    if (!item.name || seen.has(item.name) || seen.size > 12) continue;
    seen.add(item.name);
    const swatch = textElement("i", "", item.points ? (item.number ? "dot" : "line") : item.capped ? "capped" : "wash");
    swatch.style.background = item.colour;
    key.appendChild(textElement("span", item.name)).prepend(swatch);
  }
}

function drawAxes(svg, x, y, {left, right, top, bottom}, {xTitle}) {
  for (const [value, label] of y.ticks) {
    addSvg(svg, "line", {x1: left, x2: right, y1: y.place(value), y2: y.place(value)});
    addSvg(svg, "text", {x: left - 6, y: y.place(value) + 4, "text-anchor": "end"}, label);
  }
  const hasRoom = roomForLabels();
  for (const [value, label] of x.ticks) {
    const [middle, half] = [x.place(value), letterWidth * label.length / 2];
    addSvg(svg, "line", {x1: middle, x2: middle, y1: bottom, y2: bottom + 5});
    if (middle + half < right + 12 && hasRoom(middle - half - 3, top, 2 * half + 6, 1)) {
      addSvg(svg, "text", {x: middle, y: bottom + 19, "text-anchor": "middle"}, label);
    }
  }
  svg.after(textElement("p", xTitle, "axis"));
}

const letterWidth = 7.2;

function drawSeries(svg, x, y, series, hasRoom) {
  // The first series goes on top.
  for (const {points, colour, width = 1.7, route, number} of [...series].reverse()) {
    const group = addSvg(svg, "g", {stroke: colour, "stroke-width": width});
    if (route !== undefined) group.dataset.series = route;
    if (number !== undefined) {
      const [cx, cy] = [x.place(points[0][0]), y.place(points[0][1])];
      group.dataset.route = route;
      addSvg(addSvg(group, "circle", {cx, cy, r: 5, fill: colour}), "title", {}, number);
      if (hasRoom(cx, cy - 20, letterWidth * String(number).length + 2, 15)) {
        addSvg(group, "text", {x: cx + 2, y: cy - 8, class: "number", stroke: "none"}, number);
      }
      continue;
    }
    const steps = points.map(([px, py], index) => {
      const command = Number.isFinite(points[index - 1]?.[1]) ? "L" : "M";
      return Number.isFinite(py) ? `${command}${x.place(px).toFixed(1)} ${y.place(py).toFixed(1)}` : "";
    });
    addSvg(group, "path", {d: steps.join("")});
  }
}

/** Lets the mouse and the arrow keys point along a chart of chainages. Returns its cursor's painter. */
function followPointer(svg, x, y, {top, bottom}, {series, along}, [from, to]) {
  const cursor = addSvg(svg, "line", {y1: top, y2: bottom, class: "cursor"});
  const routeAt = (km, level) => {
    const miss = ({points}) => Math.abs(y.place((points.find(([own]) => own >= km) ?? [0, Infinity])[1]) - level) || Infinity;
    const rivals = series.filter(({route}) => route !== undefined && !state.hidden.has(route));
    return along !== "any" ? along : rivals.reduce((a, b) => (miss(b) < miss(a) ? b : a), rivals[0])?.route ?? routeInFocus();
  };
  const pointAt = (route, km) => point({route, km: Math.min(Math.max(km, from), to, data.routes[route].km)});
  const pointWith = ({clientX, clientY}) => {
    const box = svg.getBoundingClientRect();
    const km = from + (to - from) * (clientX - box.left - x.place(from)) / (x.place(to) - x.place(from));
    pointAt(routeAt(km, clientY - box.top), km);
  };
  svg.tabIndex = 0;
  svg.addEventListener("mousemove", (event) => {
    pointWith(event);
    if (isDocked()) reveal(pointedPlaces());
  });
  svg.addEventListener("click", (event) => {
    pointWith(event);
    reveal(pointedPlaces());
  });
  svg.addEventListener("keydown", (event) => {
    const way = {ArrowLeft: -1, ArrowRight: 1, Enter: 0}[event.key];
    if (way === undefined) return;
    event.preventDefault();
    const route = along === "any" ? routeInFocus() : along;
    pointAt(route, (state.pointer?.route === route ? state.pointer.km : from) + way * (to - from) / 40);
    reveal(pointedPlaces());
  });
  return () => {
    const {route, km} = state.pointer ?? {};
    const isShown = (along === "any" || along === route) && km >= from && km <= to;
    cursor.style.display = isShown ? "" : "none";
    if (isShown) ["x1", "x2"].forEach((end) => cursor.setAttribute(end, x.place(km)));
  };
}

/**
 * Appends a chart. Each of its `series` is {name, points, colour, width, route}; one with a `number`
 * is one point. Under them go `bars`, each {name, from, to, top, colour, capped}; one without a top
 * fills the chart's height. Each of `labels` is [x, y, text]. If x is a chainage, `along` is its
 * route, or "any". Returns a function that paints its cursor.
 */
function drawChart(holder, chart) {
  const {series, xTitle, yTitle, bars = [], labels = [], along, startsAtZero = false} = chart;
  const known = series.flatMap(({points}) => points).filter(([, y]) => Number.isFinite(y));
  if (startsAtZero) known.push(...bars.flatMap(({from, to, top = 0}) => [[from, 0], [to, top]]));
  if (known.length === 0) return () => {};
  const width = holder.clientWidth;
  const height = Math.min(chart.height ?? 220, Math.max(0.6 * width, 200));
  const isScatter = series.some(({number}) => number !== undefined);
  const frame = {top: labels.length > 0 || isScatter ? 24 : 10, bottom: height - 25, right: width - 14};
  const y = axisFor(known.map(([, value]) => value), frame.bottom, frame.top, height / 55, false);
  frame.left = 10 + letterWidth * Math.max(...y.ticks.map(([, label]) => label.length));
  const xs = known.map(([value]) => value);
  const x = axisFor(xs, frame.left, frame.right, Math.max((frame.right - frame.left) / 110, 2), !isScatter);

  holder.append(textElement("p", yTitle, "title"));
  const svg = addSvg(holder, "svg", {width, height, viewBox: `0 0 ${width} ${height}`, role: "img"});
  svg.setAttribute("aria-label", `${yTitle} against ${xTitle}${along === undefined ? "" : ". The arrow keys point along it"}`);
  for (const bar of bars) {
    const [from, roof] = [x.place(bar.from), bar.top === undefined ? frame.top : y.place(bar.top)];
    addSvg(svg, "rect", {x: from, y: Math.min(roof, frame.bottom - 2), width: Math.max(x.place(bar.to) - from, 1),
                         height: Math.max(frame.bottom - roof, 2), fill: bar.colour});
    if (bar.capped) addSvg(svg, "path", {d: `M${from} ${frame.top}H${x.place(bar.to)}`, class: "cap"});
  }
  drawAxes(svg, x, y, frame, chart);
  const hasRoom = roomForLabels();
  drawSeries(svg, x, y, series, hasRoom);
  for (const [px, py, text] of labels) {
    const half = letterWidth * text.length / 2;
    const middle = Math.min(Math.max(x.place(px), frame.left + half), width - half);
    if (hasRoom(middle - half, y.place(py) - 20, 2 * half + 2, 16)) {
      addSvg(svg, "text", {x: middle, y: y.place(py) - 6, "text-anchor": "middle"}, text);
    }
  }
  const range = [xs.reduce((a, b) => Math.min(a, b)), xs.reduce((a, b) => Math.max(a, b))];
  return along === undefined ? () => {} : followPointer(svg, x, y, frame, chart, range);
}

const chartHolders = new Map();

/** Draws again those whose width has changed, as it does when one is first shown. */
function drawCharts() {
  for (const [holder, entry] of chartHolders) {
    const width = holder.clientWidth;
    if (width === 0 || width === entry.width) continue;
    const charts = entry.make(width);
    holder.replaceChildren();
    Object.assign(entry, {width, cursors: charts.map((chart) => drawChart(holder.appendChild(textElement("div", "", "sheet")), chart))});
    addKey(holder, {series: charts.flatMap(({series}) => series), bars: charts.flatMap(({bars = []}) => bars)});
  }
  for (const group of document.querySelectorAll("[data-series]")) {
    const route = Number(group.dataset.series);
    group.classList.toggle("picked", route === state.picked);
    group.classList.toggle("dimmed", (state.picked ?? route) !== route);
    group.classList.toggle("hidden", state.hidden.has(route));
  }
  paintCursors();
}

function paintCursors() {
  chartHolders.forEach(({cursors}) => cursors.forEach((paint) => paint()));
}

const chartWatcher = new ResizeObserver(() => requestAnimationFrame(drawCharts));

/** `make` gives one or more charts for a width, which share a key. */
function addCharts(holder, make) {
  if (!holder) return;
  holder.classList.add("chart");
  chartHolders.set(holder, {make, width: 0, cursors: []});
  chartWatcher.observe(holder);
}

whenChanged("pointer", paintCursors);
