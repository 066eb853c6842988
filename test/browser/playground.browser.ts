import { readFileSync } from "node:fs";
import { createServer } from "vite";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { readCsv } from "../../src/csv/index";
import { bootstrap, leastSquares, rankRegression } from "../../src/index";
import { launchChromium } from "../support/chromium";

const NAMES = ["<img src=x onerror=alert(1)>", "a.b[0]", "__proto__"];
const states = readCsv(readFileSync("examples/data/states.csv"));

let server;
let browser;
let page;
let address;
/** Errors, dialogs, and requests that leave the page's server or send it anything. */
const incidents = [];

beforeAll(async () => {
  server = await createServer({
    root: "examples/playground",
    logLevel: "error",
    server: { host: "127.0.0.1", port: 0, watch: null },
  });
  address = (await server.listen()).resolvedUrls.local[0];
  browser = await launchChromium();
  page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
  page.setDefaultTimeout(120_000);
  page.on("pageerror", (error) => incidents.push(error.message));
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && incidents.push(message.text()));
  page.on("dialog", (dialog) => incidents.push(dialog.message()) && dialog.dismiss());
  page.context().on("request", (request) => {
    const isOwn =
      request
        .url()
        .replace(/^blob:/, "")
        .startsWith(address) && request.method() === "GET";
    if (!isOwn) incidents.push(request.url());
  });
  await page.goto(address);
});

afterEach(async ({ task }) => {
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: `${process.env.SCREENSHOTS}/${task.id}.png`, fullPage: true });
  expect(incidents.splice(0)).toEqual([]);
});

afterAll(async () => {
  await browser?.close();
  await server?.close();
});

const textOf = (selector) => expect.poll(async () => (await page.locator(selector).allTextContents()).join("\n"));
const cellsOf = (table) => page.locator(`${table} tbody tr:last-child td`).allTextContents();
const focused = () => page.evaluate(() => document.activeElement.id);
const choose = (index) => page.getByLabel("Example").selectOption({ index });

async function type(formula) {
  await page.getByLabel("Formula", { exact: true }).fill(formula);
  await page.keyboard.press("Enter");
}

async function drop(text) {
  const dataTransfer = await page.evaluateHandle((content) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([content], "mine.csv"));
    return transfer;
  }, text);
  await page.dispatchEvent("body", "drop", { dataTransfer });
}

async function tabTo(id) {
  for (let presses = 0; presses < 40 && (await focused()) !== id; presses++) await page.keyboard.press("Tab");
  expect(await focused()).toBe(id);
}

test("the page opens on a fit beside least squares, in the table and in the plot", async () => {
  await textOf("#first-plot").toMatch(/graduates.*income.*Least squares/);
  const cells = await cellsOf("#table");
  const slopes = [rankRegression, leastSquares].map((fit) =>
    fit("income ~ graduates", states).coefficients[1].toPrecision(4),
  );
  expect([cells[0], cells[4]]).toEqual(slopes);
  await page.getByLabel("Second plot").selectOption("qq");
  await textOf("#second-plot").toContain("Normal quantile");
});

test("a bootstrap gives the standard error that Node gives", async () => {
  await page.getByLabel("Replicates", { exact: true }).fill("300");
  await page.getByRole("button", { name: "Run" }).click();
  await textOf("#bootstrap-plot").toContain("replicates");
  const { standardErrors } = await bootstrap(rankRegression("income ~ graduates", states), {
    replicates: 300,
    workers: 0,
  });
  expect((await cellsOf("#bootstrap-table"))[1]).toBe(standardErrors[1].toPrecision(4));
});

test("by keyboard alone: an example, a formula, a bootstrap that shows progress, and its cancelling", async () => {
  await tabTo("example");
  await page.keyboard.press("ArrowDown");
  await textOf("#first-plot").toContain("growth");
  await tabTo("formula");
  await page.keyboard.type("growth ~ savings\n");
  await textOf("#table tbody").toContain("savings");
  await tabTo("replicates");
  await page.keyboard.type("1000000");
  await tabTo("start");
  await page.keyboard.press("Enter");
  await expect.poll(() => page.getByRole("progressbar").evaluate((bar) => bar.value)).toBeGreaterThan(0);
  expect(await focused()).toBe("cancel");
  await page.keyboard.press("Space");
  await textOf("#status").toBe("Cancelled.");
  expect(await focused()).toBe("start");
  expect(await page.locator("#bootstrap-table table").count()).toBe(0);
});

test("a new fit ends the bootstrap of the old one", async () => {
  await page.getByRole("button", { name: "Run" }).click();
  await textOf("#status").toContain("Running");
  await page.getByLabel("Method").selectOption("lts");
  await textOf("#status").toBe("");
  expect(await page.locator("#progress").isVisible()).toBe(false);
});

test.each([
  [3, "log(acceleration)"],
  [4, "Estimates of the cells"],
  [5, "Number at risk"],
])("example %d draws %s", async (index, text) => {
  await choose(index);
  await textOf("#first-plot").toContain(text);
});

test("a dropped file's column names stay text, and the data cause no request", async () => {
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  const rows = Array.from({ length: 30 }, (_, i) => [i, (i * 7) % 11, 2 * i + Math.sin(i)].join());
  await drop([NAMES.join(), ...rows].join("\n"));
  await textOf("#about").toContain("mine.csv: 30 rows");
  await textOf("#first-plot").toContain(NAMES[0]);
  await type(`\`${NAMES[2]}\` ~ \`${NAMES[0]}\``);
  await page.getByRole("button", { name: NAMES[1] }).click();
  await page.keyboard.press("Enter");
  await expect.poll(() => page.locator("#first-plot text").allTextContents()).toEqual(expect.arrayContaining(NAMES));
  await textOf("#table").toContain(NAMES[0]);
  expect(await page.locator("img").count()).toBe(0);
  expect(requests).toEqual([]);
});

test("a wrong formula or file is explained, and leaves no stale result", async () => {
  await type("absent ~ 1");
  await textOf("#error").toContain('"absent"');
  expect(await page.locator("#output").isVisible()).toBe(false);
  await page.locator("#file").setInputFiles({ name: "empty.csv", mimeType: "text/csv", buffer: Buffer.from("") });
  await textOf("#error").toContain("empty.csv: ");
});

test("on a narrow screen nothing sticks out, and the plot is drawn to fit", async () => {
  await page.setViewportSize({ width: 360, height: 700 });
  await choose(2);
  await textOf("#first-plot").toContain("illiteracy");
  expect(Number(await page.locator("#first-plot svg").getAttribute("width"))).toBeLessThan(400);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
});
