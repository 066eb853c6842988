import * as arrow from "apache-arrow";
import * as arquero from "arquero";
import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { groupCodes, splitByGroup } from "../../src/data/factor";
import { toFrame } from "../../src/data/frame";
import { gather, gatherAgain } from "../../src/data/gather";
import { columnsOf, groupsOf, numbersOf } from "../../src/data/parts";
import { readPairs, readSample, readSamples } from "../../src/data/samples";
import { readTable } from "../../src/data/table";
import { prepare } from "../../src/formula/prepare";
import { expectRefusal } from "../support/expect";

const COLUMNS = {
  y: [1.5, 2, null, 4, 5, 6.25],
  x: [3, 1, 4, 1, 5, 9],
  g: ["b", "a", "c", "b", null, "a"],
  ok: [true, false, true, true, false, true],
};
const ROWS = COLUMNS.y.map((_, i) =>
  Object.fromEntries(Object.entries(COLUMNS).map(([name, values]) => [name, values[i]])),
);
const model = (data, formula = "y ~ x + g + ok", settings = {}) => prepare({ formula, data }, settings);
const numbers = (data, name) => [...gather(toFrame(data), {}, { read: columnsOf([name]) }).values.read.columns[0]];
const groups = (data, given, settings = {}) =>
  gather(toFrame(data), settings, { cluster: groupsOf(given) }).values.cluster;

const vectors = () => ({
  y: arrow.vectorFromArray(COLUMNS.y, new arrow.Float32()),
  x: arrow.makeVector(BigInt64Array.from(COLUMNS.x, BigInt)),
  g: arrow.vectorFromArray(COLUMNS.g, new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8())),
  ok: arrow.vectorFromArray(COLUMNS.ok),
});
const table = new arrow.Table(vectors());

test.each([
  ["columns", COLUMNS],
  [
    "typed arrays",
    { ...COLUMNS, y: Float64Array.from(COLUMNS.y, (y) => y ?? Number.NaN), x: Uint8Array.from(COLUMNS.x) },
  ],
  ["rows", ROWS],
  [
    "rows that omit what is missing",
    ROWS.map((row) => Object.fromEntries(Object.entries(row).filter(([, cell]) => cell !== null))),
  ],
  ["an Arrow table", table],
  ["an Arrow table in chunks", arrow.tableFromIPC(arrow.tableToIPC(table.slice(0, 3).concat(table.slice(3))))],
  ["Arrow vectors", vectors()],
  ["Arrow rows", table.toArray()],
  ["an Arquero table", arquero.table(COLUMNS)],
  ["an Arquero view of Arrow", arquero.fromArrow(arrow.tableToIPC(table))],
])("%s give the same design", (_, data) => {
  for (const formula of ["y ~ x + g + ok", "y ~ ."]) {
    expect(model(data, formula)).toMatchObject({
      y: Float64Array.of(1.5, 2, 4, 6.25),
      columns: [Float64Array.of(3, 1, 1, 9), Float64Array.of(1, 0, 1, 0), Float64Array.of(1, 0, 1, 1)],
      names: ["x", "gb", "okTRUE"],
      kept: Int32Array.of(0, 1, 3, 5),
      dropped: [2, 4],
    });
  }
});

test("Arrow's slices, half floats and decimals are read as values, not as buffers", () => {
  expect(numbers(table.slice(3), "x")).toEqual([1, 5, 9]);
  expect(numbers(new arrow.Table({ h: arrow.vectorFromArray([1.5, -2], new arrow.Float16()) }), "h")).toEqual([
    1.5, -2,
  ]);
  const data = Uint32Array.of(12345, 0, 0, 0, -5, -1, -1, -1);
  const decimals = arrow.makeVector(arrow.makeData({ type: new arrow.Decimal(2, 10, 128), length: 2, data }));
  expect(numbers(new arrow.Table({ decimals }), "decimals")).toEqual([123.45, -0.05]);
});

