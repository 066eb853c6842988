/** Sizes of the problem around the centre, in the units of the coordinates and of the subgradient. */
export interface Scales {
  /** The likely distance to the minimum, in each coordinate. */
  readonly radius: number;
  /** The subgradient's change over that distance. */
  readonly slope: number;
  /** Slopes below this are rounding. */
  readonly level: number;
  /** A minimum further away than this lies at infinity. */
  readonly horizon: number;
}

/** Why a search ended: at a proven minimum, on a slope that never ends, or out of steps. */
export type Outcome = "minimum" | "unbounded" | "failed";

/** A way to the exact minimum from a centre near it. Points are steps from that centre. */
export interface Search {
  /** The work so far. */
  readonly steps: number;
  /** The least slope of any edge at the solution. If it is level, the minimum may be flat. */
  readonly leastSlope: number;
  search(): Outcome;
  /** Coordinate j of the solution. */
  solution(j: number): number;
  /** Makes the objective rise by `slope` along coordinate j, in place of any earlier tilt of it. */
  tilt(j: number, slope: number): void;
  /** Holds coordinate j at a value within the flat minimum. */
  fix(j: number, value: number): void;
}
