// The R-estimate: a fixed number of Newton-like steps on the central sequence, which jumps and so has no exact root.
import { matrixVector, multiply, sandwich, scaleMatrix, transpose } from "../../numeric/matrix";
import { inverseQuadraticForm, invert, solve } from "../../numeric/solve";
import { withArena } from "../../wasm/arena";
import type { Grid } from "../center-outward/grid";
import { type Columns, mapRows, type Standardization, standardizer } from "../columns";
import { centralSequence, lagSum, type Ranked, ResidualRanks, type ScorePair } from "./central-sequence";
import { innovationCovariance, residualsOf } from "./filters";
import { admissibleSteps, changeOfUnits, type Model, singularModel } from "./model";

export interface RankSettings {
  readonly steps: number;
  readonly information: keyof typeof INFORMATION;
  readonly standardize: Standardization;
  readonly grid: Grid;
  readonly scores: ScorePair;
}

export interface RankEstimate {
  readonly model: Model;
  readonly covariance: number[][];
  readonly centralSequence: number[];
  readonly crossInformation: number[][];
  readonly scoreStatistic: number;
}

/** A way to measure Upsilon. */
interface Information {
  /** For a step from this model. */
  during(model: Model): number[][];
  /** For the covariance: Upsilon, and the model at which to take V. */
  after(end: Ranked): { upsilon: number[][]; at: Model };
}

const INFORMATION = {
  "lag-one"(ranks: ResidualRanks, start: Ranked): Information {
    const slope = ranks.lagOneSlope(start);
    return {
      during: (model) => lagSum(model, ranks.n, slope),
      after: (end) => ({
        upsilon: lagSum(end.model, ranks.n, end === start ? slope : ranks.lagOneSlope(end)),
        at: end.model,
      }),
    };
  },
  "finite-difference"(ranks: ResidualRanks, start: Ranked): Information {
    const upsilon = ranks.finiteDifferences(start);
    return { during: () => upsilon, after: () => ({ upsilon, at: start.model }) };
  },
};

function iterate(ranks: ResidualRanks, start: Model, settings: RankSettings): RankEstimate {
  let current = ranks.rank(start);
  const information = INFORMATION[settings.information](ranks, current);
  for (let taken = 0; taken < settings.steps; taken++) {
    const step = solve(information.during(current.model), centralSequence(current));
    if (!step) throw singularModel(start, "cross-information matrix");
    const next = admissibleSteps(
      current.model,
      step.map((value) => value / Math.sqrt(ranks.n)),
    ).next().value;
    if (!next) break;
    current = ranks.rank(next);
  }
  const { upsilon, at } = information.after(current);
  const delta = centralSequence(current);
  const inverse = invert(upsilon);
  const scoreStatistic = inverseQuadraticForm(ranks.variance(current.model), delta);
  if (!inverse || scoreStatistic === undefined) throw singularModel(start, "cross-information matrix");
  const covariance = scaleMatrix(sandwich(inverse, ranks.variance(at)), 1 / ranks.n);
  return { model: current.model, covariance, centralSequence: delta, crossInformation: upsilon, scoreStatistic };
}

/** Estimates on the standardized series, from an admissible start, and returns to the user's units. */
export function estimateByRanks(columns: Columns, start: Model, settings: RankSettings): RankEstimate {
  const sigma = innovationCovariance(residualsOf(start, columns), Math.max(start.p, start.q));
  const map = standardizer(settings.standardize, sigma);
  const { forward, back } = changeOfUnits(start, map);
  const estimate = withArena((arena) => {
    const ranks = new ResidualRanks(arena, mapRows(map, columns), settings.grid, settings.scores);
    return iterate(ranks, { ...start, theta: matrixVector(forward, start.theta) }, settings);
  });
  const dual = transpose(forward);
  return {
    model: settings.steps === 0 ? start : { ...start, theta: matrixVector(back, estimate.model.theta) },
    covariance: sandwich(back, estimate.covariance),
    centralSequence: matrixVector(dual, estimate.centralSequence),
    crossInformation: multiply(multiply(dual, estimate.crossInformation), forward),
    scoreStatistic: estimate.scoreStatistic,
  };
}
