const GOLDEN_SECTION = 0.3819660112501051;
const MAX_STEPS = 500;

export interface Point {
  readonly x: number;
  readonly value: number;
}

/** The step from `best` to the vertex of the parabola through three points; not finite if there is none. */
function parabolicStep(best: Point, second: Point, third: Point): number {
  const r = (best.x - second.x) * (best.value - third.value);
  const q = (best.x - third.x) * (best.value - second.value);
  return ((best.x - third.x) * q - (best.x - second.x) * r) / (2 * (r - q));
}

/**
 * A local minimum of f inside [lower, upper], located within `tolerance` plus 1.5e-8 |x|, by golden
 * sections and parabolas (Brent 1973). The ends are never evaluated.
 */
export function minimize(
  f: (x: number) => number,
  lower: number,
  upper: number,
  tolerance = 1e-10 * (upper - lower),
): Point {
  const at = (x: number): Point => ({ x, value: f(x) });
  let [a, b, step, earlierStep] = [lower, upper, 0, 0];
  let best = at(a + GOLDEN_SECTION * (b - a));
  let [second, third] = [best, best];
  for (let i = 0; i < MAX_STEPS; i++) {
    const { x } = best;
    const least = Math.sqrt(Number.EPSILON) * Math.abs(x) + tolerance / 3;
    if (Math.max(x - a, b - x) <= 2 * least) break;
    const widerSide = x - a < b - x ? b - x : a - x;
    const guess = parabolicStep(best, second, third);
    if (
      Math.abs(earlierStep) > least &&
      Math.abs(guess) < Math.abs(earlierStep) / 2 &&
      x + guess > a &&
      x + guess < b
    ) {
      const nearEnd = Math.min(x + guess - a, b - x - guess) < 2 * least;
      [earlierStep, step] = [step, nearEnd ? Math.sign(widerSide) * least : guess];
    } else [earlierStep, step] = [widerSide, GOLDEN_SECTION * widerSide];
    const trial = at(x + Math.sign(step || widerSide) * Math.max(Math.abs(step), least));
    const improved = trial.value <= best.value;
    const [kept, dropped] = improved ? [trial, best] : [best, trial];
    if (dropped.x < kept.x) a = dropped.x;
    else b = dropped.x;
    if (improved) [best, second, third] = [trial, best, second];
    else if (trial.value <= second.value || second === best) [second, third] = [trial, second];
    else if (trial.value <= third.value || third === best || third === second) third = trial;
  }
  return best;
}
