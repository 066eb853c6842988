// Time series. The laws are those of the innovations.
import { type Fit, rankAutoregression, rankVarma, varma, waldTest } from "midrank";
import { vectorAutoregression } from "../designs/series";
import { covers, rejects } from "../designs/verdicts";
import { underEachLaw } from "../harness/calibration";
import type { Entry } from "../harness/entry";

const DIAGONAL = [
  [0.5, 0],
  [0, 0.3],
];

const ofVector = (method: string, fit: (y: number[][]) => Fit, samples?: number): Entry =>
  underEachLaw({
    method,
    sizes: [60, 200],
    samples,
    trial({ draws, watch, n, law }) {
      const innovation = (): number => law.record(law.draw(draws));
      const result = watch(fit(vectorAutoregression(DIAGONAL, n, () => [innovation(), innovation()])));
      return {
        covered: covers(result, "ar1[y1,y1]", DIAGONAL[0][0]),
        rejected: rejects(waldTest(result, ["ar1[y1,y2]", "ar1[y2,y1]"])),
      };
    },
  });

const autoregression = underEachLaw({
  method: "rankAutoregression, order 2",
  sizes: [60, 200],
  samples: 1000,
  trial({ draws, watch, n, law }) {
    const series = vectorAutoregression([[0.5]], n, () => [law.record(law.draw(draws))]).flat();
    const fit = watch(rankAutoregression(series, { order: 2 }));
    return { covered: covers(fit, "lag1", 0.5), rejected: rejects(waldTest(fit, ["lag2"])) };
  },
});

export default [
  autoregression,
  ofVector("varma", (y) => varma({ y }), 1000),
  ofVector("rankVarma", (y) => rankVarma({ y }), 250),
];
