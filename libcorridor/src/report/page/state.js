"use strict";

// What the reader has chosen. Labels are users' text, so they enter the page only as textContent.

const data = JSON.parse(document.getElementById("data").textContent);
const [view] = data.view;
const ink = "#1f2933";

const state = {
  hidden: new Set(),
  picked: null,
  /** A stretch of a route, {route, km, to}, with the `place` and the `name` of anything beside it. */
  pointer: null,
};

/** The route whose own tables and marks are shown. */
function routeInFocus() {
  return state.picked ?? view.best;
}

/** Calls `listener` whenever "routes" or "pointer" changes. */
function whenChanged(what, listener) {
  document.addEventListener(`corridor-${what}`, listener);
}

function announce(what) {
  document.dispatchEvent(new Event(`corridor-${what}`));
}

function pick(route) {
  state.picked = route;
  state.hidden.delete(route);
  if (state.pointer?.route !== route) point(null);
  announce("routes");
}

function point(pointer) {
  state.pointer = pointer && {to: pointer.km, ...pointer};
  announce("pointer");
}

/** [[x, y], ...] from "x y x y ...". */
function pointsOf(text) {
  const numbers = text ? text.split(" ").map(Number) : [];
  return numbers.flatMap((x, index) => (index % 2 ? [] : [[x, numbers[index + 1]]]));
}

function textElement(name, text, className = "") {
  return Object.assign(document.createElement(name), {textContent: text, className});
}

/** Gives labels room, first come first served. The function takes a box, and says if it was free. */
function roomForLabels() {
  const taken = [];
  return (left, top, width, height) => {
    const isFree = taken.every(([l, t, w, h]) => left > l + w || l > left + width || top > t + h || t > top + height);
    if (isFree) taken.push([left, top, width, height]);
    return isFree;
  };
}
