// The map itself, and the small one that it becomes when the reader has scrolled past it.

/** The map's coordinates are the dots of the picture of the ground. */
function placesOf(text) {
  return pointsOf(text).map(([x, y]) => L.latLng(-y, x));
}

const pictureBounds = L.latLngBounds([-view.height, 0], [0, view.width]);
const mapFrame = document.getElementById("map-frame");
const groundPicture = document.getElementById("ground");
groundPicture.remove();

const map = L.map("map", {
  crs: L.extend({}, L.CRS.Simple, {
    distance: (a, b) => Math.hypot(a.lat - b.lat, a.lng - b.lng) * view.metresPerDot,
  }),
  attributionControl: false,
  zoomControl: false,
  minZoom: -5,
  maxZoom: 4,
  zoomSnap: 0,
  scrollWheelZoom: false,
});

function fitMap() {
  const shown = L.latLngBounds(pictureBounds.getSouthWest(), pictureBounds.getNorthEast());
  const room = view.width / 60;
  for (const {lat, lng} of [...placesOf(view.starts), ...placesOf(view.ends)]) {
    shown.extend([[lat - room, lng - room], [lat + room, lng + room]]);
  }
  map.invalidateSize().fitBounds(shown, {animate: false});
}

function isDocked() {
  return mapFrame.classList.contains("docked");
}

function isMapInSight() {
  const {top, bottom, height} = mapFrame.getBoundingClientRect();
  return Math.min(bottom, innerHeight) - Math.max(top, 0) > Math.min(height, innerHeight) / 2;
}

function dockMap(docks) {
  if (docks === isDocked()) return;
  mapFrame.classList.toggle("docked", docks);
  fitMap();
}

/** Brings some places into sight, or else the whole map. */
function reveal(places = []) {
  const closeUp = -1.5;
  dockMap(!isMapInSight());
  const bounds = L.latLngBounds(places);
  if (places.length === 0) {
    if (isDocked()) fitMap();
  } else if (isDocked() || !map.getBounds().contains(bounds)) {
    const maxZoom = isDocked() ? Math.max(map.getZoom(), closeUp) : map.getZoom();
    map.fitBounds(bounds, {maxZoom, padding: [30, 30], animate: false});
  }
}

fitMap();
for (const [pane, level] of Object.entries({cells: 250, features: 300, pinches: 350, words: 550})) {
  map.createPane(pane).style.zIndex = level;
}
const groundLayer =
    L.imageOverlay(groundPicture.src, pictureBounds, {pane: "tilePane", alt: groundPicture.alt}).addTo(map);
const isEndUnderButtons = [...pointsOf(view.starts), ...pointsOf(view.ends)].some(
    ([x, y]) => x < view.width / 8 && y < view.height / 4);
L.control.zoom({position: isEndUnderButtons ? "topright" : "topleft"}).addTo(map);
L.control.scale({imperial: false, maxWidth: 120}).addTo(map);
// The wheel scrolls the page until the reader has turned to the map.
map.on("mousedown", () => map.scrollWheelZoom.enable());
map.on("mouseout", () => map.scrollWheelZoom.disable());
addEventListener("scroll", () => isMapInSight() && dockMap(false));
document.getElementById("undock").addEventListener("click", () => dockMap(false));
