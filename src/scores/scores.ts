import { choice, custom, either, number, numbers, type OptionSpec, readArgument } from "../data/options";
import { isRecord } from "../data/shapes";
import { MidrankError } from "../error";
import {
  brokenLine,
  logFFunction,
  logRankFunction,
  normalFunction,
  type ScoreFunction,
  signFunction,
} from "./families";
import { skewNormalFunction } from "./skew-normal";

/**
 * The named score functions. `"wilcoxon"` suits most data, `"normal"` is fully efficient for normal
 * errors, `"sign"` gives the L1 fit and `"log-rank"` suits extreme-value errors. The bent scores are
 * for errors skewed to the right or left, or with light or heavy tails.
 */
export type ScoreName =
  "wilcoxon" | "normal" | "sign" | "log-rank" | "bent-right" | "bent-left" | "bent-light" | "bent-heavy";

/** A score function on (0, 1). It must not decrease; its location and scale do not matter. */
export interface Scores {
  /** The score of the rank that lies a share `u` of the way up. */
  phi(u: number): number;
  /** The derivative of `phi`. By default a central difference. */
  derivative?(u: number): number;
  /** What results call these scores. Default `"custom"`. */
  readonly name?: string;
}

/** The choice of a score function. */
export interface ScoresOptions {
  /** A score function's name, or a `Scores` object. Default `"wilcoxon"`. */
  readonly scores?: ScoreName | Scores;
}

/** A member of one of the library's families, as data. */
type FamilyMember =
  | { readonly family: "bent"; readonly knots: readonly number[]; readonly values: readonly number[] }
  | { readonly family: "log-f"; readonly m1: number; readonly m2: number }
  | { readonly family: "skew-normal"; readonly shape: number };

/** Scores as a problem holds them: plain data that can go to a worker, unless they are the user's own. */
export type ScoreRecipe = ScoreName | FamilyMember | Scores;

const NAMED: Readonly<Record<ScoreName, () => ScoreFunction>> = {
  wilcoxon: () => brokenLine("wilcoxon", [], [-1, 1]),
  normal: normalFunction,
  sign: signFunction,
  "log-rank": logRankFunction,
  "bent-right": () => brokenLine("bent-right", [0.5], [-2, 1, 1]),
  "bent-left": () => brokenLine("bent-left", [0.5], [-1, -1, 2]),
  "bent-light": () => brokenLine("bent-light", [0.25, 0.75], [-1, 0, 0, 1]),
  "bent-heavy": () => brokenLine("bent-heavy", [0.25, 0.75], [-1, -1, 1, 1]),
};

const members = /* @__PURE__ */ new WeakMap<Scores, FamilyMember>();

export const scoreNames = (): ScoreName[] => Object.keys(NAMED) as ScoreName[];

const isScores = (value: unknown): boolean =>
  isRecord(value) &&
  typeof value.phi === "function" &&
  ["undefined", "function"].includes(typeof value.derivative) &&
  ["undefined", "string"].includes(typeof value.name);

export const scoresObject = (): OptionSpec<Scores | undefined> =>
  custom<Scores>("an object { phi(u), derivative?(u), name? }", isScores);

export const scoresSpec = (): OptionSpec<ScoreName | Scores | undefined> =>
  either(choice(scoreNames()), scoresObject());

export const scoresOptions = (): { scores: OptionSpec<ScoreName | Scores> } => ({
  scores: scoresSpec().default("wilcoxon"),
});

export const scoreRecipe = (scores: ScoreRecipe): ScoreRecipe =>
  typeof scores === "object" && "phi" in scores ? (members.get(scores) ?? scores) : scores;

/** The same text for the same scores, or `undefined` for the user's own. */
export function scoreKey(scores: ScoreRecipe): string | undefined {
  const recipe = scoreRecipe(scores);
  return typeof recipe === "object" && "phi" in recipe ? undefined : JSON.stringify(recipe);
}

function userFunction(scores: Scores): ScoreFunction {
  const difference = (u: number): number => {
    const step = 1e-5 * Math.min(u, 1 - u);
    return (scores.phi(u + step) - scores.phi(u - step)) / (2 * step);
  };
  return {
    name: scores.name ?? "custom",
    phi: (u) => scores.phi(u),
    derivative: (u) => (scores.derivative ? scores.derivative(u) : difference(u)),
  };
}

export function scoreFunction(scores: ScoreRecipe): ScoreFunction {
  const recipe = scoreRecipe(scores);
  if (typeof recipe === "string") return NAMED[recipe]();
  if ("phi" in recipe) return userFunction(recipe);
  if (recipe.family === "bent") return brokenLine(`bent(${recipe.knots.join(", ")})`, recipe.knots, recipe.values);
  return recipe.family === "log-f" ? logFFunction(recipe.m1, recipe.m2) : skewNormalFunction(recipe.shape);
}

function publish(member: FamilyMember): Scores {
  const { name, phi, derivative } = scoreFunction(member);
  const scores = Object.freeze({ name, phi, derivative });
  members.set(scores, member);
  return scores;
}

/**
 * Scores on a broken line that takes `values` at 0, at each of the `knots` and at 1. A level piece
 * ignores the order of the residuals that fall on it (Kloke and McKean 2015, section 3.5).
 *
 * @example
 * ```ts
 * // Wilcoxon scores that stop rising at the upper quartile, for a long right tail.
 * rankScores(bentScores([0.75], [-2, 1, 1]), 8);
 * ```
 */
export function bentScores(knots: ArrayLike<number>, values: ArrayLike<number>): Scores {
  const inner = readArgument("bentScores", "knots", knots, numbers({ above: 0, below: 1 }));
  const heights = readArgument("bentScores", "values", values, numbers({ length: inner.length + 2 }));
  if (inner.some((knot, k) => knot <= inner[k - 1])) {
    throw new MidrankError("invalid-argument", "The knots of bentScores must increase.");
  }
  return publish({ family: "bent", knots: inner, values: heights });
}

/**
 * The optimal scores for errors that are the logarithm of an F variable on 2 m1 and 2 m2 degrees of
 * freedom: skewed to the right if m1 > m2, and Wilcoxon's if both are 1 (Kloke and McKean 2015, section 6.4).
 *
 * @example
 * ```ts
 * rankScores(logFScores(1, 0.1), 8);
 * ```
 */
export function logFScores(m1: number, m2: number): Scores {
  const shape = number({ min: 1e-3, max: 1e4 });
  return publish({
    family: "log-f",
    m1: readArgument("logFScores", "m1", m1, shape),
    m2: readArgument("logFScores", "m2", m2, shape),
  });
}

/**
 * The optimal scores for skew-normal errors. A positive `shape` is skewed to the right, and 0 gives
 * normal scores (Kloke and McKean 2015, section 7.5).
 *
 * @example
 * ```ts
 * rankScores(skewNormalScores(5), 8);
 * ```
 */
export function skewNormalScores(shape: number): Scores {
  return publish({
    family: "skew-normal",
    shape: readArgument("skewNormalScores", "shape", shape, number({ min: -1e3, max: 1e3 })),
  });
}
