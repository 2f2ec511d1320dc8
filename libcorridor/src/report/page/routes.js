// The routes on the map, what is marked along them, and the pointer.

const routeLines = data.routes.map(({line, km}) => {
  const places = placesOf(line);
  let sum = 0;
  const dots = places.map((place, at) => (sum += at ? map.distance(place, places[at - 1]) : 0));
  return {places, kms: dots.map((length) => (sum > 0 ? km * length / sum : 0))};
});

function placeAt(route, km) {
  const {places, kms} = routeLines[route];
  const next = kms.findIndex((own) => own > km);
  if (next < 1) return places.at(next);
  const share = (km - kms[next - 1]) / (kms[next] - kms[next - 1]);
  const [from, to] = [places[next - 1], places[next]];
  return L.latLng(from.lat + (to.lat - from.lat) * share, from.lng + (to.lng - from.lng) * share);
}

function stretchOf(route, from, to) {
  const {places, kms} = routeLines[route];
  return [placeAt(route, from), ...places.filter((_, at) => kms[at] > from && kms[at] < to), placeAt(route, to)];
}

function kmNearest(route, {lat, lng}) {
  const {places, kms} = routeLines[route];
  const target = L.point(lng, lat);
  let best = {distance: Infinity, km: 0};
  for (let at = 1; at < places.length; ++at) {
    const [from, to] = [places[at - 1], places[at]].map((place) => L.point(place.lng, place.lat));
    const foot = L.LineUtil.closestPointOnSegment(target, from, to);
    const distance = foot.distanceTo(target);
    if (distance < best.distance) {
      best = {distance, km: kms[at - 1] + (kms[at] - kms[at - 1]) * foot.distanceTo(from) / (from.distanceTo(to) || 1)};
    }
  }
  return best.km;
}

function makeBadge(route, index) {
  const html = textElement("button", route.id, "badge");
  html.style.borderColor = route.colour;
  html.setAttribute("aria-label", route.label);
  html.dataset.route = index;
  return placesOf(route.badge).map((place) => L.marker(
      place, {icon: L.divIcon({html, className: "", iconSize: [24, 24]}), keyboard: false, zIndexOffset: 500}));
}

function makeRouteLayers(route, index) {
  const {places} = routeLines[index];
  const casing = L.polyline(places, {color: "#fff", smoothFactor: 0.5});
  const line = L.polyline(places, {color: route.colour, smoothFactor: 0.5, className: "route"});
  // Dashes over the routes above it keep it in sight where they share a stretch.
  const dashes = !route.dashGap ? null : L.polyline(places, {
    color: route.colour,
    smoothFactor: 0.5,
    className: "shared",
    lineCap: "butt",
    dashArray: `9 ${9 * route.dashGap}`,
    dashOffset: 9 * route.dashGap ** 2,
  });
  const bendStyle = {radius: 3.5, color: "#fff", weight: 1, fillColor: route.colour, interactive: false};
  const bends = placesOf(route.bends).map(
      (place) => L.circleMarker(place, {...bendStyle, className: "bend", pane: "shadowPane"}));
  const faults = placesOf(route.fault).map((place) => L.marker(
      place, {icon: L.divIcon({className: "fault", iconSize: [20, 14]}), keyboard: false}));
  const marks = [...faults, ...makeBadge(route, index)];
  const paths = L.featureGroup([casing, line, dashes ?? []].flat());
  paths.on("mousemove", ({latlng}) => point({route: index, km: kmNearest(index, latlng)}));
  paths.on("click", ({latlng}) => {
    pick(index);
    point({route: index, km: kmNearest(index, latlng)});
  });
  marks.forEach((mark) => mark.bindTooltip(textElement("span", route.label)));
  paths.bindTooltip(textElement("span", route.label), {sticky: true});
  return {group: L.featureGroup([paths, ...bends, ...marks]), paths, casing, line, dashes, bends, marks};
}

const routeLayers = data.routes.map(makeRouteLayers);
const [worksMarks, kmMarks, pointerMarks] = [0, 1, 2].map(() => L.layerGroup().addTo(map));

