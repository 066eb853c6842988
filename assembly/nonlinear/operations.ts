// The operations of a compiled formula and their derivatives, numbered as in src/nonlinear/predictor/compile.ts.
// Sums, products and negation are done on whole strips, in program.ts.
import { normalDensity, normalUpper } from "../core/special";

export enum Operation {
  Constant,
  Column,
  Parameter,
  Add,
  Subtract,
  Multiply,
  Divide,
  Power,
  Negate,
  Exp,
  Log,
  Log10,
  Log1p,
  Expm1,
  Sqrt,
  Abs,
  Sin,
  Cos,
  Tan,
  Atan,
  Tanh,
  Pnorm,
  Plogis,
}

/** The result for the operands a and b. A function of one argument ignores b. */
export function operate(operation: i32, a: f64, b: f64): f64 {
  if (operation === Operation.Divide) return a / b;
  if (operation === Operation.Power) return b === 2 ? a * a : a ** b;
  if (operation === Operation.Exp) return Math.exp(a);
  if (operation === Operation.Log) return Math.log(a);
  if (operation === Operation.Log10) return Math.log10(a);
  if (operation === Operation.Log1p) return Math.log1p(a);
  if (operation === Operation.Expm1) return Math.expm1(a);
  if (operation === Operation.Sqrt) return Math.sqrt(a);
  if (operation === Operation.Abs) return Math.abs(a);
  if (operation === Operation.Sin) return Math.sin(a);
  if (operation === Operation.Cos) return Math.cos(a);
  if (operation === Operation.Tan) return Math.tan(a);
  if (operation === Operation.Atan) return Math.atan(a);
  if (operation === Operation.Tanh) return Math.tanh(a);
  if (operation === Operation.Pnorm) return Math.abs(a) >= 0 ? normalUpper(-a) : a;
  return 1 / (1 + Math.exp(-a));
}

/** The derivative in a, given the result. */
export function firstPartial(operation: i32, a: f64, b: f64, result: f64): f64 {
  if (operation === Operation.Divide) return 1 / b;
  if (operation === Operation.Power) return b === 0 ? 0 : b * a ** (b - 1);
  if (operation === Operation.Exp) return result;
  if (operation === Operation.Log) return 1 / a;
  if (operation === Operation.Log10) return Math.LOG10E / a;
  if (operation === Operation.Log1p) return 1 / (1 + a);
  if (operation === Operation.Expm1) return Math.exp(a);
  if (operation === Operation.Sqrt) return 0.5 / result;
  if (operation === Operation.Abs) return Math.sign(a);
  if (operation === Operation.Sin) return Math.cos(a);
  if (operation === Operation.Cos) return -Math.sin(a);
  if (operation === Operation.Tan) return 1 + result * result;
  if (operation === Operation.Atan) return 1 / (1 + a * a);
  if (operation === Operation.Pnorm) return normalDensity(a);
  // Taken from the tail, these two keep their digits where the result rounds to 1.
  const factor: f64 = operation === Operation.Tanh ? 2 : 1;
  const tail = Math.exp(-factor * Math.abs(a));
  return (factor * factor * tail) / ((1 + tail) * (1 + tail));
}

/** The derivative of a quotient or a power in b, given the result. */
export function secondPartial(operation: i32, a: f64, b: f64, result: f64): f64 {
  if (operation === Operation.Divide) return -result / b;
  return result === 0 ? 0 : result * Math.log(a);
}