test("an Arquero table's filter and order are respected", () => {
  expect(numbers(arquero.table(COLUMNS).filter("d.x > 3").orderby(arquero.desc("x")), "x")).toEqual([9, 5, 4]);
});

test("64-bit identifiers that are equal as doubles stay apart", () => {
  const id = BigInt64Array.of(2n ** 60n + 1n, 2n ** 60n, 7n, 2n ** 60n + 1n);
  expect(groups(arrow.makeTable({ id }), "id").codes).toEqual(Int32Array.of(2, 1, 0, 2));
  expect(numbers({ id }, "id")).toEqual([2 ** 60, 2 ** 60, 7, 2 ** 60]);
});

test("only the columns in use are read, and the user's arrays are neither kept nor changed", () => {
  const x = Float64Array.of(1, 2, 3);
  const { columns } = model({ y: Object.freeze([1, 2, 3]), x, other: [{}, Infinity, "a"] }, "y ~ x");
  x.fill(0);
  expect(columns).toEqual([Float64Array.of(1, 2, 3)]);
});

test("names that every object inherits are columns only where the data have them", () => {
  const rows = JSON.parse('[{"y":1,"__proto__":2},{"y":2},{"y":3,"__proto__":5}]');
  expect(model(rows, "y ~ .")).toMatchObject({ names: ["__proto__"], dropped: [1] });
  expectRefusal(() => model(rows, "y ~ constructor"), "unknown-name", /no column "constructor"/);
  expect(model({ y: [1, 2], toString: ["a", "b"] }, "y ~ toString", { levels: {} }).names).toEqual(["toStringb"]);
});

test.each([
  [[], "invalid-data", /empty/],
  [{ y: [], x: [] }, "invalid-data", /empty/],
  [{}, "invalid-data", /no columns/],
  ["a,b", "invalid-data", /row objects/],
  [Promise.resolve(ROWS), "invalid-data", /await/],
  [[ROWS[0], null], "invalid-data", /Row 1 .* null/],
  [{ y: [1, 2], x: [1] }, "invalid-data", /"x" has 1 values but column "y" has 2/],
  [{ y: [1, 2], X: [1, 2] }, "unknown-name", /no column "x". Did you mean "X"/],
  [{ y: [null, 2, 3], x: [1, 2, -Infinity] }, "invalid-data", /"x" is infinite in row 2/],
  [{ y: [1, 2], x: [1, "n/a"] }, "invalid-data", /"x" holds "n\/a" in row 1 but 1 in row 0/],
  [{ y: ["1", "two"], x: [1, 2] }, "invalid-data", /"y" must be numeric.*"two" in row 1/],
  [{ y: [1], x: [new Date(0)] }, "invalid-data", /a Date in row 0.*getTime/],
  [{ y: [1, 2], x: [null, Number.NaN] }, "too-few-observations", /"x" is missing in 2 of the 2 rows/],
])("bad data are refused by their cause (%#)", (data, code, message) => {
  expectRefusal(() => model(data, "y ~ x"), code, message);
});

test("a missing value is refused on request, and an infinite one matters only in a row that is used", () => {
  expectRefusal(() => model(COLUMNS, "x ~ g", { missing: "error" }), "missing-value", /"g" is missing in row 4/);
  expect(model({ y: [null, 1], x: [Infinity, 2] }, "y ~ x").n).toBe(1);
  expect(readTable({ x: [null, 2] }, { keepsMissing: true }).columns).toEqual([Float64Array.of(Number.NaN, 2)]);
  expect(readTable({ x: [Infinity, 2] }, { keepsInfinite: true }).columns[0][0]).toBe(Infinity);
});

