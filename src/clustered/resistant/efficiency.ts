import { choice, numbers, readOptions, type Schema } from "../../data/options";
import { MidrankError } from "../../error";
import { maximum, minimum } from "../../numeric/extremes";
import { diagonal, sandwich } from "../../numeric/matrix";
import { cholesky, invert, invertLower, invertSymmetric } from "../../numeric/solve";
import { symmetricEigen } from "../../numeric/spectral";
import { buildResult } from "../../results/result";
import type { Result } from "../../results/types";
import { withArena } from "../../wasm/arena";
import { parametersOf } from "../correlation/structures";
import { FAMILIES } from "../families";
import { coordinatesOf, type Fitted, fittedOf, type QuasiLikelihoodFit } from "../fit";
import { Solver } from "../gee/solver";
import type { Downweighting } from "./downweighting";
import { checkResistance, type ResistanceOptions, resistanceOptions } from "./options";

/** Options of `geeEfficiency`. */
export interface GeeEfficiencyOptions extends ResistanceOptions {
  /** The resistant fit to compare with. */
  readonly resistant: "mallows" | "schweppe";
  /** The true coefficients. Default: the fit's. */
  readonly coefficients?: ArrayLike<number>;
  /** The true parameters of the correlation. Default: the fit's. */
  readonly alpha?: ArrayLike<number>;
}

/** The result of `geeEfficiency`. */
export interface GeeEfficiency extends Result {
  /** The names of the coefficients. */
  readonly terms: readonly string[];
  /** For each, the variance of ordinary GEE over that of the resistant fit. */
  readonly efficiencies: readonly number[];
  /** The geometric mean of `eigenvalues`. */
  readonly overall: number;
  /** The efficiencies of the best to the worst linear combinations of the coefficients. */
  readonly eigenvalues: readonly number[];
  /** The largest slope of a downweighted residual over the smallest: how unequally the rows are treated. */
  readonly ratio: number;
}

const efficiencyOptions = () =>
  ({
    ...resistanceOptions(),
    resistant: choice(["mallows", "schweppe"]).required(),
    coefficients: numbers(),
    alpha: numbers({ above: -1, below: 1 }),
  }) satisfies Schema<GeeEfficiencyOptions>;

const refusal = (option: string, fault: string): MidrankError =>
  new MidrankError("invalid-option", `Option "${option}" of geeEfficiency ${fault}.`);

/** Takes the solver to the true parameters, and weighs the rows there. */
function assume(solver: Solver, { problem, solution }: Fitted, coefficients?: number[], alpha?: number[]): void {
  const { equations, weighting } = solver;
  const own = solution.nuisance.parameters;
  if (alpha && alpha.length !== own.length) throw refusal("alpha", `needs ${own.length} values, as the fit has`);
  if (!equations.moveTo(coefficients ? coordinatesOf(solver, "coefficients", coefficients) : solution.coordinates)) {
    throw refusal("coefficients", "gives means outside the range of the family and link");
  }
  const parameters = alpha ? parametersOf(problem.correlation, alpha) : own;
  const phi = FAMILIES[problem.response.family].isCount ? 1 : (problem.phi ?? solution.nuisance.phi);
  weighting.weigh({ parameters, phi });
  const taken = equations.linearize(weighting.admit?.(parameters) ?? parameters);
  if (alpha && taken.some((value, k) => value !== parameters[k])) {
    throw refusal("alpha", "is not positive definite, or not possible for these means. Move it towards 0");
  }
}

function compare(
  { equations, weighting }: Solver,
  { slopes }: Downweighting,
): Omit<GeeEfficiency, keyof Result | "terms"> {
  const { a, z, basis } = equations;
  const ordinary = invertSymmetric(equations.product(a, z));
  const bread = invert(equations.product(a, weighting.slopedDesign()));
  const resistant = bread && sandwich(bread, weighting.modelMiddle(1));
  const root = resistant && cholesky(resistant);
  if (!ordinary || !resistant || !root) {
    throw new MidrankError("singular", 'The resistant covariance is singular at these values. Raise "tuning".');
  }
  const [wide, narrow] = [resistant, ordinary].map((inner) => diagonal(sandwich(basis.transform, inner)));
  const eigenvalues = symmetricEigen(sandwich(invertLower(root), ordinary)).values;
  const g = slopes.read();
  return {
    efficiencies: narrow.map((variance, j) => variance / wide[j]),
    overall: Math.exp(eigenvalues.reduce((total, value) => total + Math.log(value), 0) / eigenvalues.length),
    eigenvalues,
    ratio: maximum(g) / minimum(g),
  };
}

/**
 * What resistance costs when nothing is wrong: the asymptotic efficiency of a resistant GEE against the ordinary one
 * (Preisser 1995, chapter 5), for the design, family and correlation structure of `fit`. The responses play no part.
 *
 * @example
 * ```ts
 * const data = { id: [1, 1, 2, 2, 3, 3, 4, 4], x: [0, 1, 0, 2, 0, 3, 0, 9], y: [2, 4, 5, 6, 1, 4, 3, 7] };
 * const fit = gee("y ~ x", data, { cluster: "id", correlation: "exchangeable" });
 * geeEfficiency(fit, { resistant: "mallows", alpha: [0.3] }).efficiencies;
 * ```
 */
export function geeEfficiency(fit: QuasiLikelihoodFit, options: GeeEfficiencyOptions): GeeEfficiency {
  const fitted = fittedOf("geeEfficiency", fit);
  const { coefficients, alpha, ...resistance } = readOptions("geeEfficiency", options, efficiencyOptions);
  const problem = { ...fitted.problem, resistance };
  checkResistance(problem);

  const comparison = withArena((arena) => {
    const solver = new Solver(arena, problem);
    assume(solver, fitted, coefficients, alpha);
    return compare(solver, solver.downweighting as Downweighting);
  });

  return buildResult<GeeEfficiency>(
    { kind: "geeEfficiency", terms: fit.terms, ...comparison },
    {
      title: `Efficiency of resistant GEE (${resistance.resistant} by ${resistance.downweight})`,
      formula: fitted.prepared.model.formula,
      summary: ({ terms, efficiencies, overall, eigenvalues, ratio }) => ({
        lines: [{ Overall: overall, "ratio of slopes": ratio }, { Eigenvalues: eigenvalues }],
        tables: [{ rows: terms.map((term, j) => ({ term, efficiency: efficiencies[j] })) }],
      }),
    },
  );
}
