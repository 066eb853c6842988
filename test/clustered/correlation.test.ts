import { describe, expect, test } from "vitest";
import { correlationMatrix, STRUCTURES } from "../../src/clustered/correlation/structures";
import { arrange } from "../../src/clustered/layout";
import { diagonal, makeMatrix, matrixVector } from "../../src/numeric/matrix";
import { cholesky, invertSymmetric, solveLower } from "../../src/numeric/solve";
import { symmetricEigen } from "../../src/numeric/spectral";
import { withArena } from "../../src/wasm/arena";
import { expectClose } from "../support/expect";
import { random, times } from "../support/random";

// Clusters of 5, 1, 3 and 3 rows, unsorted and with missed visits.
const codes = Int32Array.of(0, 2, 0, 1, 3, 0, 2, 3, 0, 2, 3, 0);
const time = Float64Array.of(7, 0, 1, 2.5, 7, 0, 7, 2.5, 4, 2.5, 0, 2.5);
const { layout, order } = arrange(12, { codes, offsets: Int32Array.of(0, 5, 6, 9, 12) }, time);
const x = times(12, random(1).normal);

function dense(spec, parameters) {
  const byOccasion = correlationMatrix(spec, layout, parameters);
  const { occasions } = layout;
  return makeMatrix(12, 12, (i, j) =>
    codes[order[i]] === codes[order[j]] ? byOccasion[occasions[i]][occasions[j]] : 0,
  );
}

test("rows are sorted by cluster and time, and occasions count the distinct times", () => {
  expect([...order]).toEqual([5, 2, 11, 8, 0, 3, 1, 9, 6, 10, 7, 4]);
  expect([...layout.occasions]).toEqual([0, 1, 2, 3, 4, 2, 0, 2, 4, 0, 2, 4]);
});

describe.each([
  [{ name: "independence" }, []],
  [{ name: "exchangeable" }, [-0.2]],
  [{ name: "ar1" }, [-0.6]],
  [{ name: "continuous-ar1", gap: 2 }, [0.7]],
  [{ name: "m-dependent", lags: 2 }, [0.4, 0.2]],
  [{ name: "unstructured" }, times(10, (k) => 0.4 - 0.05 * k)],
  [{ name: "fixed", matrix: makeMatrix(5, 5, (s, t) => 1 / (1 + Math.abs(s - t))) }, []],
])("%o", (spec, parameters) => {
  test("agrees with its dense matrix", () => {
    const matrix = dense(spec, parameters);
    withArena((arena) => {
      const correlation = STRUCTURES[spec.name].setUp(arena, spec, layout);
      expect(correlation.set(parameters)).toEqual(parameters);
      const applied = (operation) => {
        const block = arena.f64From(x);
        correlation[operation](block);
        return block.read();
      };
      expectClose(applied("correlate"), matrixVector(matrix, x));
      expectClose(applied("solve"), matrixVector(invertSymmetric(matrix), x));
      expectClose(applied("whiten"), solveLower(cholesky(matrix), x));
      expectClose(applied("precisions"), diagonal(invertSymmetric(matrix)));
    });
  });
});

test.each([
  [{ name: "exchangeable" }, [-0.9]],
  [{ name: "exchangeable" }, [1.3]],
  [{ name: "m-dependent", lags: 1 }, [0.9]],
  [{ name: "unstructured" }, times(10, (k) => (k % 3 ? 0.9 : -0.9))],
])("%o is shrunk until its least eigenvalue is 1e-6", (spec, wanted) => {
  const taken = withArena((arena) => STRUCTURES[spec.name].setUp(arena, spec, layout).set(wanted));
  expectClose(symmetricEigen(dense(spec, taken)).values.at(-1), 1e-6, 1e-6);
});
