// What the analyses of variance and of covariance share: the rows, the cells and the summary.
import { quote } from "../data/messages";
import { dropStatistic } from "../linear/hypotheses/drop";
import { fUpper } from "../numeric/distributions/f";
import { dot } from "../numeric/matrix";
import { sorted } from "../numeric/order-statistics";
import { MODEL } from "../results/fit";
import { provide, type Slot } from "../results/internals";
import type { Line } from "../results/printing/summary";
import type { Fields } from "../results/result";
import type { TableSetup } from "../results/table";
import { withArena } from "../wasm/arena";
import { aliasingError, type Effect } from "./effects";
import type { FullModel } from "./full-model";
import { cellChoice, cellLevels, DesignPoint, factorsOf, occupiedCells, type Point } from "./point";
import { Submodels } from "./submodels";
import type { AnovaCell, AnovaRow, LeastSquaresAnovaRow, RankAnova } from "./types";

/** The point at which a table compares its groups, which its comparisons take as their default. */
export const TABLE_POINT: Slot<Point> = { name: "table point" };

const contains = (outer: Effect, inner: Effect): boolean =>
  inner.variables.every((index) => outer.variables.includes(index));

/** For each type of table, whether the effect `other`, at position j, is in both models of the row of `tested`, at k. */
const IS_ADJUSTED_FOR = {
  1: (_other: Effect, j: number, _tested: Effect, k: number): boolean => j < k,
  2: (other: Effect, _j: number, tested: Effect): boolean => !contains(other, tested),
  3: (_other: Effect, j: number, _tested: Effect, k: number): boolean => j !== k,
};

interface Tests {
  readonly rows: AnovaRow[];
  readonly leastSquares: LeastSquaresAnovaRow[];
  readonly variance: number;
  readonly warnings: string[];
}

function requireNoAliasing({ model }: FullModel, effects: readonly Effect[], submodels: Submodels): void {
  const widthThrough = (k: number): number => effects.slice(0, k + 1).reduce((sum, { width }) => sum + width, 0);
  const fallsShort = (k: number): boolean => submodels.of((_, j) => j <= k).rank < widthThrough(k);
  if (fallsShort(effects.length - 1)) throw aliasingError(model, effects[effects.findIndex((_, k) => fallsShort(k))]);
}

function testEffects(full: FullModel, effects: readonly Effect[], type: 1 | 2 | 3): Tests {
  const { tau, df: residualDf } = full.estimate;
  return withArena((arena) => {
    const submodels = new Submodels(arena, full.estimate, effects);
    if (type === 3) requireNoAliasing(full, effects, submodels);
    const tests: Tests = { rows: [], leastSquares: [], variance: submodels.residualSquares / residualDf, warnings: [] };
    for (const [k, tested] of effects.entries()) {
      const isShared = (other: Effect, j: number): boolean => IS_ADJUSTED_FOR[type](other, j, tested, k);
      const [without, including] = [submodels.of(isShared), submodels.of((other, j) => j === k || isShared(other, j))];
      const [term, df] = [tested.label, including.rank - without.rank];
      if (df === 0) {
        tests.warnings.push(
          `The term ${quote(term)} adds nothing to the terms that it is adjusted for, and has no row.`,
        );
        continue;
      }
      const test = (statistic: number) => ({ statistic, pValue: fUpper(statistic, df, residualDf) });
      const reduction = Math.max(0, without.excess() - including.excess());
      const sumOfSquares = Math.max(0, without.excessSquares - including.excessSquares);
      tests.rows.push({
        term,
        df,
        reduction,
        meanReduction: reduction / df,
        ...test(dropStatistic(reduction, df, tau)),
      });
      tests.leastSquares.push({ term, df, sumOfSquares, ...test(sumOfSquares / df / tests.variance) });
    }
    return tests;
  });
}

function cellsOf({ model, fit, kept }: FullModel, at: Point): AnovaCell[] {
  const [factors, point] = [factorsOf(model), new DesignPoint(model, at)];
  const { cells, codes } = occupiedCells(factors, model.n);
  const sizes = new Int32Array(cells.length);
  for (const code of codes) sizes[code]++;
  return cells.map((cell, k) => {
    const row = point.row(cellChoice(factors, cell));
    return {
      levels: cellLevels(factors, cell),
      n: sizes[k],
      estimate: dot([1, ...kept.map((j) => row[j])], fit.coefficients),
    };
  });
}

function tieWarnings(y: Float64Array): string[] {
  const values = sorted(y);
  const middle = values[values.length >> 1];
  const tied = values.lastIndexOf(middle) - values.indexOf(middle) + 1;
  return 2 * tied > values.length
    ? [`${tied} of the ${values.length} responses equal ${middle}. With so many ties the tests may mislead.`]
    : [];
}

/** `lines` go under the table. */
export function tableParts(
  full: FullModel,
  effects: readonly Effect[],
  { type, at = {} }: { readonly type: 1 | 2 | 3; readonly at?: Point },
  lines: readonly Line[] = [],
): {
  fields: Omit<Fields<RankAnova>, "kind" | "warnings">;
  warnings: string[];
  setup: Omit<TableSetup<RankAnova>, "title">;
} {
  const { model, fit } = full;
  const { rows, leastSquares, variance, warnings } = testEffects(full, effects, type);
  const { tau, dispersion, df: residualDf, n, dropped } = fit;
  const efficiency = variance / (tau * tau);
  const factors = factorsOf(model).map(({ label }) => label);
  const figures = {
    Type: type,
    Scores: fit.scores,
    tau,
    "Residual df": residualDf,
    "Efficiency over least squares": efficiency,
  };
  return {
    fields: {
      rows,
      residualDf,
      tau,
      dispersion,
      fit,
      factors,
      cells: cellsOf(full, at),
      leastSquares,
      efficiency,
      n,
      dropped,
    },
    // A flat minimum moves the fit's coefficients, but no reduction.
    warnings: [...fit.warnings.filter((warning) => !/flat|tauS/.test(warning)), ...warnings, ...tieWarnings(model.y)],
    setup: {
      formula: model.formula,
      columns: {
        term: "",
        df: "Df",
        reduction: "Reduction",
        meanReduction: "Mean reduction",
        statistic: "F",
        pValue: "Pr(>F)",
      },
      stars: true,
      summary: () => ({ lines: [figures, ...lines] }),
      attach: [provide(MODEL, () => model), provide(TABLE_POINT, () => at)],
    },
  };
}
