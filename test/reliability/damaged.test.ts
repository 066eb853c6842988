// Text and JSON from outside: saved fits, parts of a resample, expressions and CSV.
import { expect, test } from "vitest";
import { readCsv } from "../../src/csv/index";
import * as midrank from "../../src/index";
import { expectRefusal } from "../support/expect";
import { METHODS, run } from "../support/methods";
import { random, times } from "../support/random";
import { trial } from "../support/trial";
import { EFFORT, faultsOf, pick } from "./awkward";
import { leavesOf } from "./outcomes";

const rows = trial().slice(0, 40);
const REPLACEMENTS = [undefined, null, true, 0, -1, 0.5, 3, 1e9, 1e300, -1e300, "Infinity", "", "x", "(", [], [[]], {}];

/** A copy of some JSON with one entry replaced. A walk from the top picks it, so that long arrays get no more than their share. */
function damage(value, draws, path = "") {
  const keys = typeof value === "object" && value !== null ? Object.keys(value) : [];
  if (keys.length === 0 || draws.integer(8) === 0) {
    const replacement = pick(draws, REPLACEMENTS);
    return { copy: replacement, words: [path, replacement] };
  }
  const key = pick(draws, path === "" ? [...keys, ...keys.map(() => ("part" in value ? "part" : "saved"))] : keys);
  const { copy, words } = damage(value[key], draws, `${path}.${key}`);
  return { copy: Array.isArray(value) ? value.with(Number(key), copy) : { ...value, [key]: copy }, words };
}

test("a damaged fit of any kind is refused, or is sound", async () => {
  const draws = random(1);
  const faults = [];
  for (const method of METHODS.filter(({ resampling }) => resampling)) {
    const saved = JSON.parse(JSON.stringify(run(method, rows)));
    const draw = () => {
      const { copy, words } = damage(saved, draws);
      return [[method.name, words], () => midrank.restoreFit(copy), rows];
    };
    faults.push(...(await faultsOf(10, draw)));
  }
  expect(faults).toEqual([]);
});

test.each([
  ["bootstrap", { replicates: 20, interval: "studentized" }],
  ["bootstrap", { replicates: 20, scheme: "wild" }],
  ["jackknife", {}],
])("damaged parts of a %s %o are refused, or merge soundly", async (name, options) => {
  const [draws, fit] = [random(2), midrank.leastSquares("y ~ x", rows.slice(0, 20))];
  const parts = await Promise.all(
    [
      [0, 8],
      [8, 20],
    ].map((range) => Reflect.get(midrank, name)(fit, { ...options, range, workers: 0 })),
  );
  const [first, second] = parts.map((part) => JSON.parse(JSON.stringify(part)));
  expect(leavesOf(midrank.mergeResamples([first, second])).get(".replicates")).toBe(20);
  const faults = await faultsOf(100, () => {
    const { copy, words } = damage(first, draws);
    // Alone, a part has nothing to disagree with.
    const given = draws.integer(2) ? [copy] : [copy, second];
    return [words, () => midrank.mergeResamples(given)];
  });
  expect(faults).toEqual([]);
});

test("any expression is refused, or gives a sound nonlinear fit", async () => {
  const draws = random(3);
  const leaves = ["a", "b", "a", "b", "x", "z", "0", "2", "1e308", "arm", "pi", "`", ""];
  const expression = (depth) => {
    if (depth === 0) return pick(draws, leaves);
    const [left, right] = times(2, () => expression(draws.integer(depth)));
    if (draws.integer(3) === 0)
      return `${pick(draws, ["exp", "log", "sqrt", "abs", "-", "sin", "I", "constructor"])}(${left})`;
    return `(${left} ${pick(draws, [..."+-*/^+*", ",", ":", "<"])} ${right})`;
  };
  const faults = await faultsOf(100, () => {
    const formula = `y ~ a ${pick(draws, [..."+*"])} ${expression(3)} ${pick(draws, [..."+*^"])} b`;
    const fit = pick(draws, [midrank.rankNonlinear, midrank.nonlinearLeastSquares]);
    return [
      [fit.name, formula],
      () => fit(formula, rows.slice(0, 12), { start: { a: 1, b: 1 }, maxIterations: 20 }),
      rows,
    ];
  });
  expect(faults).toEqual([]);
});

// It takes ten seconds, so only a wider search runs it.
test.runIf(EFFORT > 1)("a CSV field of millions of quotes or digit groups does not overflow the stack", () => {
  const quoted = readCsv(`a,b\n1, "${'x""'.repeat(4e6)}"\n`);
  expect(quoted.b[0]).toHaveLength(8e6);
  expectRefusal(() => readCsv(`a;b\n1;2\n2;1${",000".repeat(4e6)}\n3;4\n`), "invalid-csv", /Column "b"/);
});
