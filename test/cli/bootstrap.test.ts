import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { afterAll, expect, test } from "vitest";
import { bootstrap, leastSquares, rankRegression } from "../../src/index";
import { toCsv } from "../support/trial";
import { midrank, ROWS } from "./session";

const folder = mkdtempSync(join(tmpdir(), "midrank-"));
afterAll(() => rmSync(folder, { recursive: true }));

const RUN = ["least-squares", "y ~ x", "-", "--bootstrap", "200", "--scheme", "wild"];
const whole = () => bootstrap(leastSquares("y ~ x", ROWS), { replicates: 200, scheme: "wild" });

async function part(range, ...flags) {
  const path = join(mkdtempSync(join(folder, "part-")), `from-${range.split(":")[0]}.json`);
  expect(await midrank([...RUN, "--range", range, "--output", path, ...flags])).toEqual({
    status: 0,
    out: "",
    err: "",
  });
  expect(readdirSync(join(path, ".."))).toHaveLength(1);
  return path;
}

test("--bootstrap prints the fit and its bootstrap, with a bar only on a terminal", async () => {
  const plain = await midrank(RUN);
  expect(plain).toEqual({
    status: 0,
    out: `${leastSquares("y ~ x", ROWS).summary()}\n\n${(await whole()).summary()}\n`,
    err: "",
  });
  const terminal = await midrank(RUN, undefined, true);
  expect(terminal.out).toBe(plain.out);
  expect(terminal.err).toMatch(/bootstrap \[#+\] 100% 200\/200\r.\[K$/);
});

test("merged parts are the whole run, bit for bit", async () => {
  const parts = [await part("199:200"), await part("0:50"), await part("50:199")];
  const merged = await midrank(["merge", ...parts, "--json"]);
  expect(JSON.parse(merged.out)).toEqual(JSON.parse((await midrank([...RUN, "--json"])).out));
  expect(JSON.parse(merged.out).table).toEqual((await whole()).table());
});

test("overlapping, foreign, damaged and missing parts are named", async () => {
  const first = await part("0:100");
  const cut = join(folder, "cut.json");
  writeFileSync(cut, readFileSync(first).subarray(0, 100));
  const failure = (message) => ({ status: 1, out: "", err: expect.stringMatching(message) });
  expect(await midrank(["merge", first, await part("50:200")])).toEqual(failure(/from-0.json.*from-50.json.* overlap/));
  expect(await midrank(["merge", first, await part("100:200", "--seed", "2")])).toEqual(
    failure(/from-100.json.*seed 2/),
  );
  expect(await midrank(["merge", first, cut])).toEqual(failure(/cut.json/));
  expect((await midrank(["merge", first, "--json"])).err).toMatch(/warning: .*100.*200/);
});

test("an output that cannot be written, or that is the input, is refused, and a failed run writes nothing", async () => {
  const [data, output] = [join(folder, "input.csv"), join(folder, "never.json")];
  writeFileSync(data, toCsv(ROWS));
  expect((await midrank([...RUN, "--output", join(folder, "absent", "a.json")])).err).toMatch(
    /Cannot write .*no such file/,
  );
  expect((await midrank(["least-squares", "y ~ x", data, "--output", data])).err).toMatch(/overwrite the input/);
  expect((await midrank([...RUN, "--range", "0:201", "--output", output])).status).toBe(2);
  expect(existsSync(output)).toBe(false);
});

test.skipIf(!spawnSync("parallel", ["--version"]).stdout?.includes("GNU"))(
  "the GNU parallel example gives the result of one run",
  async () => {
    const [program, data] = [join(folder, "midrank"), join(folder, "a trial.csv")];
    buildSync({
      entryPoints: ["src/cli/main.ts"],
      outfile: program,
      bundle: true,
      platform: "node",
      external: ["vega", "vega-lite"],
    });
    writeFileSync(data, toCsv(ROWS));
    const env = { ...process.env, PATH: `${folder}:${process.env.PATH}`, PARALLEL_HOME: folder };
    const words = ["examples/parallel-bootstrap.sh", "y ~ x", data, "101", "3", join(folder, "parts")];
    const { status, stdout } = spawnSync("bash", words, { env, encoding: "utf8" });
    const expected = await bootstrap(rankRegression("y ~ x", ROWS), { replicates: 101 });
    expect({ status, stdout }).toEqual({ status: 0, stdout: `${expected.summary()}\n` });
  },
);
