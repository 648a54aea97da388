// Shows what a move does: the pairs light up, and then the nodes that stay glide to their new places.

import { byId } from "./dom.js";

const MOST_NODES = 400;
const drawing = byId("drawing");

const isStill = () => matchMedia("(prefers-reduced-motion: reduce)").matches;
const nodes = () => [...drawing.querySelectorAll(".node")];

/** A number is used again after its node has gone, so the name is part of a node's identity. */
const identity = (node) => `${node.dataset.key} ${node.lastChild.textContent}`;

/** Lights up the pairs that a move fires. */
export function light(move) {
  for (const part of drawing.querySelectorAll(".pair")) {
    part.classList.toggle("firing", move === "round" || move?.fire === Number(part.dataset.pair));
  }
}

export const pause = (time) => new Promise((resolve) => setTimeout(resolve, isStill() ? 0 : time));

/** Has `redraw` replace the picture, and moves from the old one to the new in this `time`. */
export async function glide(redraw, time) {
  const staying = nodes().filter((node) => !node.closest(".firing"));
  const before = new Map(staying.length > MOST_NODES ? [] : staying.map((node) => [identity(node), node.getBoundingClientRect()]));
  redraw();
  const svg = drawing.querySelector("svg");
  if (isStill() || !time || !svg || Math.max(staying.length, nodes().length) > MOST_NODES) return;

  const scale = svg.getBoundingClientRect().width / svg.viewBox.baseVal.width;
  const centre = (box) => [box.x + box.width / 2, box.y + box.height / 2];
  const frames = nodes().map((node) => {
    if (!before.has(identity(node))) return [node, { opacity: [0, 0, 1] }];
    const [[oldX, oldY], [x, y]] = [before.get(identity(node)), node.getBoundingClientRect()].map(centre);
    return [node, { transform: [`translate(${(oldX - x) / scale}px, ${(oldY - y) / scale}px)`, "none"] }];
  });
  const wires = [...svg.querySelectorAll("path, text")].filter((part) => !part.closest(".node"));
  const all = [...frames, ...wires.map((wire) => [wire, { opacity: [0, 0, 0, 1] }])];
  await Promise.allSettled(all.map(([part, keys]) => part.animate(keys, { duration: time, easing: "ease-in-out" }).finished));
}
