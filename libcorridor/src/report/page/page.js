// Joins the tables and the controls to the map.

const everyOf = (selector) => [...document.querySelectorAll(selector)];

function pointerOf(row) {
  const [route, km, to] = row.dataset.at.split(" ").map(Number);
  const name = [...row.querySelectorAll("td.text")].map(({textContent}) => textContent).filter((text) => text !== "-").slice(0, 2).join(": ");
  return {route, km, to, place: row.dataset.place, name};
}

const placedRows = everyOf("tr[data-at]").map((row) => ({row, ...pointerOf(row)})).filter(({route}) => route < data.routes.length);

function showChoices() {
  for (const element of everyOf("[data-route]")) {
    const route = Number(element.dataset.route);
    element.classList.toggle("picked", route === state.picked);
    if (element.tagName === "BUTTON") element.setAttribute("aria-pressed", route === state.picked);
  }
  everyOf("[data-shows]").forEach((box) => (box.checked = !state.hidden.has(Number(box.dataset.shows))));
  for (const section of everyOf("section:has([data-only])")) {
    const parts = [...section.querySelectorAll("[data-only]")];
    const shown = parts.find(({dataset}) => Number(dataset.only) === routeInFocus()) ?? parts[0];
    parts.forEach((part) => part.classList.toggle("unchosen", part !== shown));
    section.querySelectorAll("select").forEach((chooser) => (chooser.value = shown.dataset.only));
  }
  drawCharts();
}

/** Marks the rows that are at the pointer, and says under the map what it is at. */
function showPointedRows() {
  const {route, km, to, place} = state.pointer ?? {};
  const near = 6 * view.metresPerDot / 1000 / 2 ** map.getZoom();
  const miss = (one) => Math.max(one.km - km, km - one.to, 0) + 1e-4 * Math.abs(one.to - to) + (one.place === place ? 0 : 1e-6);
  const nearest = new Map();
  for (const one of placedRows) {
    const table = one.row.parentElement;
    if (one.route === route && miss(one) <= near && miss(one) < (nearest.get(table)?.miss ?? Infinity)) {
      nearest.set(table, {row: one.row, miss: miss(one)});
    }
  }
  everyOf("tr.pointed").forEach((row) => row.classList.remove("pointed"));
  const line = document.getElementById("pointed");
  line.replaceChildren(state.pointer ? wordsFor(state.pointer) : "");
  const addLink = (target, text) => line.appendChild(textElement("button", text)).addEventListener("click", () => {
    const pointer = state.pointer;
    pick(pointer.route);
    target.scrollIntoView({block: "center"});
    target.focus({preventScroll: true});
    point(pointer);
  });
  for (const {row} of nearest.values()) {
    row.classList.add("pointed");
    addLink(row, row.closest("section").querySelector("h2").textContent);
  }
  const section = document.querySelector(`[data-section="${route}"]`) ?? document.getElementById("cost-chart");
  if (state.pointer && section) addLink(section, section.closest("section").querySelector("h2").textContent);
}

/** Does what a click on an element does. */
function activate(target) {
  const row = target.closest("tr[data-at]");
  const holder = target.closest("[data-route]");
  if (row && pointerOf(row).route < data.routes.length) {
    state.hidden.delete(pointerOf(row).route);
    announce("routes");
    point(pointerOf(row));
    reveal(pointedPlaces());
  } else if (holder) {
    const route = Number(holder.dataset.route);
    pick(route === state.picked ? null : route);
    if (!holder.closest("#overview") && state.picked !== null) reveal(view.isNetwork ? routeLines[route].places : []);
  }
}

/** One row of a table is a stop for the tab key, and the arrow keys lead to the others. */
function letKeysReachRows() {
  for (const body of everyOf("tbody")) {
    body.querySelectorAll("tr[data-at], tr[data-route]").forEach((row, index) => (row.tabIndex = index === 0 ? 0 : -1));
  }
  everyOf(".bar[data-route]").forEach((bar) => (bar.tabIndex = 0));
  document.addEventListener("keydown", (event) => {
    const {target, key} = event;
    if (key === "Escape") dockMap(false);
    if (!target.matches("tr[tabindex], .bar")) return;
    const next = {ArrowDown: target.nextElementSibling, ArrowUp: target.previousElementSibling}[key];
    if (next?.matches("[tabindex]")) {
      next.focus();
      if (next.dataset.at) activate(next);
    } else if (key === "Enter" || key === " ") {
      activate(target);
    } else {
      return;
    }
    event.preventDefault();
  });
}

/** A browser may bring back the ticks that the page had when it was left. */
function readTicks() {
  state.hidden = new Set(everyOf("[data-shows]:not(:checked)").map(({dataset}) => Number(dataset.shows)));
  if (state.hidden.has(state.picked)) state.picked = null;
  if (state.hidden.has(state.pointer?.route)) point(null);
  everyOf("[data-layer]").forEach(({dataset, checked}) => showLayer(dataset.layer, checked));
  announce("routes");
}

whenChanged("routes", showChoices);
whenChanged("pointer", showPointedRows);
document.addEventListener("click", ({target}) => activate(target), true);
document.addEventListener("change", ({target}) => (target.tagName === "SELECT" ? pick(Number(target.value)) : readTicks()));
document.addEventListener("mouseover", ({target}) => {
  const row = target.closest("tr[data-at]");
  if (row && pointerOf(row).route < data.routes.length) point(pointerOf(row));
});
addEventListener("pageshow", () => setTimeout(readTicks));
for (const event of ["beforeprint", "afterprint"]) {
  addEventListener(event, () => {
    dockMap(false);
    point(null);
    document.body.classList.toggle("printing", event === "beforeprint");
    fitMap();
    drawCharts();
  });
}
letKeysReachRows();
readTicks();
