// The part of tau beyond the horizon, under a parametric law fitted to each whole group.
import { integrate } from "../../numeric/calculus/quadrature";
import { portableExp, portableLog } from "../../numeric/special";
import type { Arena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import { survivalKernels } from "../../wasm/generated/survival";
import type { RiskTable } from "../curves/risk-table";
import type { TauSamples } from "./samples";

/** The law assumed for each group's times beyond the horizon. */
export type TailModel = "exponential" | "weibull" | "log-normal" | "logistic";

/** The tail's part for the samples as they are now tabulated; `undefined` if a group's likelihood has no maximum. */
export type Tail = () => number | undefined;

type MakeTail = (arena: Arena, samples: TauSamples, horizon: number) => Tail;

interface Law {
  /** The kernels' number for it. */
  readonly family: number;
  /** Ascending points between which all of its mass lies, to rounding. */
  readonly span: readonly number[];
  readonly isLogarithmic: boolean;
}

const total = (values: F64s, { times }: RiskTable): number => coreKernels().sumValues(values, times.count);

const exponentialTail: MakeTail =
  (_, { groups }, horizon) =>
  () => {
    const [first, second] = groups.map((group) => {
      const { values, count } = group.times;
      const exposure =
        coreKernels().dotProduct(values, group.events, count) + coreKernels().dotProduct(values, group.censored, count);
      return total(group.events, group) / exposure;
    });
    const rate = first + second;
    return rate > 0 ? (portableExp(-rate * Math.max(horizon, 0)) * (first - second)) / rate : undefined;
  };

function locationScaleTail(
  { family, span, isLogarithmic }: Law,
  arena: Arena,
  { times, groups }: TauSamples,
  horizon: number,
): Tail {
  const transform = (time: number): number => (isLogarithmic ? portableLog(Math.max(time, 0)) : time);
  // On [-1, 0] the first guess, z = y, can neither overflow nor lose a row to underflow.
  const [least, greatest] = [transform(times[0]), transform(times[times.length - 1])];
  const standardize = (time: number): number => (transform(time) - greatest) / (greatest - least || 1);
  const [y, end] = [arena.f64From(times.map(standardize)), standardize(horizon)];
  const [parameters, sums] = [arena.f64(2), arena.f64(5)];
  const starts = groups.map(() => [0, 1]);
  const fit = (group: RiskTable, g: number): number[] | undefined =>
    total(group.events, group) > 0 &&
    survivalKernels().fitTail(family, y, group.events, group.censored, times.length, parameters.write(starts[g]), sums)
      ? parameters.toArray()
      : undefined;
  // Replicates start from the fits to the data.
  for (const [g, group] of groups.entries()) starts[g] = fit(group, g) ?? starts[g];

  return () => {
    const [first, second] = groups.map(fit);
    if (!first || !second) return undefined;
    const { tailSurvival, tailDensity } = survivalKernels();
    // Integrating against the narrower law leaves the other curve smooth.
    const sign = first[1] >= second[1] ? 1 : -1;
    const [[shift, slope], [otherShift, otherSlope]] = sign > 0 ? [first, second] : [second, first];
    const otherSurvival = (z: number): number => tailSurvival(family, (otherSlope * (z + shift)) / slope - otherShift);
    const from = slope * end - shift;
    const points = [Math.max(from, span[0]), ...span.slice(1).filter((z) => z > from)];
    const failsFirst = integrate((z) => tailDensity(family, z) * otherSurvival(z), points, { absolute: 1e-13 }).value;
    return sign * (2 * failsFirst - tailSurvival(family, from) * otherSurvival(from));
  };
}

const fitted =
  (law: Law): MakeTail =>
  (arena, samples, horizon) =>
    locationScaleTail(law, arena, samples, horizon);

export const tailModels = (): Record<TailModel, MakeTail> => ({
  exponential: exponentialTail,
  weibull: fitted({ family: 0, span: [-40, -5, 4], isLogarithmic: true }),
  "log-normal": fitted({ family: 1, span: [-9, 0, 9], isLogarithmic: true }),
  logistic: fitted({ family: 2, span: [-40, -6, 6, 40], isLogarithmic: false }),
});
