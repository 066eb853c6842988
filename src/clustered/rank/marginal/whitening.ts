// Ranks are not invariant to rotations, so it matters which root of R whitens a cluster: the symmetric one
// treats exchangeable rows alike, and the Cholesky factor turns an autoregression into its innovations.
import { MidrankError } from "../../../error";
import { submatrix, toColumnMajor } from "../../../numeric/matrix";
import { inverseSymmetricRoot } from "../../../numeric/spectral";
import type { Arena } from "../../../wasm/arena";
import type { F64s } from "../../../wasm/blocks";
import { clusteredKernels } from "../../../wasm/generated/clustered";
import { coreKernels } from "../../../wasm/generated/core";
import { byColumn } from "../../correlation/correlation";
import { STRUCTURES } from "../../correlation/structures";
import { findPatterns } from "../../correlation/tabulated";
import type { Clusters } from "../clusters";
import type { RankCorrelation, RankCorrelationName } from "./problem";

/** Whitens the columns of a block, in place. */
export type Whiten = (x: F64s, parameters: readonly number[]) => void;

type SetUp = (arena: Arena, correlation: RankCorrelation, clusters: Clusters) => Whiten;

const cholesky: SetUp = (arena, correlation, { layout }) => {
  const structure = STRUCTURES[correlation.name].setUp(arena, correlation, layout);
  return (x, parameters) => {
    structure.set(parameters);
    structure.whiten(x);
  };
};

const exchangeable: SetUp =
  (_, __, { n, offsets, count }) =>
  (x, [alpha]) =>
    byColumn(n, (column) => clusteredKernels().rootExchangeable(column, offsets, count, alpha))(x);

const fixed: SetUp = (arena, { matrix = [] }, { n, count, largest, layout }) => {
  const [{ offsets, occasions }, { starts, examples }] = [layout, findPatterns(layout)];
  const rootOf = (c: number): F64s => {
    const root = inverseSymmetricRoot(submatrix(matrix, Array.from(occasions.subarray(offsets[c], offsets[c + 1]))));
    if (root) return arena.f64From(toColumnMajor(root));
    throw new MidrankError(
      "singular",
      'Option "workingCorrelation" is nearly singular. Move its correlations towards 0.',
    );
  };
  const [roots, product] = [new Map(examples.map((c) => [starts[c], rootOf(c)])), arena.f64(largest)];
  return byColumn(n, (column) => {
    for (let c = 0; c < count; c++) {
      const size = offsets[c + 1] - offsets[c];
      const rows = column.part(offsets[c], size);
      coreKernels().multiplyVector(product, roots.get(starts[c]) as F64s, size, size, rows);
      rows.copyFrom(product.part(0, size));
    }
  });
};

export const WHITENINGS: Readonly<Record<RankCorrelationName, SetUp>> = {
  independence: cholesky,
  exchangeable,
  ar1: cholesky,
  "continuous-ar1": cholesky,
  fixed,
};
