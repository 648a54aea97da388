// The playground from end to end, in headless Chromium.
// INET names the binary and CHROMIUM the browser, if the defaults do not fit. SITE names a
// folder that `workbench/build-site` made, to test that in place of `inet serve`.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import path from "node:path";
import { after, afterEach, before, beforeEach, test } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const root = fileURLToPath(new URL("../..", import.meta.url));
const site = process.env.SITE;
let stopServer, browser, context, page, origin, home, faults;

function findBrowser() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const onPath = process.env.PATH.split(path.delimiter).flatMap((folder) => names.map((name) => path.join(folder, name)));
  return process.env.CHROMIUM ?? onPath.find(existsSync);
}

/** A plain host that has the site in a folder, and knows no media type for WebAssembly. */
async function host() {
  const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
  const server = createServer(async (request, response) => {
    const name = new URL(request.url, origin).pathname.match(/^\/some\/course\/([\w.]*)$/)?.[1];
    const file = name === undefined ? null : await readFile(path.join(site, name || "index.html")).catch(() => null);
    response.writeHead(file ? 200 : 404, { "content-type": types[path.extname(name || "index.html")] ?? "application/octet-stream" }).end(file);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  [origin, home, stopServer] = [`http://127.0.0.1:${server.address().port}`, "/some/course/", () => server.close()];
}

async function serve() {
  const binary = process.env.INET ?? path.join(root, "target/release/inet");
  const server = spawn(binary, ["serve", "--port", "0", path.join(root, "examples/add.zz")]);
  [origin, home, stopServer] = [String(await once(server.stdout, "data")).match(/http:\/\/[\d.:]+/)[0], "/", () => server.kill()];
}

before(async () => {
  await (site ? host() : serve());
  browser = await chromium.launch({ executablePath: findBrowser() });
});

after(async () => {
  await browser?.close();
  stopServer();
});

async function openTab() {
  page = await context.newPage();
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (entry) => entry.type() === "error" && faults.push(entry.text()));
  page.on("request", (request) => request.url().replace("blob:", "").startsWith(origin) || faults.push(`fetched ${request.url()}`));
  await visit(home);
}

beforeEach(async () => {
  faults = [];
  context = await browser.newContext({ viewport: { width: 1400, height: 800 }, reducedMotion: "reduce" });
  await openTab();
});

afterEach(async () => {
  await context.close();
  assert.deepEqual(faults, []);
});

const settled = () => page.waitForSelector("body[aria-busy=false]");
const text = (selector) => page.textContent(selector);
const source = () => page.inputValue("#source");
const base64url = (program) => Buffer.from(program).toString("base64url");

const linkTo = (encoded, query = "") => (site ? `${home}${query}#${encoded}` : `/playground/${encoded}${query}`);

async function visit(address) {
  await page.goto("about:blank");
  await page.goto(new URL(address, origin).href);
  await settled();
}

async function press(name) {
  await page.getByRole("button", { name, exact: true }).click();
  await settled();
}

async function type(program) {
  await page.fill("#source", program);
  await settled();
}

test("step, back, run and reset move through the reduction of the given file", async () => {
  assert.match(await source(), /Main <\| #three \|>/);
  await press("Step");
  assert.equal(await text("#count"), "1 interaction");
  await press("Run");
  assert.deepEqual([await text("#state"), await text("#result"), await text("#count")], ["Normal form", "S(S(S(Z)))", "3 interactions"]);
  assert.equal(await page.locator("#drawing .node").count(), 4);
  assert.ok(await page.isDisabled("#step"));
  await press("Back");
  assert.equal(await text("#count"), "1 interaction");
  await press("Reset");
  assert.deepEqual([await text("#count"), await text("#state")], ["0 interactions", "1 active pair"]);
});

test("clicking an active pair fires that pair and no other", async () => {
  await type("A >> Left(@r) => @r <- L\nA >> Right(@r) => @r <- R\nMain <| #l, #r |> A -> Left(@l), A -> Right(@r)");
  await page.locator("#drawing .pair text", { hasText: "Right" }).click();
  await settled();
  assert.equal(await text("#result"), "#l\nR\nA -> Left(@l)");
  await press("Reset");
  await press("All at once");
  assert.equal(await text("#result"), "L\nR");
});

test("an error is marked in place, also after Chinese text, and goes when it is mended", async () => {
  await type("/* 零 😀 */ Main <| #零 |> Z -> @一");
  assert.deepEqual(await page.locator("#marks mark.error").allTextContents(), ["#零", "@一"]);
  assert.match(await text("#messages"), /the variable 零 is used only once/);
  assert.ok(await page.isDisabled("#run"));
  await type("Main <| #零 |> Z -> @零");
  assert.deepEqual([await page.locator("#marks mark").count(), await text("#messages"), await text("#result")], [0, "", "Z"]);
});

test("the syntax switch translates, and switching back gives the text with its comments", async () => {
  const original = await source();
  const results = { cuts: "three . 3'c", postfix: "Z S S S $three", forth: ". Z S S S $three", defs: "three = 3n", fth: "Z S S S ( three )", inpla: "three ~ S(S(S(Z)))" };
  for (const [syntax, result] of Object.entries(results)) {
    await press(syntax);
    await press("Run");
    assert.equal(await text("#result"), result);
  }
  await press("zamuza");
  assert.equal(await source(), original);
});

test("a program that has no orientation stays as it is, with the conflicting wires marked", async () => {
  const program = "cons A(x, y, z) cons B cons C cons D cons E\nrule A(x, y, z) . B = x . y, z . E\nrule A(x, y, z) . C = y . z, x . E\nrule A(x, y, z) . D = x . z, y . E";
  await visit(linkTo(base64url(program), "?syntax=cuts"));
  await press("postfix");
  assert.match(await text("#messages"), /no orientation/);
  assert.deepEqual([await source(), await page.locator("#marks mark").count()], [program, 3]);
});

test("every bundled example opens and is drawn", async () => {
  const names = (await page.locator("#examples option").allTextContents()).slice(1);
  assert.ok(names.length > 10);
  for (const label of names) {
    await page.selectOption("#examples", { label });
    await settled();
    assert.equal(await text("#messages"), "", label);
    assert.ok((await page.locator("#drawing .pair").count()) > 0, label);
  }
});

test("a link carries the source and its syntax, however long it is", async () => {
  for (const padding of ["", "x".repeat(80_000)]) {
    const program = `/* 加法 ??? >>> ${padding} */ Main <| #r |> S(Z) -> @r`;
    await type(program);
    await page.click("#share");
    await page.waitForSelector("#messages .note");
    assert.ok(page.url().includes(base64url(program)));
    const link = page.url();
    await visit(home);
    await visit(link);
    assert.deepEqual([await source(), await text("#result")], [program, "S(Z)"]);
  }
});

test("a stored link without a syntax is postfix, and imports the built-in library", async () => {
  await visit(linkTo("cmVxdWlyZSAic3RkL05hdC5pIgpvbmUgdHdvIGFkZA"));
  await press("Run");
  assert.equal(await text("#result"), "zero add1 add1 add1");
});

test("a damaged link is reported", async () => {
  await visit(linkTo("_w"));
  assert.match(await text("#messages"), /link is damaged/);
});

test("names and messages are text, never markup", async () => {
  const name = "<img/src=x/onerror=alert`1`>";
  await visit(linkTo(base64url(`* (${name}) -- value!\n. ${name}`), "?syntax=forth"));
  assert.equal(await text("#drawing .node text"), name);
  await type(`. <img/src=x>`);
  assert.match(await text("#messages"), /<img\/src=x> is not defined/);
  assert.equal(await page.locator("img").count(), 0);
});

test("dragging pans, the wheel zooms, and Fit undoes both", async () => {
  const box = () => page.locator("#drawing").boundingBox();
  const start = await box();
  await page.mouse.move(720, 130);
  await page.mouse.down();
  await page.mouse.move(780, 170);
  await page.mouse.up();
  assert.equal(Math.round((await box()).x - start.x), 60);
  const before = await page.getAttribute("#drawing", "style");
  await page.mouse.wheel(0, -300);
  await page.waitForFunction((style) => document.getElementById("drawing").getAttribute("style") !== style, before);
  assert.ok((await box()).width > 1.5 * start.width);
  await page.click("#fit");
  assert.deepEqual(await box(), start);
});

test("a run that never ends stops at a limit, and the page goes on", async () => {
  await type("A >> Spin => A -> Spin\nMain <| #r |> A -> Spin, A -> @r");
  await press("Run");
  assert.match(await text("#messages"), /limit of 2000000 interactions/);
  await press("Reset");
  assert.equal(await text("#messages"), "");
});

test("text survives a reload and a closed tab, and Undo brings back what an example or a syntax replaced", async () => {
  const program = "Main <| #r |> Z -> @r /* mine */";
  await type(program);
  await page.reload();
  await settled();
  assert.equal(await source(), program);
  await page.selectOption("#examples", { label: "gcd.in" });
  await settled();
  await page.close();
  await openTab();
  assert.match(await source(), /Euclid/);
  await press("Undo");
  await press("cuts");
  await press("Undo");
  assert.deepEqual([await source(), await text("#syntaxes [aria-pressed=true]")], [program, "zamuza"]);
});

test("the editor highlights and formats, and pointing at a node marks its place", async () => {
  await type("Main<|#r|>Z->S( @r ) /* c */");
  assert.deepEqual(await page.locator("#colours .struct").allTextContents(), ["Z", "S"]);
  await press("Format");
  assert.equal(await source(), "Main <| #r |> Z -> S(@r) /* c */\n");
  await page.locator("#drawing .node text", { hasText: "S" }).hover();
  assert.equal(await text("#pointed mark"), "S");
});

test("a firing lights its pair, shows its rule and lets nodes glide, unless motion is unwanted", async () => {
  await page.evaluate(() => {
    const animate = Element.prototype.animate;
    globalThis.glides = 0;
    Element.prototype.animate = function (keys, options) {
      globalThis.glides += Boolean(keys.transform);
      return animate.call(this, keys, options);
    };
  });
  await press("Step");
  assert.equal(await page.evaluate("glides"), 0);
  await page.emulateMedia({ reducedMotion: "no-preference" });
  await page.click("#step");
  await page.waitForSelector("#drawing .firing");
  await settled();
  assert.equal(await page.evaluate("glides"), 4);
  assert.match(await text("#rules figcaption"), /^S\(#x\) >> Add/);
  assert.equal(await page.locator("#rules .node").count(), 4);
});

test("Play runs to the end, the slider goes back and forth, and idle controls are disabled", async () => {
  for (const id of ["back", "reset", "history", "stop", "undo", "refold"]) assert.ok(await page.isDisabled(`#${id}`), id);
  await page.selectOption("#speed", "fastest");
  await page.click("#play");
  await page.waitForSelector("#state.normal");
  for (const [position, count] of [["1", "1 interaction"], ["3", "3 interactions"]]) {
    await page.fill("#history", position);
    await settled();
    assert.equal(await text("#count"), count);
  }
  assert.ok(await page.isDisabled("#play"));
});

test("Lazy leaves what no result needs, and Derive supplies rules", async () => {
  await type("A >> Spin => A -> Spin\nMain <| #a, #b |> A -> Spin, A -> Dup(@a, @b)");
  for (const id of ["#lazy", "#derive"]) await page.check(id);
  await settled();
  await press("Run");
  assert.deepEqual([await text("#count"), await text("#state")], ["1 interaction", "The results are whole, with 1 pair that no result needs"]);
});

test("the keyboard alone fires a pair and unfolds a numeral", async () => {
  await type("A >> F(@r) => @r <- S(S(S(S(S(Z)))))\nMain <| #r |> A -> F(@r)");
  await page.focus("#canvas");
  await page.keyboard.press("Tab");
  for (const nodes of [1, 6]) {
    await page.keyboard.press("Enter");
    await settled();
    assert.equal(await page.locator("#drawing .node").count(), nodes);
  }
});

test("a file opens in its language, and the source, the SVG and the TikZ download", async () => {
  await page.setInputFiles("#file", path.join(root, "examples/quicksort.in"));
  await page.waitForSelector("#syntaxes [aria-pressed=true]:text('defs')");
  await settled();
  for (const [name, content] of [["Save", /^# Quicksort/], ["SVG", /^<svg/], ["TikZ", /begin{tikzpicture}/]]) {
    const [download] = await Promise.all([page.waitForEvent("download"), press(name)]);
    assert.match(await readFile(await download.path(), "utf8"), content);
  }
});

test("a long run can be stopped", async () => {
  await type("A >> Spin => A -> Spin\nMain <| #r |> A -> Spin, A -> @r");
  await page.evaluate(() => ["run", "stop"].forEach((id) => document.getElementById(id).click()));
  await settled();
  assert.deepEqual([await text("#messages"), await text("#count")], ["The run was stopped.", "0 interactions"]);
});

test("the page fits a phone, keeps its line numbers in view, and has a dark theme", async () => {
  await page.setViewportSize({ width: 360, height: 740 });
  await page.emulateMedia({ colorScheme: "dark" });
  assert.ok(await page.evaluate("document.documentElement.scrollWidth <= innerWidth"));
  await page.evaluate("document.getElementById('editor').scrollLeft = 150");
  assert.equal((await page.locator("#line-numbers").boundingBox()).x, 0);
  assert.equal(await page.evaluate("getComputedStyle(document.documentElement).backgroundColor"), "rgb(22, 27, 34)");
});
