// The slow, obvious definitions, summed over every pair or risk set, and data to try them on.
import fc from "fast-check";
import { normalCdf } from "../../src/numeric/distributions/normal";
import { sum } from "../support/arithmetic";
import { random, times } from "../support/random";
export const distinct = (values) => [...new Set(values)].sort((a, b) => a - b);
export const pick = (rows, ...fields) => fields.map((field) => rows.map((row) => row[field]));

/** Few distinct times, so that events tie with each other and with censorings. */
export const tiedRows = (groups = 2) =>
  fc.array(
    fc.record({
      time: fc.integer({ min: -1, max: 5 }),
      status: fc.integer({ min: 0, max: 1 }),
      group: fc.integer({ min: 0, max: groups - 1 }),
      stratum: fc.integer({ min: 0, max: 1 }),
    }),
    { minLength: 6, maxLength: 30, size: "max" },
  );

/** The Kaplan-Meier curve just before t. Rows have a time, a status and perhaps a weight h. */
export function survivalBefore(rows, t) {
  const weightOf = (keep) => sum(rows.filter(keep), ({ h = 1 }) => h);
  return distinct(rows.filter((row) => row.status && row.time < t).map((row) => row.time)).reduce(
    (value, u) => value * (1 - weightOf((row) => row.status && row.time === u) / weightOf((row) => row.time >= u)),
    1,
  );
}

/** From the share or number at risk, and the curve just before. */
export const WEIGHTS = [
  [{ weights: "log-rank" }, () => 1],
  [{ weights: "gehan" }, (atRisk) => atRisk],
  [{ weights: "tarone-ware" }, (atRisk) => Math.sqrt(atRisk)],
  [{ weights: "prentice" }, (_, before) => before],
  [{ weights: "fleming-harrington", rho: 0.7, gamma: 1.5 }, (_, before) => before ** 0.7 * (1 - before) ** 1.5],
];

/** U and both its variances. Rows have a residual `time`, a status, instruments z, a weight h and a cluster. */
export function logRankSums(rows, weight) {
  const q = rows[0].z.length;
  const total = sum(rows, ({ h }) => h);
  const steps = rows
    .filter(({ status }) => status)
    .map((event) => {
      const risk = rows.filter(({ time }) => time >= event.time);
      const size = sum(risk, ({ h }) => h);
      const mean = times(q, (j) => sum(risk, ({ h, z }) => h * z[j]) / size);
      const later = Math.min(...risk.map(({ time }) => (time > event.time ? time : Infinity)));
      const phi = weight(size / total, survivalBefore(rows, event.time), survivalBefore(rows, later));
      return { event, risk, size, mean, phi };
    });
  const score = times(q, (j) => sum(steps, ({ event, phi, mean }) => event.h * phi * (event.z[j] - mean[j])));
  const matrix = (entry) => times(q, (j) => times(q, (k) => entry(j, k)));
  const model = matrix((j, k) =>
    sum(
      steps,
      ({ event, risk, size, mean, phi }) =>
        (event.h * phi ** 2 * sum(risk, ({ h, z }) => h * (z[j] - mean[j]) * (z[k] - mean[k]))) / size,
    ),
  );
  const part = (row, j) =>
    sum(
      steps,
      ({ event, size, mean, phi }) =>
        row.h * phi * (row.z[j] - mean[j]) * (Number(event === row) - (row.time >= event.time ? event.h / size : 0)),
    );
  const totals = distinct(rows.map(({ cluster }) => cluster)).map((c) =>
    times(q, (j) =>
      sum(
        rows.filter(({ cluster }) => cluster === c),
        (row) => part(row, j),
      ),
    ),
  );
  return {
    score,
    model,
    empirical: matrix((j, k) => sum(totals, (u) => u[j] * u[k]) - (score[j] * score[k]) / totals.length),
  };
}

/** U under induced smoothing with the matrix gamma. */
export function smoothedScore(rows, weight, gamma) {
  const chance = rows.map((a) =>
    rows.map((b) => {
      const gap = a.z.map((value, j) => value - b.z[j]);
      const r = Math.sqrt(sum(gap, (u, j) => sum(gap, (v, k) => u * gamma[j][k] * v)));
      return r > 0 ? normalCdf((b.time - a.time) / r) : Number(b.time >= a.time);
    }),
  );
  const sizes = chance.map((row) => sum(row, (value, j) => value * rows[j].h));
  const phi = chance.map((row, i) =>
    weight(
      sizes[i] / sum(rows, ({ h }) => h),
      Math.exp(-sum(rows, ({ h, status }, k) => (h * status * (1 - row[k])) / sizes[k])),
    ),
  );
  return rows[0].z.map((_, j) =>
    sum(
      rows,
      ({ h, status, z }, i) =>
        h * status * phi[i] * (z[j] - sum(rows, (row, k) => row.h * chance[i][k] * row.z[j]) / sizes[i]),
    ),
  );
}

/** Clusters of three with a shared effect; the log time has slopes 1 and -0.5, and about a quarter is censored. */
export function simulate(n, seed) {
  const draw = random(seed);
  const shared = times(n, draw.normal);
  return times(n, (i) => {
    const [x, g, id] = [draw.normal(), draw.integer(2), Math.floor(i / 3)];
    const [event, limit] = [x - 0.5 * g + 0.8 * shared[id] + 0.5 * draw.normal(), 1 + 1.5 * draw.normal()];
    return {
      time: Math.exp(Math.min(event, limit)),
      status: Number(event <= limit),
      x,
      g,
      id,
      visit: i % 3,
      w: 0.5 + draw.uniform(),
    };
  });
}
