// Labels are users' text, so they enter the page only through textContent.

const data = JSON.parse(document.getElementById("data").textContent);
const [view] = data.view;
const ink = "#1f2933";
const hidden = new Set();
let picked = null;

function textElement(name, text, className = "") {
  return Object.assign(document.createElement(name), {textContent: text, className});
}

/** The map's coordinates are the dots of the picture of the ground. */
function placesOf(text) {
  return pointsOf(text).map(([x, y]) => L.latLng(-y, x));
}

function makeMap() {
  const distance = (a, b) => Math.hypot(a.lat - b.lat, a.lng - b.lng) * view.metresPerDot;
  const picture = document.getElementById("ground");
  picture.remove();
  const map = L.map("map", {
    crs: L.extend({}, L.CRS.Simple, {distance}),
    attributionControl: false,
    zoomControl: false,
    minZoom: -5,
    maxZoom: 4,
    zoomSnap: 0,
    scrollWheelZoom: false,
  });
  const bounds = L.latLngBounds([-view.height, 0], [0, view.width]);
  const shown = L.latLngBounds(bounds.getSouthWest(), bounds.getNorthEast());
  const room = view.width / 60;
  for (const {lat, lng} of placesOf(`${view.starts} ${view.ends}`)) {
    shown.extend([[lat - room, lng - room], [lat + room, lng + room]]);
  }
  const fit = () => map.invalidateSize().fitBounds(shown, {animate: false});
  fit();
  L.imageOverlay(picture.src, bounds, {pane: "tilePane", alt: picture.alt}).addTo(map);
  const coversAnEnd = pointsOf(`${view.starts} ${view.ends}`)
                          .some(([x, y]) => x < view.width / 8 && y < view.height / 4);
  L.control.zoom({position: coversAnEnd ? "topright" : "topleft"}).addTo(map);
  L.control.scale({imperial: false, maxWidth: 160}).addTo(map);
  // The wheel scrolls the page until the reader has turned to the map.
  map.on("mousedown", () => map.scrollWheelZoom.enable());
  map.on("mouseout", () => map.scrollWheelZoom.disable());
  for (const event of ["beforeprint", "afterprint"]) {
    addEventListener(event, () => {
      document.body.classList.toggle("printing", event === "beforeprint");
      fit();
    });
  }
  return map;
}

const map = makeMap();

function makeRouteLayers(route, index) {
  const places = placesOf(route.line);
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
  const bendStyle = {radius: 3.5, color: "#fff", weight: 1, fillColor: route.colour};
  const bends = placesOf(route.bends).map(
      (place) => L.circleMarker(place, {...bendStyle, className: "bend", pane: "shadowPane"}));
  const marks = placesOf(route.fault).map((place) => L.marker(place, {
    icon: L.divIcon({className: "fault", iconSize: [20, 14]})
  }));
  for (const place of placesOf(route.badge)) {
    const html = textElement("span", route.id, "badge");
    html.style.borderColor = route.colour;
    marks.push(L.marker(place, {icon: L.divIcon({html, className: "", iconSize: [24, 24]})}));
  }
  const group = L.featureGroup([casing, line, dashes ?? [], bends, marks].flat());
  group.bindTooltip(textElement("span", route.label), {sticky: true});
  group.on("click", () => pick(index));
  return {group, casing, line, dashes, bends, marks};
}

function addDots(text, options) {
  const places = placesOf(text);
  const radius = places.length > 10 ? 3 : 7;
  const style = {radius, fillOpacity: 1, pane: "markerPane", interactive: false, ...options};
  places.forEach((place) => L.circleMarker(place, style).addTo(map));
}

const layers = data.routes.map(makeRouteLayers);
const crossingMarks = L.layerGroup().addTo(map);
const towerMarks = L.layerGroup().addTo(map);
const pipeMarks = L.layerGroup().addTo(map);
const towers = data.towers.map(({figures, ...tower}) => {
  const [number, km, ground, top, sag] = figures.split(" ").map(Number);
  return {...tower, number, km, ground, top, sag};
});

function showRoutes() {
  layers.forEach(({group, casing, line, dashes, bends, marks}, index) => {
    const prominent = index === picked || view.isNetwork || data.routes[index].badge !== null;
    const opacity = picked === null || index === picked ? 1 : 0.45;
    const weight = index === picked ? 5 : prominent ? 3 : 1.2;
    casing.setStyle({weight: weight + 3, opacity: prominent ? opacity : 0});
    line.setStyle({weight, opacity});
    dashes?.setStyle({weight, opacity: picked === null ? 1 : 0});
    bends.forEach((bend) => bend.setStyle({opacity, fillOpacity: opacity}));
    marks.forEach((mark) => mark.setOpacity(opacity));
    if (hidden.has(index))
      group.remove();
    else
      group.addTo(map);
  });
  const backToFront = [...layers].reverse();
  backToFront.forEach(({line}) => line.bringToFront());
  layers.forEach(({dashes}) => dashes?.bringToFront());
  layers[picked]?.group.bringToFront();
}

