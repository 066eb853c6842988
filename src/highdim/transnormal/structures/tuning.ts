import type { Groups } from "../../../data/factor";
import { MidrankError } from "../../../error";
import { takeRows } from "../../../numeric/gather";
import { throwIfAborted } from "../../../replicates/progress";
import { convergenceWarnings } from "../../../results/warnings";
import { averageFolds, chooseByRule, descending, type Score, splitRows, stepReporter } from "../../cross-validation";
import type { TransnormalSettings } from "../options";
import { rankCorrelations } from "../rank-correlations";
import type { Square } from "../square";
import { type Correlations, type Regularized, type Regularizing, STRUCTURES } from "./structures";

export interface Tuned extends Regularized {
  /** R, of all the rows. */
  readonly adjusted: Square;
  /** The tuning parameter under its name, if the structure has one. */
  readonly chosen: { readonly lambda?: number; readonly bandwidth?: number };
  readonly path?: readonly (Tuned["chosen"] & Score)[];
  readonly warnings: readonly string[];
}

/** The user's values, simplest model first. */
function givenGrid({ lambda, bandwidth }: TransnormalSettings, p: number): number[] | undefined {
  if (bandwidth === undefined) return lambda === undefined ? undefined : descending("lambda", lambda);
  const grid = [...new Set(descending("bandwidth", bandwidth))];
  if (grid[0] < p) return grid.reverse();
  throw new MidrankError(
    "invalid-option",
    `Option "bandwidth" can be at most ${p - 1} for ${p} variables, not ${grid[0]}.`,
  );
}

/** Estimates the latent correlations of checked columns, after cross-validation unless the tuning parameter is one number. */
export function tuneCorrelation(
  columns: readonly Float64Array[],
  labels: Groups | undefined,
  settings: TransnormalSettings,
): Tuned {
  const { method, minEigenvalue, tolerance, maxIterations, folds } = settings;
  const [n, p] = [columns[0].length, columns.length];
  const { defaultNorm, estimate, tuning } = STRUCTURES[settings.structure]();
  const onRound = (): void => throwIfAborted(settings.signal);
  const control: Regularizing = {
    floor: minEigenvalue,
    norm: settings.projection ?? defaultNorm,
    tolerance,
    maxIterations,
    onRound,
  };
  const given = givenGrid(settings, p);
  const isFixed = !tuning || typeof settings[tuning.option] === "number";
  const splits = isFixed ? [] : splitRows(n, labels ?? Number(folds), settings.seed, 3);

  const adjusted = rankCorrelations(columns, { method, latent: true });
  const grid = given ?? tuning?.grid(adjusted, n) ?? [0];
  const step = stepReporter(settings, splits.length * grid.length + 1);
  const onRows =
    (rows: Int32Array): Correlations =>
    (band) =>
      rankCorrelations(
        columns.map((values) => takeRows(values, rows)),
        { method, latent: true },
        band,
      );
  let foldsConverged = true;
  const scores = splits.map((split) => {
    const { training, test } = split();
    return Array.from(tuning?.scores(onRows(training), onRows(test), grid, control) ?? [], ({ score, converged }) => {
      foldsConverged &&= converged;
      step();
      return score;
    });
  });
  const path = isFixed ? undefined : averageFolds(scores);
  const place = path ? chooseByRule(path, settings.rule, 1e-12) : 0;
  const fit = estimate(adjusted, grid[place], control);
  step();

  const warnings = [
    ...convergenceWarnings(foldsConverged, "A fit within cross-validation"),
    ...convergenceWarnings(fit.converged, "The estimate of the correlation matrix"),
  ];
  if (tuning?.option === "bandwidth" && grid.length > 1 && place === grid.length - 1 && grid[place] < p - 1) {
    warnings.push(
      `The largest bandwidth tried, ${grid[place]}, was chosen. Try larger ones in "bandwidth", or another order of the variables.`,
    );
  }
  const named = (at: number): Tuned["chosen"] => (tuning ? { [tuning.option]: grid[at] } : {});
  return {
    ...fit,
    adjusted,
    chosen: named(place),
    path: path?.map((score, at) => ({ ...named(at), ...score })),
    warnings,
  };
}
