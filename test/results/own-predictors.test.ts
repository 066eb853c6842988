import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import * as midrank from "../../src/index";
import { trial } from "../support/trial";
import { damaged } from "./damaged";

const { restoreFit, MidrankError } = midrank;
const rows = trial();
const fresh = rows.slice(3, 9);
const column = (name, data = rows) => data.map((row) => row[name]);
const instrumented = { endogenous: "intake", instruments: "assigned" };
const follow = { type: "survival", outcome: "follow-up", time: 2 };

/** A function, its formula and options, and the options of some predictions. */
const CASES = [
  ["withinRankRegression", "y ~ x + offset(z)", { cluster: "arm" }, [{}]],
  [
    "coxRegression",
    "Surv(time, status) ~ x",
    { strata: "arm" },
    [{ type: "survival", time: "time" }, { type: "risk" }],
  ],
  [
    "coxRegression",
    "Surv(time, status) ~ x",
    { strata: column("arm") },
    [{ type: "survival", time: 0, strata: column("arm", fresh) }],
  ],
  [
    "rankAft",
    "Surv(time, status) ~ x + arm",
    {},
    [
      { type: "quantile", probability: 0.2 },
      { type: "survival", time: 2 },
    ],
  ],
  ["semiCompetingAft", "Surv(time, status) ~ arm", { terminal: "Surv(followUp, died)" }, [{ outcome: "terminal" }, {}]],
  ["dependentCensoringAft", "Surv(time, status) ~ x + intake", instrumented, [{ interval: "confidence" }, follow]],
  ["dependentCensoringAft", "Surv(time, status) ~ x", { control: "z" }, [{ outcome: "censoring" }]],
  ["rankDoubleGlm", "y ~ x", { dispersionModel: "~ z", lambda: 0, dispersionLambda: 0 }, [{}]],
];

describe.each(CASES)("a restored %s fit of %s", (name, formula, options, requests) => {
  const fit = Reflect.get(midrank, name)(formula, rows, options);
  const text = JSON.stringify(fit);

  test("predicts as the original does, also when saved again", () => {
    for (const restored of [restoreFit(text), restoreFit(JSON.stringify(restoreFit(text)))])
      for (const request of requests) expect(restored.predict(fresh, request)).toEqual(fit.predict(fresh, request));
  });

  test("is harmless or refused when its predictor is damaged", () => {
    const whole = JSON.parse(JSON.stringify(restoreFit(text)));
    const copies = [undefined, -1, "x", []].flatMap((replacement) => [
      ...damaged(whole.saved.ownPredictor, replacement),
    ]);
    const faults = copies.flatMap((ownPredictor) => {
      try {
        const prediction = restoreFit({ ...whole, saved: { ...whole.saved, ownPredictor } }).predict(
          fresh,
          requests[0],
        );
        return /NaN|undefined/.test(inspect(prediction)) ? [ownPredictor] : [];
      } catch (error) {
        return error instanceof MidrankError && error.code !== "internal" ? [] : [error];
      }
    });
    expect(faults).toEqual([]);
  });
});
