// The page's state is a program and the moves made on it. The workbench replays them.

import { backend } from "./backend.js";
import { canvas } from "./canvas.js";
import { byId, download, message } from "./dom.js";
import { editor } from "./editor.js";
import { linkTo, linkedProgram } from "./link.js";
import { player } from "./player.js";
import { storage } from "./storage.js";

const TYPING_PAUSE = 250;
const EXTENSIONS = { postfix: "i", forth: "inet", fth: "fth", zamuza: "zz", cuts: "in", defs: "in", inpla: "in" };

let syntax;
let notes = [];
let messages = [];
// A translation drops types and sugar, so each text is kept until the program is edited.
let versions = new Map();
let isEdited = false;
let typing;
let waiting = 0;
let stops = 0;

const program = () => ({ syntax, source: editor.text });

/** The reply about the program as it is now, or nothing if it has changed since. */
async function ask(path, query) {
  const [asked, earlierStops] = [program(), stops];
  byId("stop").disabled = ++waiting === 0;
  const text = await backend.ask(path, JSON.stringify({ ...asked, derive: byId("derive").checked, ...query }));
  byId("stop").disabled = --waiting === 0;
  if (stops !== earlierStops || asked.source !== editor.text || asked.syntax !== syntax) return null;
  return text.startsWith("{") ? JSON.parse(text) : { messages: [message("error", text)] };
}

function tell(more) {
  notes = more;
  editor.show([...messages, ...notes]);
}

function save() {
  const isSaved = storage.save(program());
  byId("undo").disabled = !storage.canUndo;
  return isSaved ? [] : [message("warning", "This browser does not keep the program. Download it before you leave.")];
}

async function refresh(isNewProgram) {
  clearTimeout(typing);
  player.clear();
  const colours = await ask("/api/colours");
  if (!colours) return;
  editor.colour(colours.result ?? []);
  player.restart(isNewProgram);
}

function show(next, withNotes = []) {
  [syntax, editor.text, isEdited] = [next.syntax, next.source, false];
  notes = [...withNotes, ...save()];
  for (const button of byId("syntaxes").children) button.ariaPressed = String(button.textContent === syntax);
  byId("derive").disabled = syntax !== "zamuza";
  refresh(true);
}

/** Shows another text, in a way that Undo takes back. */
function replace(next, withNotes) {
  storage.replace(program());
  show(next, withNotes);
}

function open(next, withNotes) {
  versions = new Map();
  replace(next, withNotes);
}

/** Does something that may end in another text, and else shows why not. */
async function change(attempt) {
  document.body.ariaBusy = "true";
  const refusals = await attempt();
  if (!refusals) return;
  tell(refusals);
  document.body.ariaBusy = "false";
}

async function switchSyntax(to) {
  if (to === syntax) return [];
  versions.set(syntax, editor.text);
  if (versions.has(to)) return replace({ syntax: to, source: versions.get(to) });
  const reply = await ask("/api/translate", { to });
  if (!reply) return null;
  if (typeof reply.result === "string") {
    // Places in the old text mean nothing in the new.
    return replace({ syntax: to, source: reply.result }, reply.messages.map((note) => ({ ...note, marks: [] })));
  }
  // Text that was pasted in under the wrong syntax needs no translation.
  const asItIs = await ask("/api/view", { syntax: to });
  if (asItIs?.result) return open({ syntax: to, source: editor.text });
  messages = [];
  return asItIs && [message("error", `The program cannot be translated to ${to}.`), ...reply.messages];
}

async function format() {
  const reply = await ask("/api/format");
  if (reply?.result === editor.text) return [];
  return typeof reply?.result === "string" ? open({ syntax, source: reply.result }) : reply && [message("note", "A text with a syntax error is not formatted.")];
}

/** Of the syntaxes that have the file's extension, the first that accepts it is taken. */
async function openFile(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.slice(0, 2).join()] ?? "utf-8";
  const source = new TextDecoder(encoding).decode(bytes);
  const named = syntaxes.filter((name) => file.name.toLowerCase().endsWith(`.${EXTENSIONS[name]}`));
  for (const name of named.length ? named : syntaxes) {
    if ((await ask("/api/view", { syntax: name, source }))?.result) return open({ syntax: name, source });
  }
  return open({ syntax: named[0] ?? syntax, source });
}

const actions = {
  format: () => change(format),
  open: () => byId("file").click(),
  undo() {
    versions = new Map();
    show(storage.undo(isEdited && program()));
  },
  async share() {
    history.replaceState(null, "", linkTo(program()));
    storage.link(program());
    const isCopied = await navigator.clipboard?.writeText(location.href).then(() => true, () => false);
    tell([message("note", isCopied ? "The link is copied, and is in the address bar." : "The link is in the address bar.")]);
  },
  stop() {
    stops++;
    backend.stop();
    notes = [message("note", "The run was stopped.")];
    player.abandon();
  },
  "save-source": () => download(`net.${EXTENSIONS[syntax]}`, editor.text, "text/plain"),
  "save-svg": () => download("net.svg", player.svg, "image/svg+xml"),
  async "save-tikz"() {
    const tikz = (await ask("/api/view", { ...player.query, tikz: true }))?.result?.tikz;
    if (tikz) download("net.tex", tikz, "application/x-tex");
  },
};
for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
byId("file").addEventListener("change", ({ target }) => {
  const [file] = target.files;
  if (file) change(() => openFile(file));
  target.value = "";
});

player.connect(async (query) => {
  const reply = await ask("/api/view", query);
  messages = reply?.messages ?? messages;
  if (reply) tell(notes);
  return reply;
});
canvas.onPoint(editor.point);
editor.onEdit(() => {
  [notes, versions, isEdited] = [save(), new Map(), true];
  player.clear();
  clearTimeout(typing);
  typing = setTimeout(refresh, TYPING_PAUSE);
});

const start = await backend.ask("/api/start");
if (!start.startsWith("{")) tell([message("error", start)]);
const { syntaxes, file, examples, derive } = JSON.parse(start);
byId("derive").checked = derive;
for (const name of syntaxes) {
  const button = byId("syntaxes").appendChild(document.createElement("button"));
  button.textContent = name;
  button.addEventListener("click", () => change(() => switchSyntax(name)));
}
const documents = file ? [file, ...examples] : examples;
byId("examples").append(...documents.map(({ name }, index) => new Option(name, index)));
byId("examples").addEventListener("change", ({ target }) => open(documents[target.value]));
byId("examples").addEventListener("blur", ({ target }) => (target.value = ""));
addEventListener("hashchange", () => location.reload());

try {
  const linked = linkedProgram();
  if (linked && !syntaxes.includes(linked.syntax)) throw new Error("unknown syntax");
  show(storage.start(linked ?? file, documents[0]));
} catch {
  show(storage.start(file, documents[0]), [message("error", "This link is damaged, so the program in it cannot be opened.")]);
}
