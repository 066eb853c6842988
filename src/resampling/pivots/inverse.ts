import { chebyshevInterpolant } from "../../numeric/calculus/chebyshev";
import { findRoot } from "../../numeric/calculus/roots";
import type { LeftSide } from "./equations";
import type { Point, Profile, Solve } from "./profile";

/** The search gives up this many standard errors from the estimate. */
export const REACH = 20;
const STEPS_PER_ERROR = 2;
const ACCURACY = 1e-9;

/** One direction from the estimate: the solutions at each step, and the left side between neighbours, on [-1, 1]. */
interface Side {
  readonly sign: 1 | -1;
  readonly points: (Point | undefined)[];
  readonly pieces: Map<number, (x: number) => number>;
}

/**
 * Solves left side = target for any number of targets, at a cost that does not grow with their number. Steps and
 * interpolants depend on the fit alone, so no answer depends on which were asked for before it.
 */
export class Inverse {
  private readonly up: Side;
  private readonly down: Side;

  constructor(
    private readonly profile: Profile,
    private readonly leftSide: LeftSide,
  ) {
    this.up = { sign: 1, points: [profile.atFit], pieces: new Map() };
    this.down = { sign: -1, points: [profile.atFit], pieces: new Map() };
  }

  /** The root nearest the estimate on the side where it must lie, or that side's infinity if there is none in reach. */
  root(target: number): number {
    const excess = this.left(this.profile.atFit) - target;
    if (excess === 0) return this.profile.estimate;
    const side = excess > 0 ? this.up : this.down;
    for (let step = 1; step <= REACH * STEPS_PER_ERROR; step++) {
      const outer = this.left(this.point(side, step));
      if (Number.isNaN(outer)) break;
      if (side.sign * (outer - target) > 0) continue;
      const piece = this.piece(side, step);
      let isDefined = true;
      const difference = (x: number): number => {
        const value = piece(x) - target;
        isDefined &&= !Number.isNaN(value);
        return isDefined ? value : 0;
      };
      const x = findRoot(difference, -1, 1, 1e-12);
      if (isDefined) return this.valueAt(side, step - (1 - x) / 2);
      break;
    }
    return side.sign * Infinity;
  }

  private left(point: Point | undefined): number {
    return point ? this.leftSide(point.scores, this.profile.atFit.scores) : Number.NaN;
  }

  private valueAt({ sign }: Side, steps: number): number {
    return this.profile.estimate + (sign * steps * this.profile.standardError) / STEPS_PER_ERROR;
  }

  private point(side: Side, step: number): Point | undefined {
    const inner = side.points[step - 1];
    if (step === side.points.length) {
      side.points.push(inner && this.profile.solving((solve) => solve(this.valueAt(side, step), inner.coefficients)));
    }
    return side.points[step];
  }

  private piece(side: Side, step: number): (x: number) => number {
    const known = side.pieces.get(step);
    if (known) return known;
    const [inner, outer] = [side.points[step - 1], side.points[step]];
    const exact = (solve: Solve, x: number): number => {
      if (Math.abs(x) === 1 || !inner || !outer) return this.left(x < 0 ? inner : outer);
      const start = inner.coefficients.map((entry, j) => entry + ((1 + x) / 2) * (outer.coefficients[j] - entry));
      return this.left(solve(this.valueAt(side, step - (1 - x) / 2), start));
    };
    const tolerance = ACCURACY * (Math.abs(this.left(inner)) + Math.abs(this.left(outer)));
    const piece =
      this.profile.solving((solve) => chebyshevInterpolant((x) => exact(solve, x), tolerance)) ??
      ((x: number) => this.profile.solving((solve) => exact(solve, x)));
    side.pieces.set(step, piece);
    return piece;
  }
}
