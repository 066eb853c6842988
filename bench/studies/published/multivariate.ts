import { type Fit, rankDoubleGlm, rankVarma, transnormalCorrelation, varma } from "midrank";
import { dot, makeMatrix, matrixVector, quadraticForm, type Rows } from "../../../src/numeric/matrix";
import { cholesky, invertSymmetric } from "../../../src/numeric/solve";
import { times } from "../../../test/support/random";
import type { Draws } from "../../harness/draws";
import { vectorAutoregression } from "../designs/series";
import { autoregressiveNormals, poisson } from "../designs/variates";
import { mean, ratio } from "../harness/figures";
import { reproduction } from "../harness/reproduction";

/** Draws from the normal law with this covariance. */
function normalRows(covariance: Rows): (draws: Draws) => number[] {
  const root = cholesky(covariance);
  if (!root) throw new Error("The covariance is not positive definite.");
  return (draws) => matrixVector(root, times(root.length, draws.normal));
}

const MIXTURE = [
  { upTo: 3 / 8, center: -5, spread: [7, 5, 5] },
  { upTo: 6 / 8, center: 5, spread: [7, -6, 6] },
  { upTo: 1, center: 0, spread: [4, 0, 3] },
].map(({ spread, ...component }) => ({ ...component, draw: normalRows(makeMatrix(2, 2, (i, j) => spread[i + j])) }));

const centerOutward = reproduction({
  source: "Hallin, La Vecchia and Liu (2022)",
  design: "VAR(1), n = 300, mixture innovations",
  samples: 200,
  publishedSamples: 300,
  trial(draws, watch) {
    const truth = [0.2, -0.6, 0.3, 1.1];
    const y = vectorAutoregression(
      makeMatrix(2, 2, (i, j) => truth[i + 2 * j]),
      300,
      () => {
        const u = draws.uniform();
        const { center, draw } = MIXTURE[MIXTURE.findIndex(({ upTo }) => u <= upTo)];
        const [first, second] = draw(draws);
        return [center + first, second];
      },
    );
    const loss = (fit: Fit): number => fit.coefficients.reduce((sum, b, j) => sum + (b - truth[j]) ** 2, 0);
    // The paper stops after its steps whether or not they have settled, so this fit is not watched.
    const ranked = rankVarma({ y }, { scores: "normal", standardize: "none", information: "finite-difference" });
    return { gaussian: loss(watch(varma({ y }))), ranked: loss(ranked) };
  },
  figures: { "efficiency of normal scores over the Gaussian fit": [ratio("gaussian", "ranked"), "1.55"] },
});

/** The correlation matrix whose precision is, up to scale, Toeplitz with this first row. */
function bandedModel(band: readonly number[], p: number) {
  const covariance = invertSymmetric(makeMatrix(p, p, (i, j) => band[Math.abs(i - j)] ?? 0));
  if (!covariance) throw new Error("The band is not positive definite.");
  const scale = (i: number, j: number): number => Math.sqrt(covariance[i][i] * covariance[j][j]);
  return {
    draw: normalRows(covariance),
    correlation: makeMatrix(p, p, (i, j) => covariance[i][j] / scale(i, j)),
    precision: makeMatrix(p, p, (i, j) => (band[Math.abs(i - j)] ?? 0) * scale(i, j)),
  };
}

const l1Distance = (a: readonly (readonly number[])[], b: Rows): number =>
  Math.max(...a.map((row, i) => row.reduce((sum, entry, j) => sum + Math.abs(entry - b[i][j]), 0)));

const secondModel = bandedModel([1, 0.5, 0.25], 100);

const bandedCorrelation = reproduction({
  source: "Fan, Xue and Zou (2016), Tables 2 and 3",
  design: "model 2, n = 200, p = 100, banded Spearman",
  samples: 100,
  publishedSamples: 100,
  trial(draws, watch) {
    const rows = times(200, () => secondModel.draw(draws));
    const fit = watch(transnormalCorrelation(rows, { structure: "banded", bandwidth: times(7, (k) => k) }));
    return {
      correlation: l1Distance(fit.correlation, secondModel.correlation),
      precision: l1Distance(fit.precision, secondModel.precision),
    };
  },
  figures: {
    "l1 error of the correlations": [mean("correlation"), "0.92"],
    "of their inverse": [mean("precision"), "1.91"],
  },
});

/** How a penalised fit compares with slopes of which only the first few are not 0. */
function selectionErrors(slopes: readonly number[], truth: readonly number[]): { zeros: number; loss: number } {
  const errors = slopes.map((slope, j) => slope - truth[j]);
  const covariance = makeMatrix(slopes.length, slopes.length, (i, j) => 0.5 ** Math.abs(i - j));
  return {
    zeros: slopes.filter((slope, j) => slope === 0 && truth[j] === 0).length,
    loss: quadraticForm(covariance, errors),
  };
}

// The paper's counts cannot have a dispersion below 1, which its design asks for. These are scaled Poisson counts.
const doubleGlm = reproduction({
  source: "Nguelifack and Kemajou-Brown (2019), Table 1",
  design: "n = 200, 12 and 7 slopes, no weights",
  samples: 20,
  publishedSamples: 1000,
  trial(draws, watch) {
    const [theta, beta] = [times(12, (j) => (j < 3 ? 2 : 0)), times(7, (j) => (j < 2 ? 1 : 0))];
    const [x, z] = [theta, beta].map(({ length }) => times(200, () => [...autoregressiveNormals(draws, length, 0.5)]));
    const y = x.map((row, i) => {
      const phi = Math.exp(dot(z[i], beta));
      return phi * poisson(draws, Math.exp(dot(row, theta)) / phi);
    });
    const lambda = [4, 1, 0.25].map((factor) => (factor * Math.log(200)) / 200);
    const fit = watch(
      rankDoubleGlm(
        { x, y, z },
        { family: "poisson", weights: "none", bicFactor: 1, lambda, dispersionLambda: lambda },
      ),
    );
    const ofMean = selectionErrors(fit.coefficients.slice(1), theta);
    const ofDispersion = selectionErrors(fit.dispersionModel.coefficients, beta);
    return { ...ofMean, dispersionZeros: ofDispersion.zeros, dispersionLoss: ofDispersion.loss };
  },
  figures: {
    "correct zeros, mean": [mean("zeros"), "9.0"],
    "correct zeros, dispersion": [mean("dispersionZeros"), "5.0"],
    "quadratic error, mean": [mean("loss"), "0.0083"],
    "quadratic error, dispersion": [mean("dispersionLoss"), "0.0066"],
  },
});

export default [centerOutward, bandedCorrelation, doubleGlm];
