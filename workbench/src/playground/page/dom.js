// Small helpers for the page's elements.

export const byId = (id) => document.getElementById(id);

export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** The SVG is the workbench's, which escapes every name in it. */
export const picture = (svg) => new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;

export const message = (severity, text) => ({ severity, text, marks: [] });

export function download(name, text, type) {
  const link = Object.assign(element("a", ""), { download: name, href: URL.createObjectURL(new Blob([text], { type })) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
