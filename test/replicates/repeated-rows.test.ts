import { expect, test } from "vitest";
import { repeatedRows } from "../../src/replicates/repeated-rows";
import { withArena } from "../../src/wasm/arena";

test("a cluster taken twice becomes two clusters", () => {
  const { rows, clusters, clusterCount } = withArena((arena) =>
    repeatedRows({ weights: arena.f64From([1, 2, 0, 2]), clusterWeights: arena.f64From([2, 0, 1]) }, [2, 0, 1, 0]),
  );
  expect([[...rows], [...clusters], clusterCount]).toEqual([[0, 1, 1, 3, 3], [2, 0, 1, 0, 1], 3]);
});
