import { type LevelOptions, levelOptions, type SeedOptions, seedOptions } from "../../data/common-options";
import { choice, integer, numbers, readOptions, refuseUnused, type Schema, type Settings } from "../../data/options";
import { MidrankError } from "../../error";
import { toColumnMajor } from "../../numeric/matrix";
import { quantile } from "../../numeric/order-statistics";
import { orthonormalize } from "../../numeric/orthonormal";
import { Random } from "../../replicates/random";
import { criticalValue } from "../../results/reference";
import { refuseOverflow } from "../../results/result";
import { buildTable } from "../../results/table";
import type { Table } from "../../results/types";
import { type Arena, withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import { clusterCount } from "../layout";
import { TAIL } from "./estimation/smoother";
import { type Evaluation, evaluateAt, singleIndexOf } from "./fitted";
import { curvePoints } from "./points";
import type { SingleIndexFit } from "./single-index-gee";
import { original } from "./standardized";

const MAX_BAND_POINTS = 1000;

/** Options of `linkFunction`. */
export interface LinkFunctionOptions extends LevelOptions, SeedOptions {
  /** Values of the index. Default: 101, equally spaced from its 0.025 to its 0.975 quantile. */
  readonly at?: ArrayLike<number>;
  /** Whether the limits hold at each point (the default), or at all of `at` together. */
  readonly band?: "pointwise" | "simultaneous";
  /** Whether the standard errors include the error of beta and theta (`"estimated"`, the default) or not. */
  readonly parameters?: "estimated" | "known";
  /** The draws that give a simultaneous band its critical value. Default 2000. */
  readonly replicates?: number;
}

/** The link at one value of the index. */
export interface LinkFunctionRow {
  /** The value of x'theta. */
  readonly index: number;
  /** eta there. */
  readonly estimate: number;
  /** The slope of the local line. */
  readonly derivative: number;
  /** The standard error of `estimate`. */
  readonly standardError: number;
  /** The lower limit of the band. */
  readonly lower: number;
  /** The upper limit. */
  readonly upper: number;
}

/** The result of `linkFunction`. */
export interface LinkFunction extends Table<LinkFunctionRow> {
  /** How many standard errors the limits are from the estimate. */
  readonly criticalValue: number;
}

const linkFunctionOptions = () =>
  ({
    at: numbers(),
    ...levelOptions(),
    band: choice(["pointwise", "simultaneous"]).default("pointwise"),
    parameters: choice(["estimated", "known"]).default("estimated"),
    replicates: integer({ min: 1, max: 1e6 }).default(2000),
    ...seedOptions(),
  }) satisfies Schema<LinkFunctionOptions>;

/** A quantile of the largest standardized error, when each cluster's part of it is multiplied by a normal draw. */
function simultaneousValue(
  arena: Arena,
  { estimates, shares }: Evaluation,
  clusters: number,
  { level, replicates, seed }: Settings<typeof linkFunctionOptions>,
): number {
  const [core, count] = [coreKernels(), estimates.length];
  if (count > MAX_BAND_POINTS) {
    const message = `A simultaneous band may have ${MAX_BAND_POINTS} points, but "at" has ${count}. Use fewer.`;
    throw new MidrankError("limit-exceeded", message);
  }
  const parts = arena.f64(clusters * count);
  for (let k = 0; k < count; k++) {
    const own = shares(k);
    core.shiftAndScale(
      parts.column(k, clusters),
      own,
      clusters,
      0,
      1 / (Math.sqrt(core.dotProduct(own, own, clusters)) || 1),
    );
  }
  // With G = QR, R'xi has the law of G'xi, and needs no draw for every cluster.
  const root =
    clusters > count
      ? arena.f64From(toColumnMajor(orthonormalize(arena, parts, clusters, { center: false }).r))
      : parts;
  const [random, draws, errors] = [new Random(arena, seed), arena.f64(root.length / count), arena.f64(count)];
  const largest = new Float64Array(replicates).map(() => {
    core.multiplyTransposed(errors, root, draws.length, count, random.fillNormal(draws));
    return core.largestMagnitude(errors, count);
  });
  return quantile(largest, level);
}

/**
 * The estimated link eta of a single-index fit, which is the mean response where the linear part is 0, with its derivative
 * and a confidence band (Chen, Li, Liang and Wang 2015, theorem 2). The band ignores the bias of smoothing.
 *
 * @example
 * ```ts
 * const rows = Array.from({ length: 80 }, (_, i) => {
 *   const [a, b] = [Math.sin(i), Math.cos(2.3 * i)];
 *   return { a, b, y: Math.exp(0.6 * a + 0.8 * b) + 0.1 * Math.sin(i * i) };
 * });
 * const fit = singleIndexGee("y ~ 1", rows, { index: "a + b" });
 * console.table(linkFunction(fit, { at: [-1, 0, 1], band: "simultaneous" }).rows);
 * ```
 */
export function linkFunction(fit: SingleIndexFit, options?: LinkFunctionOptions): LinkFunction {
  const fitted = singleIndexOf("linkFunction", fit);
  const settings = readOptions("linkFunction", options, linkFunctionOptions);
  const { band, level, parameters } = settings;
  if (band === "pointwise") refuseUnused("linkFunction", options, ["replicates", "seed"], 'with band: "simultaneous"');
  const { problem, solution } = fitted;
  const { theta, index: unit } = original(solution.units, solution.position);
  const [low, high] = [TAIL, 1 - TAIL].map((share) => unit.center + unit.scale * quantile(solution.index, share));
  const at = curvePoints("linkFunction", settings.at, low, high);

  return withArena((arena) => {
    const z = problem.z.map(() => new Float64Array(at.length));
    const x = theta.map((entry) => at.map((index) => index * entry));
    const curve = evaluateAt(arena, fitted, { z, x }, parameters === "known");
    const critical =
      band === "pointwise"
        ? criticalValue(level, Infinity)
        : simultaneousValue(arena, curve, clusterCount(problem.layout), settings);
    const errors = curve.standardErrors();
    const rows = at.map((index, k) => {
      const [estimate, standardError] = [curve.estimates[k], errors[k]];
      const derivative = (curve.slopes[k] * solution.units.response.scale) / unit.scale;
      const margin = critical * standardError;
      return { index, estimate, derivative, standardError, lower: estimate - margin, upper: estimate + margin };
    });
    for (const { standardError } of rows) refuseOverflow({ kind: "linkFunction", standardError });
    return buildTable<LinkFunction>(
      { kind: "linkFunction", rows, criticalValue: critical },
      {
        title: "Link function of a single-index model",
        summary: () => ({ lines: [{ Band: band, level, "critical value": critical, parameters }] }),
      },
    );
  });
}
