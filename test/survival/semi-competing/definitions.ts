// The semi-competing sums as Cho and Ghosh (2015) define them, over all pairs.
import { semiCompetingAft } from "../../../src/survival/index";
import { expectClose } from "../../support/expect";
import { random, times } from "../../support/random";

export const total = (values, term = (value, _index) => value) => values.reduce((sum, v, i) => sum + term(v, i), 0);
const predictor = (z, b) => total(z, (value, j) => value * b[j]);

/** Rows `{ x, s, d, t, z }` on the log scale. */
export const fitRows = (rows, options = {}) =>
  semiCompetingAft(
    { x: rows.map(({ z }) => z), y: rows.map(({ x }) => x), status: rows.map(({ s }) => s) },
    { terminal: { y: rows.map(({ d }) => d), status: rows.map(({ t }) => t) }, transform: "identity", ...options },
  );

/** Errors that share a term, with theta = (0.5, 1) and eta = (1, 0.5). */
export function simulate(n, seed) {
  const { uniform, normal } = random(seed);
  return times(n, () => {
    const [z, shared] = [[uniform(), Number(uniform() < 0.5)], normal()];
    const event = predictor(z, [0.5, 1]) + 0.7 * (shared + normal());
    const [death, end] = [1 + predictor(z, [1, 0.5]) + 0.7 * (shared + normal()), Math.log(40 * uniform())];
    const d = Math.min(death, end);
    return { x: Math.min(event, d), s: Number(event <= d), d, t: Number(death <= end), z };
  });
}

function censoring(theta, eta, isFromZero) {
  const shift = ({ z }) => predictor(z, theta) - predictor(z, eta);
  return {
    level: (row) => (isFromZero ? Math.max(shift(row), 0) : shift(row)),
    at: (row, g) => ({
      z: row.z,
      e: Math.min(row.x, row.d - (g - shift(row))) - predictor(row.z, theta),
      c: row.s * Number(row.d - row.x >= g - shift(row)),
    }),
  };
}

export const terminalResiduals = (rows, eta) => rows.map(({ d, t, z }) => ({ z, e: d - predictor(z, eta), c: t }));

export function commonResiduals(rows, theta, eta, isFromZero = false) {
  const { level, at } = censoring(theta, eta, isFromZero);
  const g = Math.max(...rows.map(level));
  return rows.map((row) => at(row, g));
}

/** The log-rank sum over the events up to `until`, each row's part in it, and the martingale residuals. */
export function logRank(rows, until = Infinity) {
  const events = rows
    .filter(({ e, c }) => c && e <= until)
    .map((row) => {
      const atRisk = rows.filter(({ e }) => e >= row.e);
      return { row, size: atRisk.length, mean: row.z.map((_, j) => total(atRisk, ({ z }) => z[j]) / atRisk.length) };
    });
  const increment = (row, event) => Number(event.row === row) - Number(row.e >= event.row.e) / event.size;
  return {
    score: rows[0].z.map((_, j) => total(events, ({ row, mean }) => row.z[j] - mean[j])),
    parts: rows.map((row) =>
      row.z.map((z, j) => total(events, (event) => (z - event.mean[j]) * increment(row, event))),
    ),
    martingales: rows.map((row) => total(events, (event) => increment(row, event))),
  };
}

export function pengFine(rows, theta, eta, isFromZero = false) {
  const { level, at } = censoring(theta, eta, isFromZero);
  const pair = (a, b) => [a, b].map((row) => at(row, Math.max(level(a), level(b))));
  const psi = (a, b) => {
    const [first, second] = pair(a, b);
    return first.c * Number(first.e <= second.e);
  };
  const sumOver = (a, term) => a.z.map((z, j) => (2 / (rows.length - 1)) * total(rows, (b) => (z - b.z[j]) * term(b)));
  const halves = rows.map((a) => sumOver(a, (b) => psi(a, b)));
  return {
    score: theta.map((_, j) => total(halves, (half) => half[j])),
    parts: rows.map((a) => sumOver(a, (b) => psi(a, b) - psi(b, a))),
    kept: total(rows, (a) => total(rows, (b) => (a === b ? 0 : pair(a, b)[0].c))) / (rows.length - 1),
  };
}

/** The residuals of the three score processes. */
export const processResiduals = (rows, [eta, ...thetas], isFromZero = false) => [
  terminalResiduals(rows, eta),
  ...thetas.map((theta) => commonResiduals(rows, theta, eta, isFromZero)),
];

/** The three estimating functions. */
export const equations = (rows, slopes, isFromZero = false) => [
  ...processResiduals(rows, slopes, isFromZero)
    .slice(0, 2)
    .map((residuals) => logRank(residuals)),
  pengFine(rows, slopes[2], slopes[0], isFromZero),
];

/** A step function meets its target only to within a jump: that of one row, which is gained or lost. */
export function expectWithinAJump(score, target, parts) {
  for (const [j, value] of score.entries())
    expectClose(value, target[j], 0, Math.max(...parts.map((part) => Math.abs(part[j]))));
}

export const basic = (fit, field) => [fit.terminal[field], fit.linRobinsWei[field], fit.pengFine[field]];
export const asFixed = ([terminal, linRobinsWei, pengFine]) => ({ terminal, linRobinsWei, pengFine });
