// The drawn net, with pan and zoom.

const frame = document.getElementById("canvas");
const drawing = document.getElementById("drawing");

const MARGIN = 24;
const HINT_HEIGHT = 36;
const DRAG_DISTANCE = 4;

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

function drag(down, onFire) {
  const start = view;
  const listeners = new AbortController();
  let hasMoved = false;
  const move = ({ clientX, clientY }) => {
    const [dx, dy] = [clientX - down.clientX, clientY - down.clientY];
    hasMoved ||= Math.hypot(dx, dy) > DRAG_DISTANCE;
    if (hasMoved) setView({ ...start, x: start.x + dx, y: start.y + dy }, false);
  };
  const end = ({ type }) => {
    listeners.abort();
    if (type === "pointerup" && !hasMoved && pairAt(down)) onFire(Number(pairAt(down)));
  };
  addEventListener("pointermove", move, { signal: listeners.signal });
  addEventListener("pointerup", end, { signal: listeners.signal });
  addEventListener("pointercancel", end, { signal: listeners.signal });
}

frame.addEventListener("wheel", (event) => {
  event.preventDefault();
  const { left, top } = frame.getBoundingClientRect();
  zoom(Math.exp(-event.deltaY / 400), event.clientX - left, event.clientY - top);
});
frame.addEventListener("pointerover", (event) => {
  for (const part of drawing.querySelectorAll(".pair")) part.classList.toggle("hovered", part.dataset.pair === pairAt(event));
});
document.getElementById("fit").addEventListener("click", fit);
document.getElementById("zoom-in").addEventListener("click", () => zoom(1.25));
document.getElementById("zoom-out").addEventListener("click", () => zoom(0.8));
new ResizeObserver(() => isFitted && fit()).observe(frame);

export const canvas = {
  onFire(listener) {
    frame.addEventListener("pointerdown", (event) => {
      if (event.button === 0 && !event.target.closest("button")) drag(event, listener);
    });
  },

  /** The SVG is the server's, which escapes every name in it. */
  draw(svg, isNewProgram) {
    const picture = svg && new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
    drawing.replaceChildren(picture ?? "This net is too large to draw.");
    if (isFitted || isNewProgram) fit();
  },
};
