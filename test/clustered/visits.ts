// The simulated visits, and GEE by its definitions: a dense matrix for every cluster.
import { addMatrices, makeMatrix, multiply, transpose } from "../../src/numeric/matrix";
import { invert } from "../../src/numeric/solve";
import { loadFixture } from "../support/fixture";
import { takeRows, times } from "../support/random";

export const r = loadFixture(import.meta.url, "gee");
export const { visits } = r;
export const n = visits.id.length;
export const byVisit = { cluster: "id", time: "visit" };

export const where = (keep, data = visits) => takeRows(data, times(data.id.length, (i) => i).filter(keep));
export const total = (matrices) => matrices.reduce((a, b) => addMatrices(a, b));
export const product = (...matrices) => matrices.reduce((a, b) => multiply(a, b));
export const asColumn = (values) => values.map((value) => [value]);

/** (d mu / d eta) / sqrt(v(mu)), under the logit link, the identity, or else the log. */
const SLOPES = {
  gaussian: () => 1,
  binomial: (mu) => Math.sqrt(mu * (1 - mu)),
  poisson: Math.sqrt,
  gamma: () => 1,
  "inverse-gaussian": (mu) => 1 / Math.sqrt(mu),
};

/** The clusters of a fit of "~ x" by visit: their rows, Z, r, R and A = R^-1 Z. */
export function denseClusters(fit, data = visits, weights = () => 1) {
  const occasions = [...new Set(data.visit)].sort((a, b) => a - b);
  return [...new Set(data.id)].map((id) => {
    const rows = times(data.id.length, (i) => i).filter((i) => data.id[i] === id);
    const at = rows.map((i) => occasions.indexOf(data.visit[i]));
    const z = rows.map((i) => [1, data.x[i]].map((x) => x * SLOPES[fit.family](fit.fitted[i]) * Math.sqrt(weights(i))));
    const correlation = makeMatrix(rows.length, rows.length, (s, t) => fit.workingCorrelation[at[s]][at[t]]);
    const a = multiply(invert(correlation), z);
    const residuals = asColumn(rows.map((i) => fit.pearsonResiduals[i]));
    return {
      rows,
      at,
      z,
      residuals,
      correlation,
      a,
      information: multiply(transpose(a), z),
      score: multiply(transpose(a), residuals),
    };
  });
}
