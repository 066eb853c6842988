import { expect, test } from "vitest";
import { coxRegression, rankAft } from "../../src/index";
import { random, times } from "../support/random";

const draws = random(5);
const rows = (clusters: number) =>
  times(3 * clusters, (i) => ({ id: i % clusters, x: draws.normal(), time: draws.exponential() }));
const ADVICE = expect.stringMatching(/only 39 clusters.*jackknife/);

test.each([
  ["coxRegression", coxRegression, { variance: "model" }],
  ["rankAft", rankAft, { scoreVariance: "model" }],
])("%s warns when its variance rests on fewer than 40 clusters", (_, fit, modelBased) => {
  expect(fit("time ~ x", rows(39), { cluster: "id" }).warnings).toEqual([ADVICE]);
  expect(fit("time ~ x", rows(39), { cluster: "id" }).converged).toBe(true);
  expect(fit("time ~ x", rows(40), { cluster: "id" }).warnings).toEqual([]);
  expect(fit("time ~ x", rows(39), { cluster: "id", ...modelBased }).warnings).toEqual([]);
  expect(fit("time ~ x", rows(10)).warnings).toEqual([]);
});
