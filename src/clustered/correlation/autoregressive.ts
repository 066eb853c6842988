import { findRoot } from "../../numeric/calculus/roots";
import type { Arena } from "../../wasm/arena";
import type { F64s, I32s } from "../../wasm/blocks";
import { clusteredKernels } from "../../wasm/generated/clustered";
import { coreKernels } from "../../wasm/generated/core";
import { clusterCount, gapsOf, type Layout, renumber } from "../layout";
import { byColumn, type Correlation, LEAST_EIGENVALUE, type Structure } from "./correlation";
import { type Moments, meanOverPairs } from "./moments";

/** The least eigenvalue is above (1 - |alpha|) / (1 + |alpha|). */
const GREATEST = 1 - 2 * LEAST_EIGENVALUE;

/** Descending, so that a tie goes to the positive value. Neither has 0, where a fractional power has no derivative. */
const positiveGrid = (): number[] => [1, 0.97, 0.9, 0.8, 0.65, 0.5, 0.35, 0.2, 0.08, 0.01, 1e-4, 1e-12];
const signedGrid = (): number[] => [1, 0.97, 0.9, 0.75, 0.55, 0.35, 0.1, -0.11, -0.35, -0.55, -0.75, -0.9, -1];

type Loss = (alpha: number) => { value: number; slope: number };

/** The minimum of `loss` that lies downhill from `start`, in steps that begin at `step`; or the end of the range. */
function descend(loss: Loss, start: number, step: number, [least, greatest]: readonly number[]): number {
  const known = new Map<number, number>();
  const slope = (alpha: number): number => {
    const value = known.get(alpha) ?? loss(alpha).slope;
    known.set(alpha, value);
    return value;
  };
  const direction = -Math.sign(slope(start));
  let from = start;
  for (let length = step; direction !== 0 && length < 16; length *= 4) {
    const to = Math.max(least, Math.min(from + direction * length, greatest));
    if (slope(to) * direction >= 0) return findRoot(slope, Math.min(from, to), Math.max(from, to), 1e-14);
    from = to;
  }
  return from;
}

function minimizeLoss(loss: Loss, grid: readonly number[], near?: number): number {
  const range = [grid[grid.length - 1], grid[0]];
  if (near) return descend(loss, near, 1e-3, range);
  const values = grid.map((alpha) => loss(alpha).value);
  return descend(loss, grid[values.indexOf(Math.min(...values))], 0.02, range);
}

/** The correlation of each row with the one before, which is alpha to the power of their gap. */
export class Decays {
  /** The distinct gaps, and which of them each row has. */
  readonly gaps: F64s;
  readonly codes: I32s;
  /** By distinct gap. */
  readonly powers: F64s;
  readonly derivatives: F64s;
  readonly byRow: F64s;

  /** `unit` is as in `setUp`. */
  constructor(arena: Arena, layout: Layout, unit?: number) {
    // Each distinct gap once, so that a trial value of alpha costs few powers.
    const { values, codes } = renumber(gapsOf(layout, unit !== undefined));
    this.gaps = arena.f64From(values.map((gap) => gap / (unit ?? 1)));
    this.codes = arena.i32From(codes);
    this.powers = arena.f64(values.length);
    this.derivatives = arena.f64(values.length);
    this.byRow = arena.f64(codes.length);
  }

  set(alpha: number): void {
    const { gaps, codes, powers, derivatives, byRow } = this;
    clusteredKernels().writeDecays(alpha, gaps, gaps.length, powers, derivatives);
    // Two rows a mere instant apart must not make R singular.
    for (let k = 0; k < gaps.length; k++) powers.set(k, Math.min(powers.get(k), GREATEST));
    coreKernels().gatherValues(byRow, powers, codes, byRow.length);
  }
}

/** `unit` is the gap in time at which the parameter is the correlation. Without it, gaps count occasions. */
function setUp(arena: Arena, layout: Layout, unit?: number): Correlation {
  const kernels = clusteredKernels();
  const [n, isContinuous] = [layout.occasions.length, unit !== undefined];
  const table = new Decays(arena, layout, unit);
  const { gaps, codes, powers: decays, derivatives, byRow: rho } = table;
  const [offsets, occasions] = [layout.offsets, layout.occasions].map((values) => arena.i32From(values));
  const [scaled, sums] = [arena.f64(n), arena.f64(2)];

  const sumNeighbours = (x: F64s, { frequencies }: Moments): number[] => {
    kernels.sumPairsByOccasion(sums.fill(0), -1, 1, x, frequencies, occasions, offsets, clusterCount(layout));
    return [sums.get(1)];
  };
  const lossOf = ({ products, squares, frequencies, phi }: Moments): Loss => {
    coreKernels().shiftAndScale(scaled, products, n, 0, 1 / Math.sqrt(phi));
    return (alpha) => {
      // At 0 itself the table has no derivatives.
      kernels.writeDecays(alpha || 1e-100, gaps, gaps.length, decays, derivatives);
      kernels.decayLoss(scaled, squares, frequencies, codes, n, decays, derivatives, sums);
      return { value: sums.get(0), slope: sums.get(1) };
    };
  };
  return {
    set([wanted]) {
      const alpha = Math.max(isContinuous ? 0 : -GREATEST, Math.min(wanted, GREATEST));
      table.set(alpha);
      return [alpha];
    },
    solve: byColumn(n, (x) => kernels.solveAutoregressive(x, rho, n)),
    whiten: byColumn(n, (x) => kernels.whitenAutoregressive(x, rho, n)),
    correlate: byColumn(n, (x) => kernels.correlateAutoregressive(x, rho, n)),
    precisions: (target) => kernels.precisionAutoregressive(target, rho, n),
    estimate(moments, near) {
      if (!isContinuous && moments.name === "liang-zeger") {
        return meanOverPairs(
          moments,
          (x) => sumNeighbours(x, moments),
          () => "at successive occasions",
        );
      }
      const grid = isContinuous ? positiveGrid() : signedGrid();
      const alpha = minimizeLoss(lossOf(moments), grid, near?.[0]);
      return [isContinuous && alpha === grid.at(-1) ? 0 : alpha];
    },
  };
}

/** alpha to the power of the number of occasions between two rows. */
export const autoregressive: Structure = {
  isOrdered: true,
  parameterCount: () => 1,
  entry: ([alpha], s, t) => alpha ** (t - s),
  setUp: (arena, _, layout) => setUp(arena, layout),
};

/** alpha to the power of the time between two rows. */
export const continuousAutoregressive: Structure = {
  isOrdered: true,
  parameterCount: () => 1,
  entry: ([alpha], s, t, { gap = 1 }, { times }) => alpha ** ((times[t] - times[s]) / gap),
  setUp: (arena, { gap = 1 }, layout) => setUp(arena, layout, gap),
};
