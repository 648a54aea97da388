// Runs the workbench off the page's thread. `examples/worker.rs` is the other side.

// Not every host gives WebAssembly the media type that streaming needs.
const workbench = fetch("workbench.wasm")
  .then((response) => response.arrayBuffer())
  .then((bytes) => WebAssembly.instantiate(bytes, { clock: { milliseconds: () => performance.now() } }));

onmessage = async ({ data }) => {
  try {
    const { buffer, answer, memory } = (await workbench).instance.exports;
    const bytes = (length) => {
      const start = buffer(length) >>> 0;
      return new Uint8Array(memory.buffer, start, length);
    };
    const request = new TextEncoder().encode(data);
    bytes(request.length).set(request);
    postMessage({ text: new TextDecoder().decode(bytes(answer() >>> 0)) });
  } catch (error) {
    postMessage({ failure: `The workbench stopped: ${error.message}` });
  }
};
