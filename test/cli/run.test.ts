import { expect, test } from "vitest";
import { version } from "../../package.json";
import { deriveFlags, readArguments } from "../../src/cli/flags";
import { dataOptions } from "../../src/data/common-options";
import * as option from "../../src/data/options";
import { rankRegression, restoreFit } from "../../src/index";
import { midrank, ROWS } from "./session";

const FIT = ["rank-regression", "y ~ x + group", "-"];

test("a command prints the summary of the function with the same options", async () => {
  const fit = rankRegression("y ~ x + group", ROWS, {
    scores: "normal",
    levels: { group: ["placebo", "low", "high"] },
  });
  const flags = ["--scores=normal", "--levels", "group=placebo,low,high"];
  expect(await midrank([...FIT, ...flags])).toEqual({ status: 0, out: `${fit.summary()}\n`, err: "" });
});

test("--json gives the table, and a fit that can be restored", async () => {
  const { out } = await midrank([...FIT, "--json", "--level", "0.9"]);
  const table = rankRegression("y ~ x + group", ROWS).table({ level: 0.9 });
  expect(JSON.parse(out).table).toEqual(table);
  expect(restoreFit(out).table({ level: 0.9 })).toEqual(table);
});

test("--level adds confidence intervals", async () => {
  expect((await midrank([...FIT, "--level", "0.9"])).out).toMatch(
    /90% confidence intervals:\n +Estimate +Lower +Upper/,
  );
});

test("help and the version go to standard output, but help that nobody asked for is an error", async () => {
  expect(await midrank(["--version"])).toEqual({ status: 0, out: `${version}\n`, err: "" });
  expect(await midrank(["--help"])).toMatchObject({
    status: 0,
    out: expect.stringMatching(/Examples:.*least-squares.*merge/s),
  });
  expect((await midrank(["help", "gee"])).out).toMatch(/--cluster COLUMN +a column of the file; required/);
  expect((await midrank(["merge", "-h"])).out).toMatch(/--range/);
  expect(await midrank([])).toMatchObject({ status: 2, out: "", err: expect.stringContaining("Usage") });
});

test.each([
  [["rankRegression"], 2, /no command "rankRegression". Did you mean "rank-regression"/],
  [["constructor"], 2, /no command/],
  [["rank-regression"], 2, /formula is missing/],
  [["rank-regression", "y ~ x"], 2, /file is missing/],
  [["rank-regression", "data.csv", "y ~ x"], 2, /comes before the file/],
  [["rank-regression", "y", "~", "x", "-"], 2, /in quotes/],
  [["rank-regression", "y ~ x +", "-"], 2, /Cannot read the formula/],
  [[...FIT, "--score", "sign"], 2, /no flag --score. Did you mean "--scores"/],
  [[...FIT, "--scores"], 2, /--scores needs a value/],
  [[...FIT, "--scores", "best"], 2, /--scores must be one of "wilcoxon"/],
  [[...FIT, "--level", "95"], 2, /--level must be a number above 0 and below 1/],
  [[...FIT, "--json", "--json"], 2, /given twice/],
  [[...FIT, "--scheme", "wild"], 2, /Add --bootstrap N/],
  [[...FIT, "--bootstrap", "1e12"], 2, /--bootstrap must be a whole number/],
  [["local-regression", "y ~ x", "-", "--bootstrap", "10"], 2, /needs a model with coefficients/],
  [["gee", "y ~ x", "-"], 2, /gee needs --cluster/],
  [[...FIT, "--case-weights", "w"], 1, /no column "w", which --case-weights names/],
  [["rank-regression", "y ~ x", "absent.csv"], 1, /Cannot read "absent.csv": there is no such file/],
  [["rank-regression", "y ~ x", "."], 1, /it is a folder/],
])("%j ends with status %i and one line", async (words, status, message) => {
  const result = await midrank(words);
  expect(result).toMatchObject({ status, out: "", err: expect.stringMatching(message) });
  expect(result.err).toMatch(/^midrank: [^\n]*\n$/);
});

test("faults are placed by the file's lines, and settled by flags", async () => {
  const file = "Title\n\ny,x,note\n1,1,a\n2,0,7\n4,lost,8\n3,3,9\n5,4,\x1b[2J\n";
  const fit = (formula, ...flags) => midrank(["least-squares", formula, "-", ...flags], file);
  expect((await fit("y ~ x")).err).toMatch(/note: The lines above line 3.*\n.*"lost" on line 6.*--missing-values/);
  expect((await fit("y ~ log(x)", "--missing-values", "lost")).err).toMatch(/infinite on line 5/);
  expect((await fit("y ~ x", "--missing-values", "lost", "--missing", "error")).err).toMatch(/line 6.*--missing drop/);
  expect((await fit("y ~ note", "--missing-values", "a")).err).not.toContain("\x1b");
  // The column "note" is faulty too, but is not used.
  expect((await fit("y ~ x", "--missing-values", "lost")).out).toMatch(/Observations: 4 \(1 row left out\)/);
});

test("each kind of option has a spelling", () => {
  const method = {
    ...dataOptions(),
    nullValue: option.number(),
    steps: option.integer({ infinite: true }),
    type: option.choice([1, 2, 3]),
    exact: option.boolean(),
    continuity: option.boolean(),
    order: option.numbers(),
    scatter: option.matrix(),
    start: option.record(option.number()),
    instruments: option.names(),
    folds: option.either(option.column(), option.integer()),
    cutoffs: option.custom("an object", (value) => value.heavy > 0),
  };
  const line = `--levels g=b,a --levels h=1,2 --null-value -1.5 --steps inf --type 2 --exact file --no-continuity --order 1,0
    --scatter 1,0;0,1 --start Vm=200,K=0.1 --instruments a,b --folds 5 --cutoffs {"heavy":7} -- --odd`;
  const { positionals, options } = readArguments(line.split(/\s+/), deriveFlags({ method }), "fit");
  expect(positionals).toEqual(["file", "--odd"]);
  expect(options.method).toEqual({
    levels: { g: ["b", "a"], h: ["1", "2"] },
    ...{ nullValue: -1.5, steps: Infinity, type: 2, exact: true, continuity: false, order: [1, 0] },
    ...{
      scatter: [
        [1, 0],
        [0, 1],
      ],
      start: { Vm: 200, K: 0.1 },
      instruments: ["a", "b"],
      folds: 5,
      cutoffs: { heavy: 7 },
    },
  });
});

test("a flag that the method has is its own, unless prefixed; the seed serves both", () => {
  const schema = { steps: option.integer(), seed: option.integer() };
  const flags = deriveFlags({ method: schema, bootstrap: schema });
  const { options } = readArguments("--steps 1 --bootstrap-steps 2 --seed 3".split(" "), flags, "fit");
  expect(options).toMatchObject({ method: { steps: 1, seed: 3 }, bootstrap: { steps: 2, seed: 3 } });
});
