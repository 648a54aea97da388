// Keeps the program, and those that it replaced, across reloads and closed tabs.
//
// A tab remembers its own state, and the browser that of the tab that was used last.

const KEY = "inet-playground-1";
const MOST_REPLACED = 30;
const tab = Math.random();

/** Storage can be forbidden, full or damaged, and the page must work all the same. */
function attempt(action) {
  try {
    return action();
  } catch {
    return null;
  }
}

const isProgram = (own) => typeof own?.source === "string" && typeof own.syntax === "string";
const same = (a, b) => a.source === b.source && a.syntax === b.syntax;

function read(store) {
  const state = attempt(() => JSON.parse(globalThis[store].getItem(KEY)));
  return isProgram(state?.program) && Array.isArray(state.replaced) && state.replaced.every(isProgram) ? state : null;
}

let replaced = [];
let opened = "";
// The tab whose state this one has seen.
let known;

function keep(program) {
  replaced = [...replaced.filter((other) => !same(other, program)), program].slice(-MOST_REPLACED);
}

export const storage = {
  /** The program to open: what became of the `given` one if that was open before, and else that one. */
  start(given, fallback) {
    const last = read("sessionStorage") ?? read("localStorage");
    [replaced, known, opened] = [last?.replaced ?? [], last?.tab, given ? given.syntax + given.source : (last?.opened ?? "")];
    if (last && last.opened === opened) return last.program;
    if (last && !same(last.program, given)) keep(last.program);
    return given ?? fallback;
  },

  /** A link to a program is in the address bar now, so a reload must not take it for a new one. */
  link(program) {
    opened = program.syntax + program.source;
    this.save(program);
  },

  /** Tells whether the browser could keep it. */
  save(program) {
    const other = read("localStorage");
    if (other && other.tab !== tab && other.tab !== known && !same(other.program, program)) replaced = [other.program, ...replaced].slice(-MOST_REPLACED);
    known = undefined;
    const write = (store, list) => attempt(() => !globalThis[store].setItem(KEY, JSON.stringify({ program, replaced: list, opened, tab })));
    return ["sessionStorage", "localStorage"].map((store) => write(store, replaced) ?? write(store, [])).every(Boolean);
  },

  replace: keep,

  get canUndo() {
    return replaced.length > 0;
  },

  /** The program that was replaced last. One that was edited since goes to the far end, and is not lost. */
  undo(edited) {
    const last = replaced.pop();
    if (edited) replaced.unshift(edited);
    return last;
  },
};