/** Marks the crossings of the picked route, or else of those for which there is room. */
function markCrossings() {
  const style = {radius: 3, color: ink, weight: 1.5, fillColor: "#fff", fillOpacity: 1};
  crossingMarks.clearLayers();
  for (const {route, rule, feature, km, place} of data.crossings) {
    if (!hidden.has(route) && (picked === null ? data.routes[route]?.crossings : route === picked)) {
      L.circleMarker(placesOf(place)[0], {...style, className: "crossing", pane: "shadowPane"})
          .bindTooltip(textElement("span", `${data.terms[rule].name}: ${feature}, at ${km} km`))
          .addTo(crossingMarks);
    }
  }
}

/** Marks the towers of the picked route, or else of all that are shown. */
function markTowers() {
  towerMarks.clearLayers();
  for (const {route, number, name, km, place} of towers) {
    if (!hidden.has(route) && (picked === null || route === picked)) {
      L.marker(placesOf(place)[0], {icon: L.divIcon({className: "tower", iconSize: [5, 5]}), keyboard: false})
          .bindTooltip(textElement("span", `Tower ${number}: ${name}, at ${km.toFixed(2)} km`))
          .addTo(towerMarks);
    }
  }
}

/** Likewise, the pumps, reducers and drills. */
function markPipework() {
  const isShown = ({route}) => !hidden.has(route) && (picked === null || route === picked);
  pipeMarks.clearLayers();
  for (const {pits, drills} of data.pipelines.filter(isShown)) {
    pointsOf(drills).forEach(([from, to], index) => {
      L.polyline(placesOf(pits).slice(2 * index, 2 * index + 2),
                 {color: ink, weight: 6, lineCap: "butt", pane: "shadowPane", className: "drill"})
          .bindTooltip(textElement("span", `Drill from ${from.toFixed(2)} to ${to.toFixed(2)} km`))
          .addTo(pipeMarks);
    });
  }
  for (const {kind, place, km} of data.pumps.filter(isShown)) {
    L.marker(placesOf(place)[0], {icon: L.divIcon({className: "tower pump", iconSize: [11, 11]}), keyboard: false})
        .bindTooltip(textElement("span", `A ${kind}, at ${km.toFixed(2)} km`))
        .addTo(pipeMarks);
  }
}

/** Lists the crossings of the picked route, or else of the first. */
function listCrossings() {
  const section = document.getElementById("schedule");
  if (!section) return;
  const index = picked ?? 0;
  const listsAll = view.isNetwork && picked === null;
  const crossings = data.crossings.filter(({route}) => listsAll || route === index);
  const subject = listsAll ? "The network" : data.routes[index].label;
  section.querySelector(".lead").textContent = crossings.length ?
      `${subject}. The features of map layers that it crosses, in order.` :
      `${subject}. None is listed here; --crossings writes the whole schedule.`;
  section.querySelector("tbody").replaceChildren(...crossings.map((crossing) => {
    const row = document.createElement("tr");
    if (view.isNetwork) row.append(textElement("td", data.routes[crossing.route].id));
    row.append(
        textElement("td", crossing.km), textElement("td", data.terms[crossing.rule].name, "text"),
        textElement("td", crossing.feature, "text"));
    for (const figure of [crossing.angle, crossing.length, crossing.cost]) {
      if (figure !== null) row.append(textElement("td", figure));
    }
    return row;
  }));
}

/** That of the picked route, or else of the first. */
function drawLongSection() {
  const works = data.works.find(({route}) => route === picked) ?? data.works[0];
  if (!works) return;
  const {colour, label} = data.routes[works.route];
  const shaded = (key, shade) => pointsOf(works[key]).map(([from, to]) => ({from, to, colour: shade}));
  document.getElementById("section-chart").replaceChildren();
  drawChart(
      "section-chart",
      [{points: pointsOf(works.level), colour, width: 2},
       {points: pointsOf(works.ground), colour: "#8c929c", width: 1}],
      {xTitle: "Chainage, km", yTitle: `${label}: level, m`, height: 380, shades: true,
       bars: [...shaded("bridge", "#9ccbea"), ...shaded("tunnel", "#d2b48c")]});
}

