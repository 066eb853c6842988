// Minimises L(e - x (b - b0)) + sum c_j |b_j| + (b - b0)'Q(b - b0)/2 by an augmented Lagrangian method whose
// rounds are solved by semismooth Newton steps. The loss and the penalty enter only by their proximal
// steps, so no pair of rows is ever formed and the zeros of the answer are exact.
import { factorCholesky, solveCholesky } from "../core/cholesky";
import { addF64, atF64, Bytes, column, copyF64, F64s, getF64, setF64, zeroF64 } from "../core/memory";
import { gramMatrix, multiplyTransposed, multiplyVector } from "../core/products";
import { medianOf } from "../core/selection";
import { addMultiple, dotProduct, largestMagnitude, multiplyEntries, shiftAndScale } from "../core/vectors";
import { curvatureRows, ignoresShift, Loss, proximalMultipliers } from "./loss";

const HEADER_BYTES = 256;
const MAX_RATE: f64 = 1e6;
const STEPS_PER_ROUND = 50;
const MAX_TRIALS = 60;

@unmanaged
class Round {
  loss: Loss;
  x: F64s;
  k: i32;
  penalties: F64s;
  /** Q, or 0 for none. */
  quadratic: F64s;
  /** The weight of the constraints, and of the distance from the round's start. */
  rate: f64;
  anchor: f64;
  b: F64s;
  // By row: residual + multiplier/rate, the same at a trial step, x times the direction, and the next multipliers.
  shifted: F64s;
  trial: F64s;
  moved: F64s;
  nextAlpha: F64s;
  // By column: the penalty's multipliers, b less the round's start, and Q(b - b0).
  zeta: F64s;
  travelled: F64s;
  pull: F64s;
  gradient: F64s;
  direction: F64s;
  bent: F64s;
  hessian: F64s;
  factor: F64s;
  spare: F64s;
  rows: F64s;
}

/** The size of `work` for n rows and k columns. */
export function penalizedBytes(n: i32, k: i32): f64 {
  return HEADER_BYTES + 8 * (f64(n) * f64(k + 8) + f64(k) * f64(2 * k + 6));
}

function layOut(work: Bytes, n: i32, k: i32): Round {
  const round = changetype<Round>(work);
  round.k = k;
  round.shifted = work + HEADER_BYTES;
  round.trial = atF64(round.shifted, n);
  round.moved = atF64(round.trial, n);
  round.nextAlpha = atF64(round.moved, n);
  round.spare = atF64(round.nextAlpha, n);
  round.rows = column(round.spare, n, 4);
  round.zeta = column(round.rows, n, k);
  round.travelled = atF64(round.zeta, k);
  round.pull = atF64(round.travelled, k);
  round.gradient = atF64(round.pull, k);
  round.direction = atF64(round.gradient, k);
  round.bent = atF64(round.direction, k);
  round.hessian = atF64(round.bent, k);
  round.factor = column(round.hessian, k, k);
  zeroF64(round.zeta, 6 * k);
  return round;
}

function clip(value: f64, bound: f64): f64 {
  return max(-bound, min(bound, value));
}

/** The next multiplier of the penalty on coefficient j, before clipping, were the coefficient `value`. */
function freeZeta(round: Round, j: i32, value: f64): f64 {
  return round.rate * value + getF64(round.zeta, j);
}

/** The derivative in coefficient j of everything but the loss, after a step of `length`. */
function penaltySlope(round: Round, j: i32, length: f64): f64 {
  const step = length * getF64(round.direction, j);
  const zeta = clip(freeZeta(round, j, getF64(round.b, j) + step), getF64(round.penalties, j));
  return (
    zeta + round.anchor * (getF64(round.travelled, j) + step) + getF64(round.pull, j) + length * getF64(round.bent, j)
  );
}

/** target = x'(shares * alpha). */
function correlate(round: Round, target: F64s, alpha: F64s): void {
  multiplyEntries(round.spare, round.loss.shares, alpha, round.loss.n);
  multiplyTransposed(target, round.x, round.loss.n, round.k, round.spare);
}

