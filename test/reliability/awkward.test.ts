// A seeded sample of awkward calls. MIDRANK_FUZZ=20 draws twenty times as many, from other seeds.
import { describe, expect, test } from "vitest";
import * as midrank from "../../src/index";
import { argumentsOf, METHODS, run } from "../support/methods";
import { random } from "../support/random";
import { trial } from "../support/trial";
import { awkwardRows, EFFORT, faultsOf, mapColumn, oddValues, optionsOf, pick } from "./awkward";
import { faultOfCall } from "./outcomes";

const all = trial();
const rows = all.slice(0, 40);

describe.each(METHODS.map((method, place) => ({ ...method, place })))("$label", (method) => {
  test("awkward data and odd arguments give a sound result or a refusal", async () => {
    const draws = random(1000 * EFFORT + method.place);
    const options = [...(await optionsOf(method, rows))];
    const choices = options.filter(([, values]) => values.length > 0);
    const args = [...(await argumentsOf(method, rows)), method.options];
    const call = Reflect.get(midrank, method.name);

    const ofData = await faultsOf(12, () => {
      const { rows: data, story } = awkwardRows(method, all, draws);
      const [name, values] = (draws.integer(2) && pick(draws, choices)) || [];
      const given = name ? { ...method.options, [name]: pick(draws, values) } : method.options;
      return [[story, given], () => run(method, data, given), data];
    });
    const ofArguments = await faultsOf(15, () => {
      // Without its options a resampling function draws thousands of replicates.
      const [place, value] = [
        draws.integer(args.length - Number(Boolean(method.options?.replicates))),
        pick(draws, oddValues()),
      ];
      return [{ place, value }, () => call(...args.with(place, value))];
    });
    const ofOptions = await faultsOf(Math.min(25, 3 * options.length), () => {
      const given = { [pick(draws, options)[0]]: pick(draws, oddValues().slice(1)) };
      return [given, () => call(...args.with(-1, { ...method.options, ...given })), rows];
    });
    const result = await call(...args);
    const own = Object.getOwnPropertyNames(result).filter(
      (name) =>
        typeof Object.getOwnPropertyDescriptor(result, name).value === "function" &&
        !/toJSON|phi|derivative/.test(name),
    );
    const ofMethods = await faultsOf(3 * own.length, () => {
      const [name, value] = [pick(draws, own), pick(draws, oddValues())];
      const given = pick(draws, [[value], [rows, value], [{ level: value }], [awkwardRows(method, all, draws).rows]]);
      return [{ name, given }, () => result[name](...given)];
    });
    expect([...ofData, ...ofArguments, ...ofOptions, ...ofMethods]).toEqual([]);
  });
});

const tinyButOne = (factor) => mapColumn(all.slice(8, 20), "y", (value, i) => (i === 2 ? value : value * factor));

test.each([
  [
    "a lasso whose response's spread is subnormal",
    () => midrank.rankLasso("y ~ x + z", tinyButOne(5e-323), { lambda: 0.05 }),
  ],
  [
    "a Walsh median of residuals that overflow",
    () =>
      midrank.rankGee(
        "y ~ x",
        mapColumn(all.slice(36, 76), "y", (y, i) => (i === 1 ? 1e300 * y : y)),
        { cluster: "id", weights: "gr" },
      ),
  ],
  [
    "cross-validation of scores that overflow",
    () =>
      midrank.rankLasso(
        "y ~ x + z",
        mapColumn(
          mapColumn(all.slice(36, 76), "y", (y, i) => (i === 2 ? y : y * 5e-323)),
          "x",
          (x, i) => x * 10 ** ((i % 21) * 3 - 30),
        ),
        { lambda: 0.05, criterion: "cross-validation" },
      ),
  ],
  [
    "a link function far from the data",
    () =>
      midrank.linkFunction(
        run(
          METHODS.find(({ name }) => name === "singleIndexGee"),
          rows,
        ),
        { at: [1e300] },
      ),
  ],
  ["trimmed squares that underflow", () => midrank.lts("y ~ x", tinyButOne(1e-170), { reweight: true })],
  [
    "a bootstrap whose squares overflow",
    () => midrank.bootstrap([1e300, -1e300, 3e299, 1], "mean", { replicates: 20 }),
  ],
])("%s", async (_, call) => {
  expect(await faultOfCall(call, rows)).toBeUndefined();
});
