// The further instruments of Li and Yin's GMM: each covariate, multiplied within clusters by each basis matrix.
import { arrange } from "../../../clustered/layout";
import type { Groups } from "../../../data/factor";
import { checkSize } from "../../../data/limits";
import { quote } from "../../../data/messages";
import { MidrankError } from "../../../error";
import { maximum, minimum } from "../../../numeric/extremes";
import { takeRows } from "../../../numeric/gather";
import type { Rows } from "../../../numeric/matrix";
import { sum } from "../../../numeric/sums";
import { withArena } from "../../../wasm/arena";
import type { F64s } from "../../../wasm/blocks";
import { coreKernels } from "../../../wasm/generated/core";

/** A column is dependent if earlier ones leave less than this share of its covariate's norm. */
const DEPENDENT = 1e-8;

/** Rows in order of cluster and position. */
export interface Positions {
  readonly order: Int32Array;
  readonly offsets: Int32Array;
  /** Of each sorted row. */
  readonly positions: Float64Array;
}

/** Multiplies one cluster's values, which stand at these ascending positions. */
type Basis = (values: Float64Array, positions: Float64Array) => Float64Array;

const othersInCluster: Basis = (values) => {
  const total = sum(values);
  return values.map((value) => total - value);
};

const neighbours: Basis = (values, positions) =>
  positions.map(
    (at, k) => (positions[k - 1] === at - 1 ? values[k - 1] : 0) + (positions[k + 1] === at + 1 ? values[k + 1] : 0),
  );

function givenBasis(matrix: Rows, index: number, size: number): Basis {
  const isSymmetric = matrix.every(
    (row, i) =>
      row.length === matrix.length &&
      matrix.every((other, j) => Math.abs(row[j] - other[i]) <= 1e-12 * Math.abs(row[j])),
  );
  if (!isSymmetric || matrix.length < size) {
    const message = `Basis matrix ${index} of option "correlation" must be symmetric, with a row and a column for each of the ${size} positions in a cluster.`;
    throw new MidrankError("invalid-option", message);
  }
  return (values, positions) =>
    positions.map((at) => values.reduce((sum, value, k) => sum + matrix[at][positions[k]] * value, 0));
}

function basesOf(correlation: "exchangeable" | "ar1" | readonly Rows[], all: Float64Array): Basis[] {
  if (correlation === "exchangeable") return [othersInCluster];
  const [first, last] = [minimum(all), maximum(all)];
  if (correlation !== "ar1") return correlation.map((matrix, index) => givenBasis(matrix, index, last + 1));
  return [neighbours, (values, positions) => positions.map((at, k) => (at === first || at === last ? values[k] : 0))];
}

/** Sorts the rows, and refuses two of a cluster at one position. `kept` numbers them for the user. */
export function arrangePositions(cluster: Groups, byRow: Float64Array, kept: Int32Array): Positions {
  const { order } = arrange(byRow.length, cluster, byRow);
  const positions = takeRows(byRow, order);
  const repeat = order.findIndex(
    (row, i) => positions[i] === positions[i - 1] && cluster.codes[row] === cluster.codes[order[i - 1]],
  );
  if (repeat < 0) return { order, offsets: cluster.offsets, positions };
  throw new MidrankError(
    "invalid-data",
    `Rows ${kept[order[repeat - 1]]} and ${kept[order[repeat]]} of cluster ${quote(cluster.levels[cluster.codes[order[repeat]]])} have the same "time". Give each row of a cluster its own.`,
  );
}

function multiplyWithin(basis: Basis, column: Float64Array, { order, offsets, positions }: Positions): Float64Array {
  const [sorted, product] = [takeRows(column, order), new Float64Array(column.length)];
  for (let c = 0; c + 1 < offsets.length; c++) {
    const [start, end] = [offsets[c], offsets[c + 1]];
    const values = basis(sorted.subarray(start, end), positions.subarray(start, end));
    for (let k = 0; k < values.length; k++) product[order[start + k]] = values[k];
  }
  return product;
}

/** The centred instruments that neither the centred `columns` nor earlier instruments explain, each with the index of its covariate. */
export function furtherInstruments(
  columns: readonly Float64Array[],
  correlation: "exchangeable" | "ar1" | readonly Rows[],
  layout: Positions,
): { values: Float64Array; covariate: number }[] {
  const n = layout.order.length;
  const bases = basesOf(correlation, layout.positions);
  checkSize("The instruments", n, columns.length * (bases.length + 1));
  return withArena((arena) => {
    const kernels = coreKernels();
    const normOf = (block: F64s): number => Math.sqrt(kernels.dotProduct(block, block, n));
    const directions: F64s[] = [];
    const addsDirection = (block: F64s, least: number): boolean => {
      for (const direction of [...directions, ...directions]) {
        kernels.addMultiple(block, direction, n, -kernels.dotProduct(block, direction, n));
      }
      const left = normOf(block);
      if (!(left > least)) return false;
      kernels.shiftAndScale(block, block, n, 0, 1 / left);
      directions.push(block);
      return true;
    };
    const norms = columns.map((column) => {
      const block = arena.f64From(column);
      const norm = normOf(block);
      addsDirection(block, 0);
      return norm;
    });
    return bases.flatMap((basis) =>
      columns.flatMap((column, covariate) => {
        const block = arena.f64From(multiplyWithin(basis, column, layout));
        kernels.shiftAndScale(block, block, n, kernels.sumValues(block, n) / n, 1);
        const values = block.read();
        return addsDirection(block, DEPENDENT * norms[covariate]) ? [{ values, covariate }] : [];
      }),
    );
  });
}
