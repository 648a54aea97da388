// Carries the page's questions to `inet serve`. A static site has `site/backend.js` in its place.

let requests = new AbortController();

export const backend = {
  hasLinkPaths: true,

  /** The text of the answer, which is JSON unless the request is refused. */
  async ask(path, body) {
    const response = await fetch(path, { method: body ? "POST" : "GET", body, signal: requests.signal }).catch(() => null);
    return (await response?.text().catch(() => null)) ?? "The server does not answer. Is `inet serve` still running?";
  },

  stop() {
    requests.abort();
    requests = new AbortController();
  },
};
