import { tableFromArrays } from "apache-arrow";
import { describe, expect, test } from "vitest";
import * as midrank from "../../src/index";
import { argumentsOf, METHODS, run } from "../support/methods";
import { random } from "../support/random";
import { trial } from "../support/trial";
import { columnsOf, mapColumn } from "./awkward";
import { differences, gistOf, POSITIONAL, unshuffled } from "./comparing";
import { faultOf, isRefusal, leavesOf, viewsOf } from "./outcomes";

const MEASUREMENTS = ["x", "y", "z", "intake", "rate"];
const TIMES = ["time", "followUp"];

// On a binary grid, adding 1e9 is exact. The digits added keep differences from tying, which rescaling would undo.
const onGrid = (value) => Math.round((value + Math.sin(1e4 * value) / 3000) * 2 ** 22) / 2 ** 22;
const rows = [...MEASUREMENTS, ...TIMES].reduce((data, name) => mapColumn(data, name, onGrid), trial().slice(0, 72));

/** Iterations stop at about 1e-8 of their objective, which leaves half as many digits in the worst figure. */
const TOLERANCE = 1e-5;

function deepFreeze(value) {
  if (typeof value !== "object" || value === null || Object.isFrozen(value) || ArrayBuffer.isView(value)) return value;
  for (const entry of Object.values(value)) deepFreeze(entry);
  return Object.freeze(value);
}

test("the table has every export", () => {
  const named = new Set(["MidrankError", "init", ...METHODS.map(({ name }) => name)]);
  expect(Object.keys(midrank).filter((name) => !named.has(name))).toEqual([]);
});

describe.each(METHODS)("$label", (method) => {
  const except = { ...method.first?.except, ...method.except };
  const reads = columnsOf(method, rows);
  const measured = reads.filter((name) => MEASUREMENTS.includes(name));
  // Times of one subject share their unit.
  const scalable = [...measured.map((name) => [name]), ...(reads.includes("time") ? [TIMES] : [])];
  let cached;
  const reference = () => (cached ??= run(method, rows));

  test("its result is sound, survives JSON, and repeats on frozen input", async () => {
    const result = await reference();
    expect(faultOf(result, rows)).toBeUndefined();
    const saved = leavesOf(JSON.parse(JSON.stringify(result)));
    const own = leavesOf(result);
    const lost = [...saved].filter(([path, value]) => own.has(path) && String(own.get(path)) !== String(value));
    expect(lost).toEqual([]);
    const args = deepFreeze([...(await argumentsOf(method, structuredClone(rows))), structuredClone(method.options)]);
    const again = await Reflect.get(midrank, method.name)(...args.filter((value) => value !== undefined));
    expect(differences(viewsOf(again, rows), viewsOf(result, rows), 0)).toEqual([]);
  });

  if (!except.order)
    test("the order of the rows does not matter", async () => {
      const order = random(3).permutation(rows.length);
      const shuffled = await run(
        method,
        order.map((i) => rows[i]),
      );
      expect(differences(unshuffled(method, shuffled, order), await reference(), TOLERANCE, POSITIONAL)).toEqual([]);
    });

  if (scalable.length > 0 && !except.units)
    test("the units and origin of a column do not matter", async () => {
      const expected = gistOf(method, await reference());
      expect([...leavesOf(expected.gist).values()].some(Number.isFinite), "a figure without units").toBe(true);
      const changes = [
        ...scalable.flatMap((names) =>
          [1e-8, 1e8].map((factor) => [names, `times ${factor}`, (value) => value * factor]),
        ),
        ...(except.shift ? [] : measured).map((name) => [[name], "plus 1e9", (value) => value + 1e9]),
      ];
      const found = [];
      for (const [names, words, change] of changes) {
        const result = await run(
          method,
          names.reduce((data, name) => mapColumn(data, name, change), rows),
        );
        found.push(
          ...differences(gistOf(method, result), expected, TOLERANCE).map((text) => `${names} ${words} ${text}`),
        );
      }
      // So far out that variances overflow or vanish, the answer is still right, or is refused.
      for (const [names, factor] of [
        [scalable[0], 1e-200],
        [scalable.at(-1), 1e200],
      ]) {
        try {
          const result = await run(
            method,
            names.reduce((data, name) => mapColumn(data, name, (value) => value * factor), rows),
          );
          found.push(
            ...differences(gistOf(method, result).gist, expected.gist, TOLERANCE).map(
              (text) => `${names} times ${factor} ${text}`,
            ),
          );
        } catch (error) {
          if (!isRefusal(error)) throw error;
        }
      }
      expect(found).toEqual([]);
    });

  if (method.formula)
    test("rows, typed columns and Arrow give the same result, and no array is written to", async () => {
      const typed = (values) => (typeof values[0] === "number" ? Float64Array.from(values) : values);
      const make = () => Object.fromEntries(reads.map((name) => [name, typed(rows.map((row) => row[name]))]));
      const columns = make();
      for (const data of [columns, tableFromArrays(columns)])
        expect(differences(await run(method, data), await reference(), 0)).toEqual([]);
      expect(columns).toEqual(make());
    });

  if (reads.length > 0 && !except.missing)
    test("a row with a missing value counts as a row removed", async () => {
      const gaps = reads.map((name, k) => ({
        ...rows[9 * k],
        day: 100 + k,
        [name]: [null, Number.NaN, undefined][k % 3],
      }));
      const result = await run(
        method,
        gaps.reduce((data, gap, k) => data.toSpliced(7 * k, 0, gap), rows),
      );
      const ignored = new RegExp(`${POSITIONAL.source}|warnings`);
      expect(differences(result, await reference(), 0, ignored)).toEqual([]);
    });
});
