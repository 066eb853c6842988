import { describeValue } from "../../../data/messages";
import { MidrankError } from "../../../error";
import { type ScoreName, type Scores, scoreFunction, scoreKey } from "../../../scores/scores";
import { withArena } from "../../../wasm/arena";
import { survivalKernels } from "../../../wasm/generated/survival";
import type { ScoreWeighting } from "../../equations/weighting";

const KEPT_TABLES = 8;
/** Scores with a costly quantile take longer to tabulate than a model takes to fit. */
const tables = /* @__PURE__ */ new Map<string, ScoreWeighting>();

function tabulate(phi: (u: number) => number): ScoreWeighting {
  const valueAt = (u: number): number => {
    const value = phi(u);
    if (Number.isFinite(value)) return value;
    throw new MidrankError(
      "invalid-option",
      `The score function must be finite inside (0, 1), but phi(${u}) is ${describeValue(value)}.`,
    );
  };
  return withArena((arena) => {
    const nodes = arena.f64(survivalKernels().scoreNodeCount());
    survivalKernels().writeScoreNodes(nodes);
    // The weights are differences of means, so a constant would only cost digits.
    const middle = valueAt(0.5);
    const values = nodes.read().map((u) => valueAt(u) - middle);
    if (values.every((value) => value === 0)) {
      throw new MidrankError(
        "invalid-option",
        "The score function is constant, so it cannot tell one rank from another.",
      );
    }
    const table = arena.f64((4 * values.length) / 3);
    survivalKernels().integrateScores(nodes.write(values), table);
    return { integral: table.read() };
  });
}

/** The weighting of the R-estimator with these scores, and its title. */
export function scoreWeighting(scores: ScoreName | Scores): { title: string; weighting: ScoreWeighting } {
  const [{ name, phi }, key] = [scoreFunction(scores), scoreKey(scores)];
  if (key === undefined) return { title: name, weighting: tabulate(phi) };
  const weighting = tables.get(key) ?? tabulate(phi);
  if (tables.size >= KEPT_TABLES) tables.clear();
  tables.set(key, weighting);
  return { title: name, weighting };
}
