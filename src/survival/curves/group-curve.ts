import { countAtMost, countBelow } from "../../numeric/search";
import { curveQuantile } from "./curve";
import type { Curve } from "./risk-table";
import type { CurveInterval, CurvePoint, CurveQuantile, CurveRow, RestrictedMeanRow } from "./types";

/** A limit of S, given a signed multiple of the standard error of log S. */
const LIMITS: Record<CurveInterval, (survival: number, margin: number) => number> = {
  log: (survival, margin) => survival * Math.exp(margin),
  "log-log": (survival, margin) => survival ** Math.exp(margin / Math.log(survival)),
  plain: (survival, margin) => survival * (1 + margin),
};

/** The same number. Engines store a count inside its row, without an allocation, only if it arrives as an integer. */
const unboxed = (count: number): number => ((count | 0) === count ? count | 0 : count);

export interface LimitRule {
  readonly interval: CurveInterval;
  /** The normal quantile of the level. */
  readonly critical: number;
}

/** One group's Kaplan-Meier curve, with Greenwood's variance. */
export class GroupCurve {
  readonly group: string;
  readonly curve: Curve;
  private readonly rule: LimitRule;
  /** The weight that enters at or after a time. */
  private readonly enteringFrom?: (time: number) => number;
  /** The standard error of log S, laid out like the curve's `survival`. */
  private readonly logErrors: Float64Array;

  constructor(group: string, curve: Curve, rule: LimitRule, enteringFrom?: (time: number) => number) {
    [this.group, this.curve, this.rule, this.enteringFrom] = [group, curve, rule, enteringFrom];
    this.logErrors = new Float64Array(curve.survival.length);
    for (let t = 0, variance = 0; t < curve.times.length; t++) {
      variance += this.greenwoodTerm(t);
      this.logErrors[t + 1] = Math.sqrt(variance);
    }
  }

  /** Writes a row for each time with any weight, from `start`, and returns where they end. */
  writeRows(rows: CurveRow[], start: number): number {
    const { group } = this;
    const { times, atRisk, events, censored, survival } = this.curve;
    let [end, cumulativeHazard] = [start, 0];
    let [standardError, lower, upper]: (number | null)[] = [0, 1, 1];
    for (let t = 0; t < times.length; t++) {
      if (events[t] > 0) {
        cumulativeHazard += events[t] / atRisk[t];
        standardError = this.standardError(t + 1);
        lower = this.limit(t + 1, -1);
        upper = this.limit(t + 1, 1);
      } else if (censored[t] === 0) continue;
      rows[end++] = {
        group,
        time: times[t],
        atRisk: unboxed(atRisk[t]),
        events: unboxed(events[t]),
        censored: unboxed(censored[t]),
        survival: survival[t + 1],
        standardError,
        lower,
        upper,
        cumulativeHazard,
      };
    }
    return end;
  }

  at(time: number): CurvePoint {
    const { times, atRisk, survival } = this.curve;
    const [next, passed] = [countBelow(times, time), countAtMost(times, time)];
    const isOver = next === times.length;
    const notYetIn = this.enteringFrom && !isOver ? this.enteringFrom(time) - this.enteringFrom(times[next]) : 0;
    return {
      group: this.group,
      time,
      atRisk: isOver ? 0 : Math.max(atRisk[next] - notYetIn, 0),
      survival: survival[passed],
      standardError: this.standardError(passed),
      lower: this.limit(passed, -1),
      upper: this.limit(passed, 1),
    };
  }

  quantile(probability: number): CurveQuantile {
    const [lower, upper] = [-1, 1].map((side) =>
      curveQuantile(this.curve, probability, (t) => this.limit(t + 1, side)),
    );
    return { group: this.group, probability, estimate: curveQuantile(this.curve, probability), lower, upper };
  }

  restrictedMean(horizon: number): RestrictedMeanRow {
    const { times, survival } = this.curve;
    let [area, variance, end] = [0, 0, horizon];
    for (let t = countBelow(times, horizon) - 1; t >= 0; t--) {
      const start = Math.max(times[t], 0);
      area += survival[t + 1] * (end - start);
      variance += area * area * this.greenwoodTerm(t);
      end = start;
    }
    const [estimate, standardError] = [area + end, Math.sqrt(variance)];
    const margin = this.rule.critical * standardError;
    return { group: this.group, estimate, standardError, lower: estimate - margin, upper: estimate + margin };
  }

  private greenwoodTerm(t: number): number {
    const { atRisk, events } = this.curve;
    return events[t] < atRisk[t] ? events[t] / atRisk[t] / (atRisk[t] - events[t]) : 0;
  }

  private standardError(passed: number): number | null {
    const survival = this.curve.survival[passed];
    return survival > 0 ? survival * this.logErrors[passed] : null;
  }

  private limit(passed: number, side: number): number | null {
    const survival = this.curve.survival[passed];
    if (survival === 0) return null;
    if (survival === 1) return 1;
    const limit = LIMITS[this.rule.interval](survival, side * this.rule.critical * this.logErrors[passed]);
    return Math.min(Math.max(limit, 0), 1);
  }
}
