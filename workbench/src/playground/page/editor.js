// A text area over its highlighted text, with line numbers, marks, and the messages about it.

import { byId, element } from "./dom.js";

const source = byId("source");

// Pieces of the text that was painted last, each as [start, end, class].
const layers = { colours: [], marks: [], pointed: [] };
let painted = "";

/** Text as nodes, with what is between backticks as code. */
function withCode(text) {
  return text.split("`").map((part, index) => (index % 2 ? element("code", "", part) : part));
}

function paint(layer, tag = "mark") {
  const pieces = document.createDocumentFragment();
  let done = 0;
  for (const [start, end, kind] of layers[layer]) {
    if (start < done) continue;
    pieces.append(painted.slice(done, start), element(tag, kind, painted.slice(start, end)));
    done = end;
  }
  byId(layer).replaceChildren(pieces, `${painted.slice(done)} \n`);
}

/** Until the new colours come, the old ones stay with the text before and after the edit. */
function follow() {
  const [old, text] = [painted, source.value];
  let [head, tail] = [0, 0];
  while (head < old.length && old[head] === text[head]) head++;
  while (tail < Math.min(old.length, text.length) - head && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  const shift = text.length - old.length;
  const moved = ([start, end, kind]) => (end <= head ? [[start, end, kind]] : start >= old.length - tail ? [[start + shift, end + shift, kind]] : []);
  Object.assign(layers, { colours: layers.colours.flatMap(moved), marks: [], pointed: [] });
  painted = text;
  paint("colours", "span");
  paint("marks");
  paint("pointed");
  byId("line-numbers").textContent = text.split("\n").map((_, index) => index + 1).join("\n");
}

function item({ severity, text, help, marks }) {
  const places = marks.map(({ start, end, line, column, text }) => {
    const place = element("button", "detail", `${line}:${column} `, ...withCode(text));
    place.addEventListener("click", () => {
      source.setSelectionRange(start, end);
      source.focus();
    });
    return place;
  });
  const hint = help ? [element("span", "detail", ...withCode(help))] : [];
  return element("li", severity, ...withCode(text), ...places, ...hint);
}

export const editor = {
  get text() {
    return source.value;
  },

  set text(text) {
    source.value = text;
    follow();
  },

  onEdit(listener) {
    source.addEventListener("input", () => {
      follow();
      listener();
    });
  },

  colour(pieces) {
    layers.colours = pieces;
    paint("colours", "span");
  },

  /** Marks the place of a node, or none. */
  point(place) {
    layers.pointed = place ? [[...place, "pointed"]] : [];
    paint("pointed");
    if (matchMedia("(min-width: 801px)").matches) byId("pointed").querySelector("mark")?.scrollIntoView({ block: "nearest" });
  },

  show(messages) {
    const places = messages.flatMap(({ severity, marks }) => marks.map(({ start, end }) => [start, end, severity]));
    layers.marks = places.sort((a, b) => a[0] - b[0]);
    paint("marks");
    byId("messages").replaceChildren(...messages.map(item));
  },
};
