import { describe, expect, test } from "vitest";
import { continuousArma } from "../../../src/clustered/correlation/arma";
import { arrange, clusterOfRows } from "../../../src/clustered/layout";
import { Smoother } from "../../../src/clustered/single-index/estimation/smoother";
import { dot, makeMatrix } from "../../../src/numeric/matrix";
import { quantile } from "../../../src/numeric/order-statistics";
import { cholesky, solveLower } from "../../../src/numeric/solve";
import { withArena } from "../../../src/wasm/arena";
import { sum } from "../../support/arithmetic";
import { expectClose } from "../../support/expect";
import { random, times } from "../../support/random";
import { localWeights } from "./definition";

const { normal, uniform, integer, t } = random(2);
const offsets = Int32Array.of(0, 50, 51, 60, 85, 87, 120);
const codes = Int32Array.from(times(120, (i) => offsets.findLastIndex((start) => start <= i)));
const time = Float64Array.from(times(120, () => 30 * uniform()));
const { layout, order } = arrange(120, { codes, offsets }, time);
const clusters = clusterOfRows(layout);
const w = [...clusters].map((c) => 1 / (offsets[c + 1] - offsets[c]));
const [y, other] = [times(120, normal), times(120, normal)];

describe.each([
  ["normal values", times(120, normal)],
  ["heavy tails", times(120, () => t(1) / 10)],
  ["ties", times(120, () => integer(15) / 4)],
  ["two values", times(120, (i) => 2 * (i % 2))],
  ["two tight clumps", times(120, (i) => 2 * (i % 2) + 1e-4 * normal())],
  ["clusters that lie apart", times(120, (i) => 0.5 * clusters[i] + 0.1 * uniform())],
])("on %s", (_, u) => {
  const KERNELS = [
    ["epanechnikov", 1],
    ["biweight", 2],
    ["triweight", 3],
  ] as const;

  test.each(KERNELS)("the %s smoother is weighted least squares at each point", (kernel, power) => {
    const points = [...u.slice(0, 30), -4, 0.13, 1, 6];
    for (const h of [0.01, 0.7, 1e4]) {
      withArena((arena) => {
        const smoother = new Smoother(arena, { layout, kernel, weighting: "cluster" }, 2).load(
          arena.f64From(u),
          arena.matrixFrom([y, other]),
        );
        const { levels, slopes } = smoother.smoothAt(arena, arena.f64From(points), h);
        const lines = points.map((a) => localWeights(u, w, a, h, power));
        expectClose(
          levels.read(),
          [y, other].map((column) => lines.map(({ level }) => dot(level, column))),
          1e-7,
          1e-8,
        );
        expectClose(
          slopes.read(),
          lines.map(({ slope }) => dot(slope, y)),
          1e-7,
          1e-7,
        );
      });
    }
  });

  test("cross-validation refits without each cluster", () => {
    const [low, high] = [quantile(u, 0.025), quantile(u, 0.975)];
    const counted = u.map((value, i) => (value >= low && value <= high ? w[i] : 0));
    const bandwidths = [0.2, 2.5];
    const expected = bandwidths.map((h) => {
      const squares = u.map((a, i) => {
        const without = (values) => values.filter((_, j) => clusters[j] !== clusters[i]);
        return (y[i] - dot(localWeights(without(u), without(w), a, h).level, without(y))) ** 2;
      });
      return dot(squares, counted) / sum(counted);
    });
    withArena((arena) => {
      const smoother = new Smoother(arena, { layout, kernel: "biweight", weighting: "cluster" }, 1);
      expectClose(smoother.crossValidate(arena.f64From(u), arena.f64From(y), bandwidths), expected, 1e-7);
    });
  });
});

test("the sliding sums reproduce a line through 20,000 values", () => {
  const u = times(20000, normal);
  withArena((arena) => {
    const target = { levels: arena.f64(u.length), slopes: arena.f64(u.length) };
    const smoother = new Smoother(
      arena,
      { layout: arrange(u.length).layout, kernel: "triweight", weighting: "observation" },
      1,
    );
    smoother.load(arena.f64From(u), arena.f64From(u.map((value) => 3 * value - 1))).smooth(0.3, target);
    expectClose(
      target.levels.read(),
      u.map((value) => 3 * value - 1),
      0,
      1e-9,
    );
  });
});

test.each([
  [0.7, 0.9],
  [1, 0.5],
  [0.4, 0],
  [0, 0.8],
])("ARMA(1, 1) with gamma %d and rho %d whitens like its Cholesky factor", (gamma, rho) => {
  const entry = (i, j) =>
    clusters[i] === clusters[j] ? gamma * rho ** (Math.abs(time[order[i]] - time[order[j]]) / 2) : 0;
  const root = cholesky(makeMatrix(120, 120, (i, j) => (i === j ? 1 : entry(i, j))));
  withArena((arena) => {
    const [correlation, block] = [continuousArma(arena, layout, 2), arena.matrixFrom([y, other])];
    expect(correlation.set([gamma, rho])).toEqual([gamma, rho]);
    correlation.whiten(block);
    expectClose(block.read(), [solveLower(root, y), solveLower(root, other)], 1e-8, 1e-10);
  });
});
