"use strict";

/** [[x, y], ...] from "x y x y ...". */
function pointsOf(text) {
  const numbers = text ? text.split(" ").map(Number) : [];
  return numbers.flatMap((x, index) => (index % 2 ? [] : [[x, numbers[index + 1]]]));
}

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

/**
 * Draws `series`, each {points, colour, width, route}, in the element `id` if the page has it.
 * A series with a `number` is one point, labelled where there is room. Under them go `bars`, each
 * {from, to, top, colour, capped}; one without a top fills the chart's height. Each of `labels` is
 * [x, y, text], and stands above that place.
 */
function drawChart(id, series, {xTitle, yTitle, height = 270, bars = [], shades = false, labels = []}) {
  const holder = document.getElementById(id);
  const known = series.flatMap(({points}) => points).filter(([, y]) => Number.isFinite(y));
  // Only bars that are a quantity need the axis to start at zero.
  if (!shades) known.push(...bars.flatMap(({from, to, top = 0}) => [[from, 0], [to, top]]));
  if (!holder || known.length === 0) return;
  const [width, left, right, top, bottom] = [1100, 92, 1060, 36, height - 46];
  const svg = addSvg(holder, "svg", {viewBox: `0 0 ${width} ${height}`, role: "img"});
  svg.setAttribute("aria-label", `${yTitle} against ${xTitle}`);
  const scatter = series.some(({number}) => number !== undefined);
  const x = axisFor(known.map(([value]) => value), left, right, scatter ? 7 : 10, !scatter);
  const y = axisFor(known.map(([, value]) => value), bottom, top, 5, false);

  for (const bar of bars) {
    const [from, roof] = [x.place(bar.from), bar.top === undefined ? top : y.place(bar.top)];
    addSvg(svg, "rect", {
      x: from,
      y: Math.min(roof, bottom - 2),
      width: x.place(bar.to) - from,
      height: Math.max(bottom - roof, 2),
      fill: bar.colour,
    });
    if (bar.capped) addSvg(svg, "path", {d: `M${from} ${top}H${x.place(bar.to)}`, class: "cap"});
  }
  for (const [value, label] of y.ticks) {
    addSvg(svg, "line", {x1: left, x2: right, y1: y.place(value), y2: y.place(value)});
    addSvg(svg, "text", {x: left - 12, y: y.place(value) + 4, "text-anchor": "end"}, label);
  }
  for (const [value, label] of x.ticks) {
    addSvg(svg, "line", {x1: x.place(value), x2: x.place(value), y1: bottom, y2: bottom + 5});
    addSvg(svg, "text", {x: x.place(value), y: bottom + 22, "text-anchor": "middle"}, label);
  }
  addSvg(svg, "text", {x: 0, y: 16, class: "title"}, yTitle);
  addSvg(svg, "text", {x: right, y: height - 4, "text-anchor": "end"}, xTitle);

  for (const [px, py, text] of labels) {
    addSvg(svg, "text", {x: x.place(px), y: y.place(py) - 6, "text-anchor": "middle"}, text);
  }

  const labelled = [];
  // The first series goes on top.
  for (const {points, colour, width: thickness = 1.7, route, number} of [...series].reverse()) {
    const group = addSvg(svg, "g", {stroke: colour, "stroke-width": thickness});
    if (route !== undefined) group.dataset.route = route;
    if (number !== undefined) {
      const [cx, cy] = [x.place(points[0][0]), y.place(points[0][1])];
      addSvg(addSvg(group, "circle", {cx, cy, r: 4.5, fill: "#fff"}), "title", {}, number);
      if (labelled.every(([lx, ly]) => Math.hypot(lx - cx, ly - cy) > 18)) {
        labelled.push([cx, cy]);
        addSvg(group, "text", {x: cx + 7, y: cy - 8, class: "title", stroke: "none"}, number);
      }
      continue;
    }
    const steps = points.map(([px, py], index) => {
      const command = Number.isFinite(points[index - 1]?.[1]) ? "L" : "M";
      return Number.isFinite(py) ? `${command}${x.place(px).toFixed(1)} ${y.place(py).toFixed(1)}` :
                                   "";
    });
    addSvg(group, "path", {d: steps.join("")});
  }
}
