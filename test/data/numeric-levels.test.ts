import { expect, test } from "vitest";
import { kaplanMeier } from "../../src/survival/index";
import { times } from "../support/random";

test.each([2, 64, 65, 200])("%i shuffled numeric labels become levels in ascending order, with -0 as 0", (count) => {
  const arm = times(2 * count, (i) => (i === 0 ? -0 : (7 * i) % count));
  const { groups } = kaplanMeier("time ~ arm", { arm, time: arm.map((label) => label + 1) });
  expect(groups.map(({ group, n, median }) => [group, n, median])).toEqual(times(count, (k) => [String(k), 2, k + 1]));
});
