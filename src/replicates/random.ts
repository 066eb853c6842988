import { type Arena, withArena } from "../wasm/arena";
import type { Bytes, F64s, I32s } from "../wasm/blocks";
import { randomKernels } from "../wasm/generated/random";

const STATE_BYTES = 32;

/**
 * Seeded draws that are the same in every runtime. A seed has any number of independent streams;
 * replicate s uses stream s. It lasts as long as its arena. The `fill` methods return their block.
 */
export class Random {
  /** For kernels that draw for themselves. */
  readonly state: Bytes;
  private readonly kernels = randomKernels();

  constructor(
    arena: Arena,
    private readonly seed: number,
    stream = 0,
  ) {
    this.state = arena.bytes(STATE_BYTES);
    this.restart(stream);
  }

  /** Goes to the start of a stream, in constant time. */
  restart(stream: number): this {
    this.kernels.seedRandom(this.state, this.seed, stream);
    return this;
  }

  /** Strictly between 0 and 1. */
  uniform(): number {
    return this.kernels.randomUniform(this.state);
  }

  /** One of 0, ..., bound - 1. */
  integer(bound: number): number {
    return this.kernels.randomInteger(this.state, bound);
  }

  normal(): number {
    return this.kernels.randomNormal(this.state);
  }

  exponential(): number {
    return this.kernels.randomExponential(this.state);
  }

  /** With scale 1. */
  gamma(shape: number): number {
    return this.kernels.randomGamma(this.state, shape);
  }

  poisson(mean: number): number {
    return this.kernels.randomPoisson(this.state, mean);
  }

  fillUniform(target: F64s): F64s {
    this.kernels.fillUniform(this.state, target, target.length);
    return target;
  }

  fillNormal(target: F64s): F64s {
    this.kernels.fillNormal(this.state, target, target.length);
    return target;
  }

  fillExponential(target: F64s): F64s {
    this.kernels.fillExponential(this.state, target, target.length);
    return target;
  }

  fillGamma(target: F64s, shape: number): F64s {
    this.kernels.fillGamma(this.state, target, target.length, shape);
    return target;
  }

  fillPoisson(target: F64s, mean: number): F64s {
    this.kernels.fillPoisson(this.state, target, target.length, mean);
    return target;
  }

  fillIntegers(target: I32s, bound: number): I32s {
    this.kernels.fillIntegers(this.state, target, target.length, bound);
    return target;
  }

  /** Values of `population`, drawn with replacement. */
  fillResample(target: F64s, population: F64s): F64s {
    this.kernels.fillResample(this.state, target, target.length, population, population.length);
    return target;
  }

  /** Multinomial counts of equally likely cells. */
  fillCounts(target: F64s, draws = target.length): F64s {
    this.kernels.fillCounts(this.state, target, target.length, draws);
    return target;
  }

  /** A permutation of the positions. With `size`, only that many are shuffled to the front: a random subset. */
  fillPermutation(target: I32s, size = target.length): I32s {
    this.kernels.fillSubset(this.state, target, target.length, size);
    return target;
  }
}

/** The fold, from 0, of each of n units. The sizes of the folds differ by at most one. */
export function seededFolds(n: number, folds: number, seed: number, stream = 0): Int32Array {
  const order = withArena((arena) => new Random(arena, seed, stream).fillPermutation(arena.i32(n)).read());
  return order.map((position) => position % folds);
}
