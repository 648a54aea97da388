// The drawn net, with pan and zoom.

import { byId, picture } from "./dom.js";

const frame = byId("canvas");
const drawing = byId("drawing");
const listeners = { fire() {}, unfold() {} };

const MARGIN = 24;
const HINT_HEIGHT = 36;
const DRAG_DISTANCE = 4;
const KEY_STEP = 60;

let view = { x: 0, y: 0, scale: 1 };
// Until the user moves the view, each new picture is fitted.
let isFitted = true;

function setView(next, fitted) {
  [view, isFitted] = [next, fitted];
  drawing.style.transform = `translate(${view.x}px, ${view.y}px) scale(${view.scale})`;
}

function fit() {
  const [width, height] = [frame.clientWidth, frame.clientHeight - HINT_HEIGHT];
  const room = Math.min((width - MARGIN) / drawing.offsetWidth, (height - MARGIN) / drawing.offsetHeight);
  const scale = Math.min(room, parseFloat(getComputedStyle(frame).fontSize) / 8);
  setView({ x: (width - drawing.offsetWidth * scale) / 2, y: (height - drawing.offsetHeight * scale) / 2, scale }, true);
}

/** Zooms so that the point (x, y) of the frame stays where it is. */
function zoom(factor, x = frame.clientWidth / 2, y = frame.clientHeight / 2) {
  const scale = Math.min(Math.max(view.scale * factor, 0.01), 12);
  const change = scale / view.scale;
  setView({ x: x - (x - view.x) * change, y: y - (y - view.y) * change, scale }, false);
}

function pairAt(event) {
  return event.target.closest(".pair")?.dataset.pair;
}

/** Fires the pair or unfolds the node that a part of the picture belongs to. */
function activate(event) {
  const fold = event.target.closest("[data-folded]");
  if (pairAt(event)) listeners.fire(Number(pairAt(event)));
  else if (fold) listeners.unfold(Number(fold.dataset.key));
}

function drag(down) {
  const start = view;
  const gesture = new AbortController();
  let hasMoved = false;
  const move = ({ clientX, clientY }) => {
    const [dx, dy] = [clientX - down.clientX, clientY - down.clientY];
    hasMoved ||= Math.hypot(dx, dy) > DRAG_DISTANCE;
    if (hasMoved) setView({ ...start, x: start.x + dx, y: start.y + dy }, false);
  };
  const end = ({ type }) => {
    gesture.abort();
    if (type === "pointerup" && !hasMoved) activate(down);
  };
  addEventListener("pointermove", move, { signal: gesture.signal });
  addEventListener("pointerup", end, { signal: gesture.signal });
  addEventListener("pointercancel", end, { signal: gesture.signal });
}

frame.addEventListener("wheel", (event) => {
  event.preventDefault();
  const { left, top } = frame.getBoundingClientRect();
  zoom(Math.exp(-event.deltaY / 400), event.clientX - left, event.clientY - top);
});
frame.addEventListener("pointerover", (event) => {
  for (const part of drawing.querySelectorAll(".pair")) part.classList.toggle("hovered", part.dataset.pair === pairAt(event));
});
frame.addEventListener("pointerdown", (event) => event.button === 0 && !event.target.closest("button") && drag(event));
frame.addEventListener("keydown", (event) => {
  const [dx, dy] = (event.shiftKey && { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key]) || [];
  if (dx !== undefined) setView({ ...view, x: view.x + dx * KEY_STEP, y: view.y + dy * KEY_STEP }, false);
  else if (event.target.closest(".node") && ["Enter", " "].includes(event.key)) activate(event);
  else return;
  event.preventDefault();
  event.stopPropagation();
});
byId("fit").addEventListener("click", fit);
byId("zoom-in").addEventListener("click", () => zoom(1.25));
byId("zoom-out").addEventListener("click", () => zoom(0.8));
new ResizeObserver(() => isFitted && fit()).observe(frame);

export const canvas = {
  onFire: (listener) => (listeners.fire = listener),
  onUnfold: (listener) => (listeners.unfold = listener),

  /** Tells the place in the text of the node that is pointed at, or nothing. */
  onPoint(listener) {
    const place = ({ target }) => target.closest("[data-place]")?.dataset.place.split(" ").map(Number);
    for (const type of ["pointerover", "focusin"]) frame.addEventListener(type, (event) => listener(place(event)));
    frame.addEventListener("pointerleave", () => listener());
  },

  draw(svg, isNewProgram) {
    const hadFocus = drawing.contains(document.activeElement);
    drawing.replaceChildren(svg ? picture(svg) : "This net is too large to draw.");
    const seen = new Set();
    for (const node of drawing.querySelectorAll(".pair .node, [data-folded]")) {
      const pair = node.closest(".pair")?.dataset.pair;
      if (pair && seen.has(pair)) continue;
      seen.add(pair);
      Object.assign(node, { tabIndex: 0, role: "button", ariaLabel: `${pair ? "Fire the pair of" : "Unfold"} ${node.lastChild.textContent}` });
    }
    if (hadFocus) (drawing.querySelector("[tabindex]") ?? frame).focus({ preventScroll: true });
    if (isFitted || isNewProgram) fit();
  },
};
