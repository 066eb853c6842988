import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build, preview } from "vite";
import { afterAll, beforeAll, expect, inject, test } from "vitest";
import { launchChromium } from "../support/chromium";

const { folder, reference } = inject("installed");
const project = { root: folder, configFile: false, logLevel: "error" };

let browser;
let server;
beforeAll(async () => {
  // It serves the folder's files as they are.
  server = await preview({ ...project, build: { outDir: "." }, preview: { host: "127.0.0.1", port: 0 } });
  browser = await launchChromium();
});
afterAll(() => Promise.all([browser?.close(), server?.close()]));

/** Bundles a page into a folder of its name. */
const bundle = (name) =>
  build({ ...project, base: "./", build: { outDir: name, rollupOptions: { input: join(folder, `${name}.html`) } } });

/** What the page leaves in `window.outcome`, and what it fetched. */
async function visit(path) {
  const page = await browser.newPage();
  const [errors, requests] = [[], []];
  page.on("pageerror", (error) => errors.push(error));
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(server.resolvedUrls.local[0] + path, { timeout: 0 });
  const outcome = await page.evaluate("window.outcome");
  await page.close();
  expect(errors).toEqual([]);
  return { outcome, requests };
}

test("a module script without a bundler gives Node's bits", async () => {
  expect((await visit("plain.html")).outcome).toEqual(reference);
});

test("a Vite bundle gives Node's bits", async () => {
  await bundle("bundled");
  expect((await visit("bundled/bundled.html")).outcome).toEqual(reference);
});

test("a Vite bundle of rankRegression fits, and fetches at most 130 KB gzipped", async () => {
  await bundle("one-function");
  const { outcome, requests } = await visit("one-function/one-function.html");
  expect(outcome).toBeCloseTo(2, 9);
  const assets = join(folder, "one-function/assets");
  const fetched = readdirSync(assets).filter((file) => requests.some((url) => url.endsWith(file)));
  const bytes = fetched.reduce((total, file) => total + gzipSync(readFileSync(join(assets, file))).length, 0);
  expect(bytes).toBeLessThanOrEqual(130_000);
});

test("where a policy forbids workers, the page computes the same draws itself", async () => {
  expect((await visit("no-workers.html")).outcome).toBe(reference.alone);
});

test("where a policy forbids compiling, the error names init, and init serves the page and its workers", async () => {
  const { before, after } = (await visit("no-compiling.html")).outcome;
  expect(before).toEqual({ code: "unavailable", message: expect.stringContaining("init()") });
  expect(after).toEqual(reference);
});
