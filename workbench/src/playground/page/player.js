// The right half of the page: the moves made on the program, and the net after them.

import { canvas } from "./canvas.js";
import { byId, element, picture } from "./dom.js";
import { glide, light, pause } from "./motion.js";

const MOVE_TIME = 1000;

// The moves from `position` on were taken back, and can be made again.
let moves = [];
let position = 0;
let unfolded = [];
let view;
let isPlaying = false;
let latestRefresh = 0;
let request;

const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

function setControls() {
  isPlaying &&= Boolean(view?.active);
  const focused = document.activeElement;
  for (const id of ["step", "round", "run", "play"]) byId(id).disabled = !view?.active;
  for (const id of ["reset", "back"]) byId(id).disabled = !view || position === 0;
  Object.assign(byId("history"), { max: moves.length, value: position, disabled: !view || moves.length === 0 });
  for (const id of ["save-svg", "save-tikz"]) byId(id).disabled = !view?.svg;
  byId("refold").disabled = unfolded.length === 0;
  byId("play").textContent = isPlaying ? "Pause" : "Play";
  if (focused?.disabled) byId("canvas").focus({ preventScroll: true });
}

function showRules(fired) {
  const figure = ({ svg, text }) => element("figure", "", ...(svg ? [picture(svg)] : []), element("figcaption", "", text));
  byId("rules").replaceChildren(...fired.map(figure));
}

function showState() {
  const asides = [view.stuck && counted(view.stuck, "stuck pair"), view.idle && `${counted(view.idle, "pair")} that no result needs`].filter(Boolean);
  const state = view.active ? counted(view.active, "active pair") : view.idle ? "The results are whole" : "Normal form";
  byId("count").textContent = counted(view.interactions, "interaction");
  byId("state").textContent = state + (asides.length ? `, with ${asides.join(" and ")}` : "");
  byId("state").classList.toggle("normal", !view.active);
  byId("result").textContent = view.text;
}

/** Shows the net after the moves. With a `move`, which is the last one, it shows how that came about. */
async function refresh({ move, isNewProgram } = {}) {
  const own = ++latestRefresh;
  const time = move ? MOVE_TIME / Number(byId("speed").value) : 0;
  document.body.ariaBusy = "true";
  light(move);
  const reply = await request(player.query);
  if (own !== latestRefresh || !reply) return;
  view = reply.result;
  byId("net").classList.toggle("stale", !view);
  setControls();
  if (view) {
    showRules(view.fired);
    await pause(view.fired.length ? time * 0.4 : 0);
    if (own !== latestRefresh) return;
    showState();
    await glide(() => canvas.draw(view.svg, isNewProgram), time * 0.6);
  }
  if (own !== latestRefresh) return;
  document.body.ariaBusy = "false";
  // Without motion a move takes no time, so its time is spent after it.
  const rest = matchMedia("(prefers-reduced-motion: reduce)").matches ? time : time * 0.2;
  if (isPlaying) setTimeout(() => isPlaying && own === latestRefresh && make({ fire: 0 }), rest);
}

function make(move) {
  moves = [...moves.slice(0, position), move];
  position = moves.length;
  refresh({ move });
}

function goTo(next) {
  [position, isPlaying] = [next, false];
  refresh();
}

function setUnfolded(keys) {
  unfolded = keys;
  refresh();
}

const actions = {
  reset: () => goTo(0),
  back: () => goTo(Math.max(position - 1, 0)),
  step: () => make({ fire: 0 }),
  round: () => make("round"),
  run: () => make("run"),
  refold: () => setUnfolded([]),
  play() {
    isPlaying = !isPlaying;
    if (isPlaying) make({ fire: 0 });
    setControls();
  },
};
for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
byId("history").addEventListener("input", ({ target }) => goTo(Number(target.value)));
for (const id of ["lazy", "derive"]) byId(id).addEventListener("change", () => player.restart());

const keys = { Home: "reset", ArrowLeft: "back", PageUp: "back", ArrowRight: "step", PageDown: "step", End: "run" };
addEventListener("keydown", (event) => {
  if (event.key in keys && !event.altKey && !event.target.closest("textarea, select, input[type=range]")) byId(keys[event.key]).click();
});

// A pair's number holds only for the picture that it is in.
canvas.onFire((pair) => document.body.ariaBusy === "false" && make({ fire: pair }));
canvas.onUnfold((key) => setUnfolded([...unfolded, key]));

export const player = {
  /** `ask` gives the reply for some moves, or nothing if it was overtaken. */
  connect(ask) {
    request = ask;
  },

  get query() {
    return { moves: moves.slice(0, position), unfolded, lazy: byId("lazy").checked };
  },

  get svg() {
    return view?.svg;
  },

  /** Forgets the moves, and whatever is on its way. */
  clear() {
    [moves, position, unfolded, isPlaying] = [[], 0, [], false];
    latestRefresh++;
    document.body.ariaBusy = "true";
  },

  restart(isNewProgram = false) {
    this.clear();
    return refresh({ isNewProgram });
  },

  /** Takes back the move that is being worked out. */
  abandon() {
    moves = moves.slice(0, Math.max(position - 1, 0));
    goTo(moves.length);
  },
};
