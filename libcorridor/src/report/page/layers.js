// The layers of the rules, under the routes.

/** The parts of a feature, each {kind, places}, from the steps between its vertices. */
function partsOf(text) {
  const stepsPerDot = 16;
  let [x, y] = [0, 0];
  return text.split(";").filter(Boolean).map((part) => ({
    kind: part[0],
    places: pointsOf(part.slice(2)).map(([dx, dy]) => L.latLng(-(y += dy) / stepsPerDot, (x += dx) / stepsPerDot)),
  }));
}

function cellsLayer({cells, tint, opacity}) {
  const [width, height, ...runs] = cells.split(" ").map(Number);
  const canvas = Object.assign(document.createElement("canvas"), {width, height});
  const context = canvas.getContext("2d");
  context.fillStyle = tint;
  let at = 0;
  runs.forEach((run, index) => {
    for (const end = at + run; at < end;) {
      const length = Math.min(end - at, width - at % width);
      if (index % 2) context.fillRect(at % width, Math.floor(at / width), length, 1);
      at += length;
    }
  });
  return L.imageOverlay(canvas.toDataURL(), pictureBounds, {pane: "cells", opacity, className: "cells", alt: ""});
}

const featureRenderer = (() => {
  const mostElements = 4000;
  const count = data.layers.reduce((sum, {items}) => sum + items.split("\n").length, 0);
  return (count > mostElements ? L.canvas : L.svg)({pane: "features"});
})();

function makeLayer(layer) {
  const style = {renderer: featureRenderer, color: layer.colour, className: "feature", smoothFactor: 0.5};
  const group = L.featureGroup(layer.cells ? [cellsLayer(layer)] : []);
  const named = [];
  for (const row of layer.items.split("\n").filter(Boolean)) {
    const [shape, label] = row.split("\t");
    const parts = partsOf(shape);
    const of = (...kinds) => parts.filter(({kind}) => kinds.includes(kind)).map(({places}) => places);
    const paths = of("p").flat().map(
        (place) => L.circleMarker(place, {...style, radius: 2.5, stroke: false, fillOpacity: 1}));
    if (of("l").length > 0) paths.push(L.polyline(of("l"), {...style, weight: 1.6}));
    if (of("a").length > 0) {
      paths.push(L.polygon(of("a", "h"), {...style, weight: 1, fillColor: layer.tint, fillOpacity: layer.opacity}));
    }
    paths.forEach((path) => group.addLayer(Object.assign(path, {label})));
    if (label && parts.length > 0) {
      const places = of("a").length > 0 ? [L.latLngBounds(of("a")[0]).getCenter()] : parts.flatMap(({places}) => places);
      named.push({label, places, isLine: of("l").length > 0});
    }
  }
  group.bindTooltip((path) => textElement("span", path.label ? `${layer.name}: ${path.label}` : layer.name), {sticky: true});
  return {group: group.addTo(map), named};
}

const ruleLayers = data.layers.map(makeLayer);
const nameMarks = L.layerGroup().addTo(map);

/** Writes the names of the features that are in sight, as far as there is room. */
function writeNames(hasRoom) {
  const [mostNames, letter, longest] = [40, 6.5, 30];
  const inSight = map.getBounds().pad(-0.04);
  const written = new Set();
  nameMarks.clearLayers();
  const shown = ruleLayers.flatMap(({group, named}) => (map.hasLayer(group) ? named : []));
  // A line has room for its name at many places, so it waits for the others.
  for (const {label, places} of shown.sort((a, b) => a.isLine - b.isLine)) {
    const seen = written.size < mostNames && !written.has(label) ? places.filter((place) => inSight.contains(place)) : [];
    const text = label.length > longest ? `${label.slice(0, longest - 1)}\u2026` : label;
    const place = [0.5, 0.25, 0.75].map((share) => seen[Math.floor(seen.length * share)]).find((one) => {
      const dot = one && map.latLngToContainerPoint(one);
      return dot && hasRoom(dot.x - letter * text.length / 2, dot.y - 14, letter * text.length, 28);
    });
    if (!place) continue;
    written.add(label);
    const icon = L.divIcon({html: textElement("span", text), className: "name", iconSize: [0, 0]});
    L.marker(place, {icon, interactive: false, keyboard: false, pane: "words"}).addTo(nameMarks);
  }
}

/** `which` is the number of a layer, "names" or "ground". */
function showLayer(which, isShown) {
  const layer = {names: nameMarks, ground: groundLayer}[which] ?? ruleLayers[which].group;
  if (isShown === map.hasLayer(layer)) return;
  map[isShown ? "addLayer" : "removeLayer"](layer);
  ruleLayers.forEach(({group}) => map.hasLayer(group) && group.bringToFront());
}
