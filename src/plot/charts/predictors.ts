// The columns behind a model, and new rows in which one of them varies.
import type { Vector } from "../../data/vector";
import type { Design } from "../../formula/model";
import { sorted } from "../../numeric/order-statistics";
import type { NewData } from "../../results/types";
import type { Values } from "../figure/figure";

type Cell = number | string | boolean | bigint;

export interface Predictor {
  readonly name: string;
  /** For each row, its value, or for a factor the index of its level. */
  readonly positions: Values;
  readonly levels?: readonly string[];
  /** The value at which it is held while another varies: its median, or its commonest level. */
  readonly typical: () => number;
  /** The user's value at a position. */
  readonly cell: (position: number) => Cell;
}

const cellOf = (vector: Vector, i: number): Cell =>
  vector.kind === "numeric" ? vector.values[i] : vector.labels[vector.codes[i]];

function categorical(name: string, codes: Values, cells: readonly Cell[]): Predictor {
  const typical = (): number => {
    const counts = new Int32Array(cells.length);
    for (let i = 0; i < codes.length; i++) counts[codes[i]]++;
    return counts.reduce((best, count, k) => (count > counts[best] ? k : best), 0);
  };
  return { name, positions: codes, levels: cells.map(String), typical, cell: (position) => cells[position] };
}

function predictorOf(name: string, vector: Vector, { variables }: Design): Predictor {
  const factor = variables.find(({ factor, inputs }) => factor && inputs.length === 1 && inputs[0] === name)?.factor;
  if (factor) {
    const cells: Cell[] = [];
    // A factor such as I(x > 3) does not make its column one.
    const isOneToOne = factor.codes.every((code, i) => {
      cells[code] ??= cellOf(vector, i);
      return cells[code] === cellOf(vector, i);
    });
    if (isOneToOne) return categorical(name, factor.codes, cells);
  }
  if (vector.kind !== "numeric") return categorical(name, vector.codes, vector.labels);
  const { values } = vector;
  return { name, positions: values, typical: () => sorted(values)[(values.length - 1) >> 1], cell: (value) => value };
}

export const predictorsOf = (design: Design): Predictor[] =>
  Array.from(design.inputs, ([name, vector]) => predictorOf(name, vector, design));

/** Rows in which `varying` takes these positions, and every other predictor is at its place in `held`. */
export function rowsAlong(varying: Predictor, positions: Values, held: ReadonlyMap<Predictor, number>): NewData {
  const columns = Array.from(held, ([predictor, position]) => [
    predictor.name,
    predictor === varying
      ? Array.from(positions, (each) => predictor.cell(each))
      : new Array(positions.length).fill(predictor.cell(position)),
  ]);
  return Object.fromEntries(columns);
}