function showRoutes() {
  const {picked, hidden} = state;
  routeLayers.forEach(({group, casing, line, dashes, bends}, index) => {
    const prominent = index === picked || view.isNetwork || data.routes[index].badge !== null;
    const opacity = picked === null || index === picked ? 1 : 0.45;
    const weight = index === picked ? 5 : prominent ? 3 : 1.2;
    casing.setStyle({weight: weight + 3, opacity: prominent ? opacity : 0});
    line.setStyle({weight, opacity});
    dashes?.setStyle({weight, opacity: picked === null ? 1 : 0});
    bends.forEach((bend) => bend.setStyle({opacity, fillOpacity: opacity}));
    map[hidden.has(index) ? "removeLayer" : "addLayer"](group);
  });
  [...routeLayers].reverse().forEach(({line}) => line.bringToFront());
  routeLayers.forEach(({dashes}) => dashes?.bringToFront());
  routeLayers[picked]?.paths.bringToFront();
}

/** Says what a mark is, and points at it when it is clicked. */
function describe(mark, pointer) {
  const words = () => textElement("span", wordsFor({to: pointer.km, ...pointer}));
  return mark.bindTooltip(words).on("click", () => {
    pick(pointer.route);
    point(pointer);
  });
}

function wordsFor({route, km, to, name}) {
  const where = to - km > 0.005 ? `km ${km.toFixed(2)} to ${to.toFixed(2)}` : `km ${km.toFixed(2)}`;
  return `${data.routes[route].title}, ${where}${name ? `. ${name}` : ""}`;
}

/** Of the picked route, or else of those for which there is room. */
function markWorks() {
  const isShown = ({route}) => !state.hidden.has(route) && (state.picked ?? route) === route;
  worksMarks.clearLayers();
  for (const {route, name, stretches} of data.shades.filter((shade) => shade.isBuilt && isShown(shade))) {
    for (const [km, to] of pointsOf(stretches)) {
      const style = {color: ink, weight: 6, lineCap: "butt", pane: "shadowPane", className: "structure"};
      describe(L.polyline(stretchOf(route, km, to), style), {route, km, to, name}).addTo(worksMarks);
    }
  }
  for (const {route, top, name} of data.marks.filter(isShown)) {
    const [[km]] = pointsOf(top);
    const isTower = name.startsWith("Tower");
    if (isTower && route !== routeInFocus()) continue;
    const icon = L.divIcon({className: isTower ? "tower" : "tower pump", iconSize: isTower ? [5, 5] : [10, 10]});
    describe(L.marker(placeAt(route, km), {icon, keyboard: false, zIndexOffset: 300}), {route, km, name}).addTo(worksMarks);
  }
  const style = {radius: 3, color: ink, weight: 1.5, fillColor: "#fff", fillOpacity: 1, className: "crossing", pane: "shadowPane"};
  for (const {route, km, name, angle, place} of data.crossings.filter(isShown)) {
    if (route === routeInFocus() || data.routes[route].crossings) {
      const crossed = `${name}${angle === null ? "" : `, crossed at ${angle}\u00b0`}`;
      describe(L.circleMarker(placesOf(place)[0], style), {route, km, name: crossed}).addTo(worksMarks);
    }
  }
}

/** Marks the kilometres of the routes, and then the names of features, where each has room. */
function writeOnMap() {
  const hasRoom = roomForLabels();
  const dotOf = (place) => map.latLngToContainerPoint(place);
  const shown = data.routes.map((_, index) => index).filter(
      (index) => !state.hidden.has(index) && (index === state.picked || data.routes[index].badge !== null));
  for (const text of [view.starts, view.ends, ...shown.map((index) => data.routes[index].badge)]) {
    placesOf(text).slice(0, 50).map(dotOf).forEach(({x, y}) => hasRoom(x - 12, y - 12, 24, 24));
  }
  for (const {place, id} of data.nodes.filter(({named}) => named)) {
    const {x, y} = dotOf(placesOf(place)[0]);
    hasRoom(x - 6, y - 18, 16 + 9 * String(id).length, 24);
  }
  const kmPerPixel = view.metresPerDot / 1000 / 2 ** map.getZoom();
  const step = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500].find((km) => km > 60 * kmPerPixel) ?? 1000;
  const inSight = map.getBounds();
  kmMarks.clearLayers();
  for (const route of shown.sort((a, b) => (b === routeInFocus()) - (a === routeInFocus()))) {
    const own = route === routeInFocus() ? step : 2 * step;
    for (let count = 1; count * own < data.routes[route].km && (state.picked ?? route) === route; ++count) {
      const [place, text] = [placeAt(route, count * own), String(Number((count * own).toFixed(1)))];
      const {x, y} = dotOf(place);
      if (!inSight.contains(place) || !hasRoom(x - 6, y - 22, 18 + 6 * text.length, 26)) continue;
      const html = textElement("span", text);
      html.style.borderColor = data.routes[route].colour;
      const icon = L.divIcon({html, className: "km", iconSize: [0, 0]});
      L.marker(place, {icon, interactive: false, keyboard: false, pane: "words"}).addTo(kmMarks);
    }
  }
  writeNames(hasRoom);
}

