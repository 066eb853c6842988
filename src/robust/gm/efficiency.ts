// What leverage weights cost at the normal model: section 3 of Du and Wiens (2000).
import { choice, integer, positive, probability, readArgument, readOptions, type Schema } from "../../data/options";
import { MidrankError } from "../../error";
import { integrate } from "../../numeric/calculus/quadrature";
import { findRoot } from "../../numeric/calculus/roots";
import { chiSquareQuantile } from "../../numeric/distributions/gamma";
import { portableExp, portableLog } from "../../numeric/special";
import { buildRecord } from "../../results/result";

/** How much efficiency the leverage weights of a GM-estimate may cost. */
export interface WeightTuningOptions {
  /** The efficiency against unit weights, for normal covariates, at which to tune the weights. Default 0.95. */
  readonly efficiency?: number;
  /** What of the covariance matrix the efficiency compares: its `"determinant"` (the default) or its `"trace"`. */
  readonly criterion?: "determinant" | "trace";
  /** The constant itself, which overrides `efficiency`: gamma^2 for smooth weights, a probability for a cutoff. */
  readonly weightTuning?: number;
}

/** Options of `gmEfficiency`. */
export interface GmEfficiencyOptions extends WeightTuningOptions {
  /** The form of the weights. Default `"smooth"`. */
  readonly weights?: "smooth" | "cutoff";
}

/** A tuning constant of leverage weights, and the efficiency that it gives. */
export interface GmEfficiency {
  /** gamma^2 for smooth weights, the probability for cutoff weights. */
  readonly weightTuning: number;
  /** The efficiency reached. With many covariates no constant brings it as low as was asked. */
  readonly efficiency: number;
}

type Criterion = NonNullable<WeightTuningOptions["criterion"]>;
type Shape = NonNullable<GmEfficiencyOptions["weights"]>;

export interface Tuning {
  readonly efficiency: number;
  readonly criterion: Criterion;
  readonly weightTuning: number | undefined;
}

interface WeightShape {
  /** The constants that the search allows, from the most severe to the mildest. */
  readonly range: readonly [number, number];
  /** The weight as a function of the squared distance, and the squared distance at which it bends. */
  at(q: number, constant: number): { weight(square: number): number; bend: number };
}

export const SHAPES: Readonly<Record<Shape, WeightShape>> = {
  smooth: {
    range: [100, 1e-12],
    at: (_, gammaSquared) => ({ weight: (square) => 1 / Math.sqrt(1 + gammaSquared * square), bend: 1 / gammaSquared }),
  },
  cutoff: {
    range: [1e-6, 0.999999999999999],
    at(q, beta) {
      const bend = chiSquareQuantile(beta, q);
      return { weight: (square) => (square > bend ? bend / square : 1), bend };
    },
  },
};

function efficiencyOf(q: number, shape: Shape, constant: number, criterion: Criterion): number {
  const { weight, bend } = SHAPES[shape].at(q, constant);
  // In t = log(Z / q) the chi-square density is smooth for every q, and so are the weights on each side of the bend.
  const width = Math.sqrt(2 / q);
  const kink = portableLog(Math.max(bend, 1e-300) / q);
  const [lowest, highest] = [
    (q > 8 ? 0 : Math.min(0, kink)) - 12 * width - 100 / q,
    portableLog(1 + 12 * width + 80 / q),
  ];
  const inner = [-4 * width, 0, 4 * width, kink].filter((t) => t > lowest && t < highest);
  const points = [lowest, ...inner.sort((a, b) => a - b), highest];
  const expect = (f: (square: number, weight: number) => number): number =>
    integrate((t) => {
      const ratio = portableExp(t);
      return f(q * ratio, weight(q * ratio)) * portableExp(0.5 * q * (t + 1 - ratio));
    }, points).value;
  const total = expect(() => 1);
  const [mean, slope] = [expect((_, w) => w), expect((z, w) => z * w)];
  const a = (total * expect((_, w) => w * w)) / (mean * mean);
  const b = (q * total * expect((z, w) => z * w * w)) / (slope * slope);
  return criterion === "trace" ? (q + 1) / (a + q * b) : portableExp(-(portableLog(a) + q * portableLog(b)) / (q + 1));
}

function solveConstant(q: number, shape: Shape, { efficiency, criterion }: Tuning): number {
  const excess = (constant: number): number => efficiencyOf(q, shape, constant, criterion) - efficiency;
  const [severe, mild] = SHAPES[shape].range;
  if (excess(severe) >= 0) return severe;
  if (excess(mild) <= 0) return mild;
  const [from, to] = [portableLog(Math.min(severe, mild)), portableLog(Math.max(severe, mild))];
  return portableExp(findRoot((t) => excess(portableExp(t)), from, to, 1e-11));
}

const MOST_CACHED = 64;
const solved = /* @__PURE__ */ new Map<string, number>();

/** The user's constant, or the one that gives the efficiency asked for in q >= 1 covariates. */
export function tuneWeights(q: number, shape: Shape, tuning: Tuning): number {
  const { weightTuning, efficiency, criterion } = tuning;
  if (weightTuning !== undefined) {
    if (shape === "smooth" || weightTuning < 1) return weightTuning;
    const message = `For cutoff weights, option "weightTuning" is a probability and must be below 1, not ${weightTuning}.`;
    throw new MidrankError("invalid-option", message);
  }
  const key = `${q} ${shape} ${criterion} ${efficiency}`;
  const constant = solved.get(key) ?? solveConstant(q, shape, tuning);
  if (solved.size >= MOST_CACHED) solved.clear();
  solved.set(key, constant);
  return constant;
}

export const weightTuningOptions = () =>
  ({
    efficiency: probability().default(0.95),
    criterion: choice(["determinant", "trace"]).default("determinant"),
    weightTuning: positive(),
  }) satisfies Schema<WeightTuningOptions>;

const gmEfficiencyOptions = () =>
  ({
    weights: choice(["smooth", "cutoff"]).default("smooth"),
    ...weightTuningOptions(),
  }) satisfies Schema<GmEfficiencyOptions>;

/**
 * The tuning constant at which the leverage weights of `gmRegression` have a given efficiency
 * against unit weights, for q normal covariates; or the efficiency of a given constant
 * (Du and Wiens 2000).
 *
 * @example
 * ```ts
 * gmEfficiency(3).weightTuning; // 0.600
 * gmEfficiency(3, { weights: "cutoff", weightTuning: 0.95 }).efficiency;
 * ```
 */
export function gmEfficiency(q: number, options?: GmEfficiencyOptions): GmEfficiency {
  readArgument("gmEfficiency", "q", q, integer({ min: 1, max: 100_000 }));
  const settings = readOptions("gmEfficiency", options, gmEfficiencyOptions);
  const weightTuning = tuneWeights(q, settings.weights, settings);
  return buildRecord<GmEfficiency>({
    weightTuning,
    efficiency: efficiencyOf(q, settings.weights, weightTuning, settings.criterion),
  });
}
