// Seeded damage to a data set and to a call.
import { inspect } from "node:util";
import { run } from "../support/methods";
import { times } from "../support/random";
import { faultOfCall } from "./outcomes";

/** Multiplies the number of calls that are drawn. */
export const EFFORT = Number(process.env.MIDRANK_FUZZ ?? 1);

/** The faults of `count` calls. `draw()` gives the words for a call, the call, and rows to predict. */
export async function faultsOf(count, draw) {
  const faults = [];
  for (let i = 0; i < count * EFFORT; i++) {
    const [words, call, data] = draw();
    const fault = await faultOfCall(call, data);
    if (fault) faults.push(`${inspect(words, { breakLength: Infinity, depth: 2, maxArrayLength: 3 })}: ${fault}`);
  }
  return faults;
}

/** The columns that a method reads. */
export function columnsOf(method, rows) {
  if (method.first) return columnsOf(method.first, rows);
  const words = `${method.formula} ${JSON.stringify(Object.values(method.options ?? {}))}`.match(/\w+/g);
  return method.reads ?? Object.keys(rows[0]).filter((name) => words.includes(name));
}

export const mapColumn = (rows, name, map) => rows.map((row, i) => ({ ...row, [name]: map(row[name], i, row) }));

const scaled = (factor) => (value) => value * factor;
const withOutliers = (size, every) => (value, i) => (i % every === 1 ? size * value : value);

/** Each takes a value, its row's index, the row, and the name of another column. */
const NUMBER_DAMAGE = {
  constant: () => 1,
  zero: () => 0,
  "constant but for one row": (_, i) => (i === 2 ? 2 : 1),
  "constant but for rounding": (_, i) => 1 + (i % 3) * 2 ** -52,
  "mostly constant": (value, i) => (i % 4 ? 1 : value),
  binary: (_, i) => i % 2,
  rounded: (value) => Math.round(value),
  negated: scaled(-1),
  "the row number": (_, i) => i + 1,
  "a copy": (_value, _i, row, other) => Number(row[other]) || 0,
  "nearly a copy": (value, _i, row, other) => (Number(row[other]) || 0) + 1e-9 * value,
  "a step in another": (_value, _i, row, other) => Number(row[other] > 1),
  "times 1e300": scaled(1e300),
  "times 1e-300": scaled(1e-300),
  "times 1e150": scaled(1e150),
  "times 1e-160": scaled(1e-160),
  "times 1e45": scaled(1e45),
  "times 1e-45": scaled(1e-45),
  "times 1e115": scaled(1e115),
  "times 1e-115": scaled(1e-115),
  "subnormal but for one row": (value, i) => (i === 2 ? value : value * 5e-323),
  "times 1e-170 but for one row": (value, i) => (i === 2 ? value : value * 1e-170),
  "times 1e300 but for one row": (value, i) => (i === 2 ? value : value * 1e300),
  subnormal: scaled(5e-323),
  "the largest numbers": (_, i) => (i % 2 ? 1 : -1) * (1 - i / 1000) * Number.MAX_VALUE,
  "plus 1e15": (value) => value + 1e15,
  "one at 1e300": withOutliers(1e300, 1000),
  "one at 1e40": withOutliers(1e40, 1000),
  "some at 1e12": withOutliers(1e12, 7),
  "some at 1e-300": withOutliers(1e-300, 3),
  "of all sizes": (value, i) => value * 10 ** ((i % 21) * 3 - 30),
  "one infinite": withOutliers(Infinity, 1000),
  "half missing": (value, i) => (i % 2 ? null : value),
};

const LABEL_DAMAGE = {
  constant: () => "control",
  "constant but for one row": (_, i) => (i === 2 ? "treated" : "control"),
  distinct: (_, i) => `level ${i}`,
  "a step in another": (_value, _i, row, other) => (row[other] > 1 ? "treated" : "control"),
  "half missing": (value, i) => (i % 2 ? null : value),
};

export const pick = ({ integer }, values) => values[integer(values.length)];

/** A few of the rows, with up to two columns spoiled, and the words for what was done. */
export function awkwardRows(method, all, draws) {
  const names = columnsOf(method, all);
  const n = pick(draws, [0, 1, 2, 3, 4, 5, 6, 8, 8, 12, 12, 20, 20, 40, 40, 40, 40, 40, 40]);
  const start = 4 * draws.integer(10);
  let rows = all.slice(start, start + n);
  const story = [`rows ${start} to ${start + n}`];
  for (const name of times(names.length && pick(draws, [0, 1, 1, 1, 2, 2]), () => pick(draws, names))) {
    const [kind, damage] = pick(draws, Object.entries(typeof all[0][name] === "number" ? NUMBER_DAMAGE : LABEL_DAMAGE));
    const other = pick(draws, names);
    rows = mapColumn(rows, name, (...cell) => damage(...cell, other));
    story.push(`${name}: ${kind}${/copy|another/.test(kind) ? ` (${other})` : ""}`);
  }
  return { rows, story: story.join("; ") };
}

/** Values of the wrong type or size, for any argument or option. */
export const oddValues = () => [
  ...[
    undefined,
    null,
    true,
    false,
    "",
    "x",
    "id",
    "y ~",
    "__proto__",
    Symbol("odd"),
    10n,
    () => 1,
    () => Number.NaN,
    () => undefined,
  ],
  ...[0, 1, 2, -1, 0.5, 1 - 2 ** -53, 1e-300, 1e12, 1e300, -1e300, Infinity, Number.NaN],
  ...[
    [],
    [[]],
    [0],
    [1, 1],
    [0, 0, 0],
    [1e300, 1e300],
    [1e300, -1e300, 1e300],
    [1e12, 0],
    ["x"],
    ["x", "x"],
    [null],
    new Array(3),
    [[1, 2], [3]],
    [
      [0, 0],
      [0, 0],
    ],
    [
      [1e300, 1],
      [1, 1e300],
    ],
    [{}],
    [Symbol("odd")],
  ],
  ...[
    {},
    Object.create(null),
    { length: 1e12 },
    { x: 1 },
    { x: [], y: [] },
    { kind: "rankRegression" },
    new Map(),
    new Date(0),
    new Float64Array(2),
    new BigInt64Array(2),
  ],
];

async function messageOf(call) {
  try {
    await call();
    return "";
  } catch (error) {
    return error.message;
  }
}

const quoted = (text = "") => [...text.matchAll(/"([^"]+)"/g)].map(([, word]) => word);

/** A method's options, each with its named values, as its own refusals list them. */
export async function optionsOf(method, rows) {
  const refusal = (options) => messageOf(() => run(method, rows, { ...method.options, ...options }));
  const options = new Map();
  for (const name of quoted((await refusal({ "?": 1 })).split("Its options are")[1])) {
    const expected = (await refusal({ [name]: Symbol("odd") })).split("must be")[1] ?? "";
    options.set(name, /true or false/.test(expected) ? [true, false] : quoted(expected));
  }
  return options;
}
