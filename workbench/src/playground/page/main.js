// The page's state is a program and the moves made on it. The server replays them.

import { canvas } from "/canvas.js";
import { editor } from "/editor.js";
import { linkTo, linkedProgram } from "/link.js";

const TYPING_PAUSE = 250;
const byId = (id) => document.getElementById(id);

let syntax;
let moves = [];
let notes = [];
// A translation drops comments and types, so each text is kept until the program is edited.
let versions = new Map();
let latestRequest = 0;
let typing;

const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const message = (severity, text) => ({ severity, text, marks: [] });

/** The server's reply, or nothing if a later request has overtaken this one. */
async function ask(path, query) {
  const request = ++latestRequest;
  document.body.ariaBusy = "true";
  const body = JSON.stringify({ syntax, source: editor.text, ...query });
  const reply = await fetch(path, { method: "POST", body })
    .then(async (response) => (response.ok ? response.json() : { messages: [message("error", await response.text())] }))
    .catch(() => ({ messages: [message("error", "The server does not answer. Is `inet serve` still running?")] }));
  if (request !== latestRequest) return null;
  document.body.ariaBusy = "false";
  return reply;
}

async function refresh(isNewProgram = false) {
  clearTimeout(typing);
  const reply = await ask("/api/view", { moves });
  if (!reply) return;
  const view = reply.result;
  editor.show([...reply.messages, ...notes]);
  byId("net").classList.toggle("stale", !view);
  for (const id of ["step", "round", "run"]) byId(id).disabled = !view?.active;
  for (const id of ["reset", "back"]) byId(id).disabled = !view || moves.length === 0;
  if (!view) return;

  const stuck = view.stuck ? `, with ${counted(view.stuck, "stuck pair")}` : "";
  byId("count").textContent = counted(view.interactions, "interaction");
  byId("state").textContent = (view.active ? counted(view.active, "active pair") : "Normal form") + stuck;
  byId("state").classList.toggle("normal", !view.active);
  byId("result").textContent = view.text;
  canvas.draw(view.svg, isNewProgram);
}

function setMoves(next) {
  moves = next;
  refresh();
}

function show(program, withNotes = []) {
  [syntax, moves, notes] = [program.syntax, [], withNotes];
  editor.text = program.source;
  for (const button of byId("syntaxes").children) button.ariaPressed = String(button.textContent === syntax);
  refresh(true);
}

function open(program, withNotes) {
  versions = new Map();
  show(program, withNotes);
}

async function switchSyntax(to) {
  clearTimeout(typing);
  versions.set(syntax, editor.text);
  if (versions.has(to)) return show({ syntax: to, source: versions.get(to) });
  const reply = await ask("/api/translate", { to });
  if (!reply) return;
  if (typeof reply.result === "string") {
    // Places in the old text mean nothing in the new.
    return show({ syntax: to, source: reply.result }, reply.messages.map((note) => ({ ...note, marks: [] })));
  }
  // Text that was pasted in under the wrong syntax needs no translation.
  const asItIs = await ask("/api/view", { syntax: to });
  if (asItIs?.result) open({ syntax: to, source: editor.text });
  else if (asItIs) editor.show([message("error", `The program cannot be translated to ${to}.`), ...reply.messages]);
}

async function share() {
  const link = linkTo({ syntax, source: editor.text });
  history.replaceState(null, "", link);
  const isCopied = await navigator.clipboard?.writeText(link).then(() => true, () => false);
  notes = [message("note", isCopied ? "The link is copied, and is in the address bar." : "The link is in the address bar.")];
  refresh();
}

const actions = {
  reset: () => setMoves([]),
  back: () => setMoves(moves.slice(0, -1)),
  step: () => setMoves([...moves, { fire: 0 }]),
  round: () => setMoves([...moves, "round"]),
  run: () => setMoves([...moves, "run"]),
  share,
};
for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);

const keys = { Home: "reset", ArrowLeft: "back", PageUp: "back", ArrowRight: "step", PageDown: "step", End: "run" };
addEventListener("keydown", (event) => {
  if (event.key in keys && !event.altKey && !event.target.closest("textarea, select")) byId(keys[event.key]).click();
});

canvas.onFire((pair) => setMoves([...moves, { fire: pair }]));
editor.onEdit(() => {
  [moves, notes, versions] = [[], [], new Map()];
  // What is on its way is about the old text.
  latestRequest++;
  document.body.ariaBusy = "true";
  clearTimeout(typing);
  typing = setTimeout(refresh, TYPING_PAUSE);
});

const { syntaxes, file, examples } = await (await fetch("/api/start")).json();
for (const name of syntaxes) {
  const button = byId("syntaxes").appendChild(document.createElement("button"));
  button.textContent = name;
  button.addEventListener("click", () => switchSyntax(name));
}
const documents = file ? [file, ...examples] : examples;
byId("examples").append(...documents.map(({ name }, index) => new Option(name, index)));
byId("examples").addEventListener("change", ({ target }) => {
  open(documents[target.value]);
  target.value = "";
  target.blur();
});

try {
  const program = linkedProgram() ?? documents[0];
  if (!syntaxes.includes(program.syntax)) throw new Error("unknown syntax");
  open(program);
} catch {
  open(documents[0], [message("error", "This link is damaged, so the program in it cannot be opened.")]);
}