/** The places that the pointer stands for. */
function pointedPlaces() {
  const {route, km, to, place} = state.pointer;
  return [...stretchOf(route, km, to), ...placesOf(place)];
}

function showPointer() {
  pointerMarks.clearLayers();
  if (!state.pointer) return;
  const style = {color: "#000", weight: 3, fill: false, interactive: false, pane: "markerPane"};
  const places = pointedPlaces();
  L.polyline(places, {...style, color: "#ffd400", weight: 9, opacity: 0.75}).addTo(pointerMarks);
  const middle = placeAt(state.pointer.route, (state.pointer.km + state.pointer.to) / 2);
  const ring = state.pointer.place ? places.at(-1) : middle;
  L.circleMarker(ring, {...style, radius: 10, color: "#ffd400", weight: 7}).addTo(pointerMarks);
  L.circleMarker(ring, {...style, radius: 10, className: "pointer"}).addTo(pointerMarks);
}

function addDots(text, options) {
  const places = placesOf(text);
  const style = {radius: places.length > 10 ? 3 : 7, fillOpacity: 1, pane: "markerPane", interactive: false, ...options};
  places.forEach((place) => L.circleMarker(place, style).addTo(map));
}

function viaMarker(place, options = {}) {
  const icon = L.divIcon({html: textElement("i", "", "via"), className: "", iconSize: [12, 12]});
  return L.marker(place, {icon, keyboard: false, ...options});
}

function addPlaces() {
  for (const {line} of data.baselines) {
    L.polyline(placesOf(line), {color: ink, weight: 1.5, dashArray: "6 5", interactive: false}).addTo(map);
  }
  for (const {place, radius, axis} of data.pinches) {
    const style = {color: "#c1121f", pane: "pinches", interactive: false};
    L.circle(placesOf(place)[0], {...style, radius, weight: 2, fill: false, className: "pinch"}).addTo(map);
    const places = placesOf(axis);
    const band = L.polyline([...places, places.at(-1)], {...style, opacity: 0.22, noClip: true}).addTo(map);
    const widen = () => band.setStyle({weight: 2 * radius * 2 ** map.getZoom()});
    map.on("zoomend", widen);
    widen();
  }
  placesOf(view.vias).forEach((place) => viaMarker(place, {interactive: false}).addTo(map));
  for (const {place, id, kind, named} of data.nodes) {
    const [at] = placesOf(place);
    const style = kind === "place" ? {radius: 5, color: "#fff", weight: 1.5, fillColor: ink} :
                                     {radius: 4, color: "#fff", weight: 1, fillColor: "#5b6673"};
    const mark = kind === "existing" ? viaMarker(at) :
                                       L.circleMarker(at, {...style, fillOpacity: 1, pane: "markerPane", className: kind});
    const label = {permanent: true, direction: "right", className: "node"};
    mark.bindTooltip(textElement("span", id), named ? label : {}).addTo(map);
  }
  addDots(view.starts, {color: ink, weight: 3, fillColor: "#fff"});
  addDots(view.ends, {color: "#fff", weight: 2, fillColor: ink});
}

addPlaces();
map.on("moveend", writeOnMap);
[showRoutes, markWorks, writeOnMap].forEach((listener) => whenChanged("routes", listener));
whenChanged("pointer", showPointer);
