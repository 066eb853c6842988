import { MidrankError } from "../../../error";
import { portableLog } from "../../../numeric/special";
import { descending, stepReporter } from "../../cross-validation";
import { CRITERIA, countNonZero, defaultBicFactor, firstNearMinimum } from "../criteria";
import { adaptiveFits, type Lambdas, type Minimum } from "./descent";
import type { DoubleModel } from "./model";
import type { DoubleSettings, PreparedDouble } from "./prepare";
import type { DoubleGlmPathPoint } from "./types";

export function penaltyPairs({ model: { n }, dispersion }: PreparedDouble, settings: DoubleSettings): Lambdas[] {
  const grid = [8, 4, 2, 1, 0.5, 0.25, 0.125].map((factor) => (factor * portableLog(n)) / n);
  const isModelled = dispersion.names.length > 0;
  const inner = descending("dispersionLambda", settings.dispersionLambda ?? (isModelled ? grid : 0));
  if (!isModelled && inner[0] > 0) {
    throw new MidrankError(
      "invalid-option",
      'Option "dispersionLambda" applies only to a "dispersionModel" that has terms.',
    );
  }
  return descending("lambda", settings.lambda ?? grid).flatMap((lambda) =>
    inner.map((dispersionLambda) => ({ lambda, dispersionLambda })),
  );
}

export interface Chosen {
  readonly initial: Minimum;
  readonly minimum: Minimum;
  readonly lambdas: Lambdas;
  readonly path: readonly DoubleGlmPathPoint[];
  readonly place: number;
  readonly allConverged: boolean;
}

export function choosePenalties(model: DoubleModel, pairs: readonly Lambdas[], settings: DoubleSettings): Chosen {
  const { n, meanCount, problem } = model;
  const first = Number(problem.intercept);
  const bicFactor = settings.bicFactor ?? defaultBicFactor(problem.factors.length - first);
  const step = stepReporter(settings, pairs.length);
  const { initial, scale, at } = adaptiveFits(model);
  const minima = pairs.map((pair) => {
    const minimum = at(pair);
    step();
    return minimum;
  });
  const path = minima.map(({ gamma, meanLoss }, place) => {
    const [coefficients, size] = [model.coefficientsOf(gamma), countNonZero(gamma.slice(first))];
    return {
      ...(problem.dispersionColumns.length > 0 ? pairs[place] : { lambda: pairs[place].lambda }),
      size,
      meanLoss,
      criterion: CRITERIA[settings.criterion]({ loss: meanLoss / scale, size, n, bicFactor }),
      coefficients: coefficients.slice(0, meanCount),
      dispersionCoefficients: coefficients.slice(meanCount),
    };
  });
  const place = firstNearMinimum(path.map((row) => row.criterion));
  return {
    initial,
    minimum: minima[place],
    lambdas: pairs[place],
    path,
    place,
    allConverged: minima.every(({ converged }) => converged),
  };
}
