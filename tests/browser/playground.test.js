// The playground from end to end, in headless Chromium.
// INET names the binary and CHROMIUM the browser, if the defaults do not fit.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import path from "node:path";
import { after, afterEach, before, beforeEach, test } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const root = fileURLToPath(new URL("../..", import.meta.url));
let server, browser, page, origin, faults;

function findBrowser() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const onPath = process.env.PATH.split(path.delimiter).flatMap((folder) => names.map((name) => path.join(folder, name)));
  return process.env.CHROMIUM ?? onPath.find(existsSync);
}

before(async () => {
  const binary = process.env.INET ?? path.join(root, "target/release/inet");
  server = spawn(binary, ["serve", "--port", "0", path.join(root, "examples/add.zz")]);
  origin = String(await once(server.stdout, "data")).match(/http:\/\/[\d.:]+/)[0];
  browser = await chromium.launch({ executablePath: findBrowser() });
});

after(async () => {
  await browser?.close();
  server.kill();
});

beforeEach(async () => {
  page = await browser.newPage({ viewport: { width: 1400, height: 800 } });
  faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (entry) => entry.type() === "error" && faults.push(entry.text()));
  page.on("request", (request) => request.url().startsWith(origin) || faults.push(`fetched ${request.url()}`));
  await visit("/");
});

afterEach(async () => {
  await page.close();
  assert.deepEqual(faults, []);
});

const settled = () => page.waitForSelector("body[aria-busy=false]");
const text = (selector) => page.textContent(selector);
const source = () => page.inputValue("#source");
const base64url = (program) => Buffer.from(program).toString("base64url");

async function visit(address) {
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
  const results = { cuts: "three . 3'c", postfix: "Z S S S $three", forth: ". Z S S S $three" };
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
  await visit(`/playground/${base64url(program)}?syntax=cuts`);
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
    await visit("/");
    await visit(link);
    assert.deepEqual([await source(), await text("#result")], [program, "S(Z)"]);
  }
});

test("a stored link without a syntax is postfix, and imports the built-in library", async () => {
  await visit("/playground/cmVxdWlyZSAic3RkL05hdC5pIgpvbmUgdHdvIGFkZA");
  await press("Run");
  assert.equal(await text("#result"), "zero add1 add1 add1");
});

test("a damaged link is reported", async () => {
  await visit("/playground/_w");
  assert.match(await text("#messages"), /link is damaged/);
});

test("names and messages are text, never markup", async () => {
  const name = "<img/src=x/onerror=alert`1`>";
  await visit(`/playground/${base64url(`* (${name}) -- value!\n. ${name}`)}?syntax=forth`);
  assert.equal(await text("#drawing .node text"), name);
  await type(`. <img/src=x>`);
  assert.match(await text("#messages"), /<img\/src=x> is not defined/);
  assert.equal(await page.locator("img").count(), 0);
});

test("dragging pans, the wheel zooms, and Fit undoes both", async () => {
  const box = () => page.locator("#drawing").boundingBox();
  const start = await box();
  await page.mouse.move(700, 100);
  await page.mouse.down();
  await page.mouse.move(760, 140);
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
