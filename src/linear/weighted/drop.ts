// The drop in weighted dispersion, for weights that x alone fixes (Terpstra and McKean 2005).
import { MidrankError } from "../../error";
import { multiply, type Rows, sandwich } from "../../numeric/matrix";
import { cholesky, invertLower } from "../../numeric/solve";
import { nullSpace, symmetricEigen } from "../../numeric/spectral";
import { gram } from "../../numeric/tall";
import { withArena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { objectiveRise, requireReducedMinimum } from "../hypotheses/reduction";
import type { LinearProblem } from "../working/problem";
import { isWeighted } from "./estimate";
import { dispersionFactor, type PairedDesign } from "./paired-design";

/** Refuses a fit whose weights leave a rank test without a null law. */
export function requireTestable(
  caller: string,
  problem: LinearProblem,
  { takesWeights }: { takesWeights: boolean },
): void {
  if (!isWeighted(problem) || (takesWeights && problem.variance === "mallows")) return;
  const fits = takesWeights ? 'weights that depend on the response (variance "schweppe")' : "weights";
  throw new MidrankError("invalid-argument", `${caller} has no theory for a fit with ${fits}. Use waldTest.`);
}

/** The drop from the model that `basis` spans, refitted with the same weights, to the full fit. */
export function weightedDrop(
  design: PairedDesign,
  y: F64s,
  full: { coordinates: readonly number[]; residuals: F64s },
  basis: Rows,
): number {
  const reduced = design.solve(y, { start: full.coordinates, basis });
  requireReducedMinimum(reduced);
  return withArena((arena) => {
    const rise = objectiveRise(
      design.x,
      full.residuals,
      design.sums.oracle(arena),
      full.coordinates,
      reduced.coordinates,
    );
    return dispersionFactor(design.n) * rise;
  });
}

/** Twice the drop over tau is a sum of chi-square(1) variables with these weights, descending. */
export function dropEigenvalues({ g, n, p, inverse }: PairedDesign, basis: Rows): number[] {
  const constraints = nullSpace(basis, p);
  const factor = cholesky(sandwich(constraints, inverse));
  if (!factor)
    throw new MidrankError("singular", "The weighted pairs barely determine the tested slopes. Use waldTest.");
  const map = multiply(invertLower(factor), multiply(constraints, inverse));
  return symmetricEigen(sandwich(map, gram(g, n))).values.map((value) => value / n);
}
