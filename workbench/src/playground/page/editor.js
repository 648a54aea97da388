// A text area with line numbers, marks under its text, and the messages about it.

const source = document.getElementById("source");
const marks = document.getElementById("marks");
const lineNumbers = document.getElementById("line-numbers");
const list = document.getElementById("messages");

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** Text as nodes, with what is between backticks as code. */
function withCode(text) {
  return text.split("`").map((part, index) => (index % 2 ? element("code", "", part) : part));
}

function paint(messages) {
  const text = source.value;
  const places = messages.flatMap(({ severity, marks }) => marks.map((mark) => ({ ...mark, severity })));
  const pieces = [];
  let done = 0;
  for (const { start, end, severity } of places.sort((a, b) => a.start - b.start)) {
    if (start < done) continue;
    pieces.push(text.slice(done, start), element("mark", severity, text.slice(start, end)));
    done = end;
  }
  marks.replaceChildren(...pieces, `${text.slice(done)} \n`);
  lineNumbers.textContent = text.split("\n").map((_, index) => index + 1).join("\n");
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
    paint([]);
  },

  onEdit(listener) {
    source.addEventListener("input", () => {
      paint([]);
      listener();
    });
  },

  show(messages) {
    paint(messages);
    list.replaceChildren(...messages.map(item));
  },
};