/** The wires and the schedule of the picked route, or else of the first, in sheets of a few km. */
function drawOverheadLine() {
  const line = data.overhead.find(({route}) => route === picked) ?? data.overhead[0];
  if (!line) return;
  for (const schedule of document.querySelectorAll("[data-towers]")) {
    schedule.hidden = Number(schedule.dataset.towers) !== line.route;
  }
  const {colour, label} = data.routes[line.route];
  const own = towers.filter(({route}) => route === line.route);
  const perSheet = Math.ceil((own.length - 1) / Math.min(Math.ceil((own.length - 1) / 20), 12));
  document.getElementById("section-chart").replaceChildren();
  for (let first = 0; first + 1 < own.length; first += perSheet) {
    const sheet = own.slice(first, first + perSheet + 1);
    const [from, to] = [sheet[0].km, sheet.at(-1).km];
    const within = (key) => pointsOf(line[key]).filter(([km]) => km >= from - 1e-4 && km <= to + 1e-4);
    // At this scale, a parabola with the wire's sag is its catenary.
    const wire = sheet.slice(1).flatMap((next, index) => Array.from({length: 13}, (_, step) => {
      const [{km, top, sag}, share] = [sheet[index], step / 12];
      return [km + (next.km - km) * share, top + (next.top - top) * share - 4 * sag * share * (1 - share)];
    }));
    const bars = pointsOf(line.barred).filter(([start, end]) => end > from && start < to).map(
        ([start, end]) => ({from: Math.max(start, from), to: Math.min(end, to), colour: "#eceff3"}));
    drawChart(
        "section-chart",
        [{points: sheet.flatMap(({km, ground, top}) => [[km, ground], [km, top], [km, NaN]]), colour: ink},
         {points: wire, colour, width: 1.6}, {points: within("ground"), colour: "#8c929c", width: 1.4},
         {points: within("least"), colour: "#e69f00", width: 0.8}],
        {xTitle: "Chainage, km", yTitle: `${label}: level, m`, height: 300, shades: true, bars,
         labels: sheet.length > 40 ? [] : sheet.map(({km, top, number}) => [km, top, number])});
  }
}

/** That of the picked route, or else of the first. */
function drawGradeLine() {
  const line = data.pipelines.find(({route}) => route === picked) ?? data.pipelines[0];
  if (!line) return;
  const {colour, label} = data.routes[line.route];
  const [ground, gradeLine] = [pointsOf(line.ground), pointsOf(line.gradeLine)];
  const limit = (head, shade) =>
      ({points: head === null ? [] : ground.map(([km, level]) => [km, level + head]), colour: shade, width: 0.9});
  const topAt = (km) => Math.max(...gradeLine.filter(([x]) => Math.abs(x - km) < 1e-3).map(([, y]) => y));
  const pumps = data.pumps.filter(({route}) => route === line.route);
  document.getElementById("section-chart").replaceChildren();
  drawChart(
      "section-chart",
      [{points: gradeLine, colour, width: 2.2}, {points: ground, colour: "#8c929c", width: 1.4},
       limit(line.least, "#e69f00"), limit(line.most, "#c1121f")],
      {xTitle: "Chainage, km", yTitle: `${label}: level, m`, height: 420, shades: true,
       bars: pointsOf(line.drills).map(([from, to]) => ({from, to, colour: "#d2b48c"})),
       labels: pumps.length > 20 ? [] :
           pumps.map(({km, kind}) => [km, topAt(km), kind]).filter(([, top]) => Number.isFinite(top))});
}

function refresh() {
  drawGradeLine();
  markPipework();
  drawLongSection();
  drawOverheadLine();
  markTowers();
  showRoutes();
  markCrossings();
  listCrossings();
  for (const element of document.querySelectorAll("[data-route]")) {
    const index = Number(element.dataset.route);
    element.classList.toggle("picked", index === picked);
    element.classList.toggle("dimmed", picked !== null && index !== picked);
    element.classList.toggle("hidden", hidden.has(index));
    if (element.tagName === "BUTTON") element.setAttribute("aria-pressed", index === picked);
  }
}

function pick(index) {
  picked = index === picked ? null : index;
  refresh();
}