function updateGradient(round: Round): f64 {
  correlate(round, round.gradient, round.nextAlpha);
  for (let j = 0; j < round.k; j++) setF64(round.gradient, j, penaltySlope(round, j, 0) - getF64(round.gradient, j));
  return largestMagnitude(round.gradient, round.k);
}

function findDirection(round: Round): void {
  const k = round.k;
  const hessian = round.hessian;
  gramMatrix(hessian, round.rows, curvatureRows(round.loss, round.shifted, round.x, k, round.rows, round.spare), k);
  if (round.quadratic) addMultiple(hessian, round.quadratic, k * k, 1 / round.rate);
  for (let j = 0; j < k; j++) {
    const atZero = abs(freeZeta(round, j, getF64(round.b, j))) < getF64(round.penalties, j);
    addF64(hessian, j * (k + 1), f64(atZero) + round.anchor / round.rate);
    setF64(round.direction, j, -getF64(round.gradient, j) / round.rate);
  }
  // With fewer pooled rows than columns only the anchor keeps the matrix definite, and rounding can undo that.
  for (let ridge: f64 = 1e-15; ridge < 1e3; ridge *= 100) {
    copyF64(round.factor, hessian, k * k);
    for (let j = 0; j < k; j++) addF64(round.factor, j * (k + 1), ridge * getF64(hessian, j * (k + 1)));
    if (factorCholesky(round.factor, k, 0) < 0) break;
  }
  solveCholesky(round.factor, k, round.direction);
  multiplyVector(round.moved, round.x, round.loss.n, k, round.direction);
  if (round.quadratic) multiplyVector(round.bent, round.quadratic, k, k, round.direction);
}

/** The directional derivative after a step of `length`. Leaves `trial` and `nextAlpha` there. */
function slopeAt(round: Round, length: f64): f64 {
  const n = round.loss.n;
  copyF64(round.trial, round.shifted, n);
  addMultiple(round.trial, round.moved, n, -length);
  proximalMultipliers(round.loss, round.trial, round.rate, round.nextAlpha);
  multiplyEntries(round.spare, round.loss.shares, round.nextAlpha, n);
  let slope = -dotProduct(round.spare, round.moved, n);
  for (let j = 0; j < round.k; j++) slope += getF64(round.direction, j) * penaltySlope(round, j, length);
  return slope;
}

/** Shortens the step by the Illinois secant rule, until the slope is within a tenth of `first`. */
function searchLine(round: Round, first: f64): f64 {
  let length: f64 = 1;
  let slope = slopeAt(round, length);
  if (slope <= -0.1 * first) return length;
  let low: f64 = 0;
  let lowSlope = first;
  let high = length;
  let highSlope = slope;
  for (let trial = 0; trial < MAX_TRIALS; trial++) {
    const wasHigh = slope > 0;
    length = low + ((high - low) * lowSlope) / (lowSlope - highSlope);
    slope = slopeAt(round, length);
    if (abs(slope) <= -0.1 * first || high - low <= 1e-12 * high) break;
    if (slope > 0) {
      high = length;
      highSlope = slope;
      if (wasHigh) lowSlope *= 0.5;
    } else {
      low = length;
      lowSlope = slope;
      if (!wasHigh) highSlope *= 0.5;
    }
  }
  return length;
}

/** Takes Newton steps until the gradient is within `tolerance`, and returns how many. */
function solveRound(round: Round, tolerance: f64, maxSteps: i32): i32 {
  const k = round.k;
  zeroF64(round.travelled, k);
  proximalMultipliers(round.loss, round.shifted, round.rate, round.nextAlpha);
  let steps = 0;
  while (updateGradient(round) > tolerance && steps < maxSteps) {
    steps++;
    findDirection(round);
    const first = dotProduct(round.gradient, round.direction, k);
    if (!(first < 0)) break;
    const length = searchLine(round, first);
    copyF64(round.shifted, round.trial, round.loss.n);
    addMultiple(round.b, round.direction, k, length);
    addMultiple(round.travelled, round.direction, k, length);
    addMultiple(round.pull, round.bent, k, length);
  }
  return steps;
}