test("groups are sorted by value, and list their rows in the data's order", () => {
  const found = groups({ id: [10, 9, 10, -0, 0, 10] }, "id");
  expect(found).toMatchObject({ labels: [0, 9, 10], count: 3, largest: 3, offsets: Int32Array.of(0, 2, 3, 6) });
  expect(found.order).toEqual(Int32Array.of(3, 4, 1, 0, 2, 5));
  expect(splitByGroup([1, 2, 3, 4, 5, 6], found).map((sample) => [...sample])).toEqual([[4, 5], [2], [1, 3, 6]]);
  expect(groups({ id: [-1, 0, -0, 7, 7, 8] }, "id").codes).toEqual(Int32Array.of(0, 1, 1, 2, 2, 3));
  expect(groupCodes(Int32Array.of(2, 0), 3).offsets).toEqual(Int32Array.of(0, 1, 1, 2));
  expect(groups(COLUMNS, "g", { levels: { g: ["c", "unused", "a", "b"] } }).levels).toEqual(["c", "a", "b"]);
});

test("levels must name a column, and list each of its values once", () => {
  const withLevels = (levels) => () => model(COLUMNS, "y ~ x + g", { levels });
  expectRefusal(withLevels({ h: ["a"] }), "unknown-name", /"h", which option "levels" names/);
  expectRefusal(withLevels({ g: ["a"] }), "invalid-option", /"b", which option "levels" does not list/);
  expectRefusal(withLevels({ g: ["a", "b", "a"] }), "invalid-option", /twice/);
  expectRefusal(withLevels({ x: [9, 3, 1] }), "invalid-option", /factor\(x\)/);
});

test("an option's column is checked for its name, length and range", () => {
  const weights = (given) => () => gather(toFrame(COLUMNS), {}, { caseWeights: numbersOf(given, { above: 0 }) });
  expectRefusal(weights("w"), "unknown-name", /"w", which option "caseWeights" names/);
  expectRefusal(weights([1, 2]), "invalid-data", /length 2, but there are 6 rows/);
  expectRefusal(weights([null, 1, 0, 1, 1, 1]), "invalid-data", /above 0, but is 0 in row 2/);
});

test("a further column is read on the rows of a fit", () => {
  expect(gatherAgain(model(COLUMNS), { strata: groupsOf("g") }).strata.codes).toEqual(Int32Array.of(1, 0, 1, 0));
  expectRefusal(() => gatherAgain(model(COLUMNS, "y ~ x"), { strata: groupsOf("g") }), "missing-value", /row 4/);
});

test("samples lose their missing values, and pairs lose both", () => {
  expect(readSample([1, null, 3], "x", {})).toMatchObject({ values: Float64Array.of(1, 3), dropped: [1] });
  expect(readPairs([1, null, 3], [4, 5, Number.NaN], {})).toMatchObject({
    x: Float64Array.of(1),
    y: Float64Array.of(4),
  });
  expect(readSamples([[1], Int8Array.of(2, 3)], {})).toEqual([Float64Array.of(1), Float64Array.of(2, 3)]);
  expectRefusal(() => readSample([], "x", {}), "too-few-observations", /x is empty/);
  expectRefusal(() => readSample("123", "x", {}), "invalid-argument", /array of numbers/);
  expectRefusal(() => readPairs([1], [1, 2], {}), "invalid-data", /same length/);
  expectRefusal(() => readSamples([1, 2], {}), "invalid-argument", /array of arrays/);
});

test("a table is its numeric columns, less those that an option names", () => {
  const rows = [
    [1, 2],
    [3, 4],
  ];
  for (const given of [rows, new Matrix(rows), { x1: [1, 3], g: ["a", "b"], x2: [2, 4] }]) {
    expect(readTable(given, {})).toMatchObject({
      names: ["x1", "x2"],
      columns: [Float64Array.of(1, 3), Float64Array.of(2, 4)],
    });
  }
  expect(readTable(ROWS, {}, { folds: groupsOf("x") }).names).toEqual(["y"]);
  expectRefusal(() => readTable([[1, 2], [3]], {}), "invalid-data", /Row 1 of x has 1 values/);
  expectRefusal(() => readTable(ROWS, { columns: ["x", "x"] }), "invalid-option", /twice/);
});