function drawRefusals() {
  const rows = data.refusals;
  if (rows.length === 0) return;
  const half = rows.length > 1 ? (rows[1].km - rows[0].km) / 2 : rows[0].km;
  const bars = rows.flatMap(({km, route, extra, atStop}) => {
    const span = {from: km - half, to: km + half};
    if (route === null) return [{...span, colour: atStop ? "#d9dee4" : "#f8d0d4", capped: !atStop}];
    return extra === null ? [] : [{...span, top: extra, colour: data.routes[route]?.colour ?? ink}];
  });
  const rises = {points: rows.map(({km, added}) => [km, added ?? NaN]), colour: ink, width: 2};
  drawChart(
      "refusal-chart", [rises], {xTitle: "Chainage, km", yTitle: "Extra cost, %", height: 320, bars});
}

function drawCharts() {
  const inUnit = (title) => (view.unit ? `${title}, ${view.unit}` : title);
  const along = (key) => data.routes.map(
      (route, index) => ({points: pointsOf(route[key]), colour: route.colour, route: index}));
  drawChart("height-chart", along("heights"), {xTitle: "Chainage, km", yTitle: "Elevation, m"});
  drawChart("cost-chart", along("costs"), {xTitle: "Chainage, km", yTitle: inUnit("Cost of the ground so far")});
  drawRefusals();
  const masses = data.works.map(
      ({route, mass}) => ({points: pointsOf(mass), colour: data.routes[route].colour, route}));
  drawChart("mass-chart", masses, {xTitle: "Chainage, km", yTitle: "Surplus so far, m\u00b3"});

  const options = data.routes.flatMap(
      ({id, cost, otherCost, colour}, route) => cost === null || otherCost === null ?
          [] :
          [{points: [[cost, otherCost]], colour, width: 2, route, number: id}]);
  const front = options.map(({points}) => points[0])
                    .sort((a, b) => a[0] - b[0] || a[1] - b[1])
                    .filter(([, y], index, all) => all.slice(0, index).every((p) => p[1] > y));
  drawChart(
      "tradeoff-chart", [...options, {points: front, colour: "#aab1ba"}],
      {xTitle: inUnit(view.costName), yTitle: view.otherName, height: 420});

  // A run starts so far above the rest that its first point would flatten the chart.
  const settled = (points) => points.slice(points.length > 10 ? 1 : 0);
  const runs = (key, colour, width) =>
      data.trace.map((run) => ({points: settled(pointsOf(run[key])), colour, width}));
  drawChart(
      "trace-chart", [...runs("best", "#0072b2", 1.6), ...runs("cost", "#8c929c", 1)],
      {xTitle: "Step", yTitle: "Cost"});
}

for (const {line} of data.baselines) {
  L.polyline(placesOf(line), {color: ink, weight: 1.5, dashArray: "6 5", interactive: false})
      .addTo(map);
}
map.createPane("pinches").style.zIndex = 350;
for (const {place, radius, axis} of data.pinches) {
  const style = {color: "#c1121f", pane: "pinches", interactive: false};
  L.circle(placesOf(place)[0], {...style, radius, weight: 2, fill: false, className: "pinch"})
      .addTo(map);
  const places = placesOf(axis);
  const band = L.polyline([...places, places.at(-1)], {...style, opacity: 0.22, noClip: true});
  const widen = () => band.setStyle({weight: 2 * radius * 2 ** map.getZoom()});
  band.addTo(map);
  map.on("zoomend", widen);
  widen();
}
for (const place of placesOf(view.vias)) {
  const icon = L.divIcon({html: textElement("i", "", "via"), className: "", iconSize: [12, 12]});
  L.marker(place, {icon, interactive: false}).addTo(map);
}
for (const {place, id, kind, named} of data.nodes) {
  const [at] = placesOf(place);
  const icon = L.divIcon({html: textElement("i", "", "via"), className: "", iconSize: [12, 12]});
  const style = kind === "place" ? {radius: 5, color: "#fff", weight: 1.5, fillColor: ink} :
                                   {radius: 4, color: "#fff", weight: 1, fillColor: "#5b6673"};
  const mark = kind === "existing" ?
      L.marker(at, {icon}) :
      L.circleMarker(at, {...style, fillOpacity: 1, pane: "markerPane", className: kind});
  const label = {permanent: true, direction: "right", className: "name"};
  mark.bindTooltip(textElement("span", id), named ? label : {}).addTo(map);
}
addDots(view.starts, {color: ink, weight: 3, fillColor: "#fff"});
addDots(view.ends, {color: "#fff", weight: 2, fillColor: ink});
drawCharts();
refresh();

document.addEventListener("click", ({target}) => {
  const holder = target.closest("[data-route]");
  if (holder) pick(Number(holder.dataset.route));
});
document.addEventListener("change", ({target}) => {
  hidden[target.checked ? "delete" : "add"](Number(target.dataset.shows));
  refresh();
});