/** Accepts the next multipliers, for a round at `nextRate`. Returns the largest violation of the constraints. */
function acceptMultipliers(round: Round, alpha: F64s, nextRate: f64): f64 {
  let change: f64 = 0;
  for (let i = 0; i < round.loss.n; i++) {
    const next = getF64(round.nextAlpha, i);
    change = max(change, abs(next - getF64(alpha, i)));
    addF64(round.shifted, i, next / nextRate - getF64(alpha, i) / round.rate);
    setF64(alpha, i, next);
  }
  for (let j = 0; j < round.k; j++) {
    const next = clip(freeZeta(round, j, getF64(round.b, j)), getF64(round.penalties, j));
    change = max(change, abs(next - getF64(round.zeta, j)));
    setF64(round.zeta, j, next);
  }
  return change / round.rate;
}

/**
 * Moves `b` (f64[k]) from b0 to the minimiser, and `alpha` (f64[n], zeros or an earlier answer) to the loss's
 * multipliers there. x: f64[n k], with columns of about unit size. residuals: f64[n], at b0, of about
 * unit size. penalties: f64[k], finite. quadratic: f64[k k] if `curved`. work: penalizedBytes(n, k).
 * `firstRate` is 1 for a cold start. Returns the number of Newton steps, or -1 less that number if they ran out.
 */
export function minimizePenalized(
  loss: Bytes,
  x: F64s,
  k: i32,
  residuals: F64s,
  penalties: F64s,
  quadratic: F64s,
  curved: bool,
  b: F64s,
  alpha: F64s,
  firstRate: f64,
  tolerance: f64,
  maxSteps: i32,
  work: Bytes,
): i32 {
  const n = changetype<Loss>(loss).n;
  const round = layOut(work, n, k);
  round.loss = changetype<Loss>(loss);
  round.x = x;
  round.penalties = penalties;
  round.quadratic = curved ? quadratic : 0;
  round.b = b;
  round.rate = firstRate;
  // A rank loss ignores a common shift, whose rounding a large rate would magnify.
  const center = ignoresShift(round.loss) ? medianOf(residuals, n, round.spare) : 0;
  shiftAndScale(round.shifted, residuals, n, center, 1);
  addMultiple(round.shifted, alpha, n, 1 / firstRate);
  correlate(round, round.zeta, alpha);
  for (let j = 0; j < k; j++) setF64(round.zeta, j, clip(getF64(round.zeta, j), getF64(penalties, j)));

  let steps = 0;
  let converged = false;
  for (let rounds = 0; !converged && steps < maxSteps && rounds < maxSteps; rounds++) {
    const rate = round.rate;
    const attainable = max(tolerance, 1e-13 * rate);
    round.anchor = 0.001 / rate;
    const taken = solveRound(
      round,
      max(0.01 / (rate * sqrt(rate)), 0.1 * attainable),
      min(STEPS_PER_ROUND, maxSteps - steps),
    );
    steps += taken;
    addMultiple(round.gradient, round.travelled, k, -round.anchor);
    // Along a nearly flat direction the gradient is small, and only the fall of the objective shows that there is far to go.
    const fall = round.anchor * dotProduct(round.travelled, round.travelled, k);
    // A higher rate makes the next round harder, so it waits for this one to be finished.
    const nextRate = taken < STEPS_PER_ROUND ? min(5 * rate, MAX_RATE) : rate;
    const violation = acceptMultipliers(round, alpha, nextRate);
    converged = max(violation, fall) <= tolerance && largestMagnitude(round.gradient, k) <= attainable;
    round.rate = nextRate;
  }
  for (let j = 0; j < k; j++) {
    const held = abs(getF64(round.zeta, j)) < getF64(penalties, j);
    if (held || abs(getF64(b, j)) <= min(tolerance, 1e-9)) setF64(b, j, 0);
  }
  return converged ? steps : -1 - steps;
}
