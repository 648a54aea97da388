// Carries the page's questions to the workbench in a worker, in place of a server.

let worker;
let waiting = [];

function end(reason) {
  worker?.terminate();
  worker = undefined;
  for (const resolve of waiting.splice(0)) resolve(reason);
}

function started() {
  const own = new Worker(new URL("worker.js", import.meta.url));
  // After a failure the module's memory cannot be trusted, so the next question gets a new worker.
  own.onmessage = ({ data }) => (data.failure ? end(data.failure) : waiting.shift()(data.text));
  own.onerror = () => end("The workbench could not be started. The page must come from a web server.");
  return own;
}

export const backend = {
  hasLinkPaths: false,

  /** The text of the answer, which is JSON unless the request is refused. */
  ask(path, body = "") {
    (worker ??= started()).postMessage(`${path}\n${body}`);
    return new Promise((resolve) => waiting.push(resolve));
  },

  stop: () => end("The run was stopped."),
};
