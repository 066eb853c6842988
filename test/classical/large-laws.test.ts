import { test } from "vitest";
import { shuffleLaw, subsetSumLaw } from "../../src/classical/exact/symmetric";
import { tiltedLaw } from "../../src/classical/exact/tilted";
import { expectClose } from "../support/expect";
import { times } from "../support/random";

const upTo = (n) => times(n, (i) => i + 1);

/** The lower half of the Mann-Whitney distribution function, counted in whole numbers. */
function countedLaw(m, n) {
  const counts = Array((m * n) / 2 + 1).fill(0n);
  counts[0] = 1n;
  let total = 1n;
  for (const i of upTo(m)) {
    for (let t = counts.length - 1; t >= n + i; t--) counts[t] -= counts[t - n - i];
    for (let t = i; t < counts.length; t++) counts[t] += counts[t - i];
    total = (total * BigInt(n + i)) / BigInt(i);
  }
  for (let t = 1; t < counts.length; t++) counts[t] += counts[t - 1];
  return counts.map((count) => Number(count) / Number(total));
}

test.each([
  [100, 100],
  [200, 260],
  [40, 2000],
])("the rank-sum law of %i + %i agrees with whole-number counting, centre to extreme", (m, n) => {
  const [law, counted] = [shuffleLaw([m, n]), countedLaw(m, n)];
  const places = [0, 3, ...[0.01, 0.3, 0.7, 0.95, 1].map((share) => Math.floor((share * m * n) / 2))];
  expectClose(
    places.map((t) => law.lowerTail(t)),
    places.map((t) => counted[t]),
    1e-11,
  );
  for (const size of [0.49, 0.025, 1e-15]) {
    const count = counted.findLastIndex((tail) => tail <= size);
    expectClose(Object.values(law.critical(size)), [count, counted[count]], 1e-11);
  }
});

test("tilting agrees with convolution on heavily tied signed ranks", () => {
  const ranks = [...Array(150).fill(151), ...Array(40).fill(341), ...Array(9).fill(390)];
  const [direct, tilted] = [
    subsetSumLaw(ranks),
    tiltedLaw(
      ranks.map((rank) => 2 * rank),
      ranks,
    ),
  ];
  const places = [0, 151, 302, 5000, 15000, 19900];
  expectClose(places.map(tilted.lowerTail), places.map(direct.lowerTail), 1e-11);
});
