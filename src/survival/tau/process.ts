import { lazy } from "../../results/result";
import { buildTable } from "../../results/table";
import { withArena } from "../../wasm/arena";
import { readNumberList } from "../curves/kaplan-meier";
import { analyticUncertainty } from "./inference";
import { type TauProblem, TauSamples } from "./samples";
import type { TauPoint, TauProcess, TauStep } from "./types";

export function tauProcess(problem: TauProblem, horizon: number, isGreenwood: boolean, level: number): TauProcess {
  const rows = (): TauStep[] =>
    withArena((arena) => {
      const samples = new TauSamples(arena, problem);
      samples.accrue(horizon);
      const steps: TauStep[] = [];
      for (let t = samples.from, estimate = 0; t < samples.to; t++) {
        estimate += samples.steps.get(t);
        if (samples.hasEvent(t)) steps.push({ time: samples.times[t], estimate });
      }
      return steps;
    });
  const at = (times: unknown): TauPoint[] => {
    const wanted = readNumberList("at", "times", times, { infinite: true });
    return withArena((arena) => {
      const samples = new TauSamples(arena, problem);
      return wanted.map((time) => {
        const estimate = samples.accrue(time);
        const { standardError, interval } = analyticUncertainty(samples, estimate, isGreenwood, {
          level,
          alternative: "two-sided",
        });
        return { time, estimate, standardError, lower: interval[0], upper: interval[1] };
      });
    });
  };
  return buildTable<TauProcess>(
    { kind: "tauProcess", rows: lazy(rows, { saved: true }), at },
    { title: "Kendall's tau by horizon" },
  );
}
