// The normal law and log-gamma. Unlike JavaScript's Math, these give the same bits in every engine.
import { F64s, getF64 } from "./memory";

export const LOG_ROOT_TWO_PI: f64 = 0.9189385332046728;
const INVERSE_ROOT_TWO_PI: f64 = 0.3989422804014327;

/** The Chebyshev interpolant of (1 + x) Q(x) exp(x^2 / 2) in (x - 5) / (x + 5), after Shepherd and Laframboise (1981). */
const SCALED_TAIL = memory.data<f64>([
  -3.9886338590692045e-10, -2.8233272215141205e-10, 4.500725392479864e-9, 3.6280682399194867e-9, -3.120147211147667e-8,
  -2.6287875968778985e-8, 1.9663442631364518e-7, 1.278804945396261e-7, -1.3077682743993349e-6, -7.034836922558877e-8,
  9.060011716331426e-6, -9.896096712884405e-6, -5.3607652870422455e-5, 0.00018233414474988366, 7.79161509574746e-6,
  -0.0016760723444742157, 0.006522000665119207, -0.015170415402525146, 0.02453696324390185, -0.02640104296630763,
  0.010002352385220747, 0.03103036842596369, -0.09155228183400893, 0.46151582985003775,
]);

// The numerators and denominators of Wichura (1988), algorithm AS 241.
const CENTRAL_QUANTILE = memory.data<f64>([
  2.5090809287301226727e3, 3.3430575583588128105e4, 6.7265770927008700853e4, 4.5921953931549871457e4,
  1.3731693765509461125e4, 1.9715909503065514427e3, 1.3314166789178437745e2, 3.387132872796366608,
  5.226495278852854561e3, 2.8729085735721942674e4, 3.930789580009271061e4, 2.1213794301586595867e4,
  5.3941960214247511077e3, 6.871870074920579083e2, 4.2313330701600911252e1, 1,
]);
const NEAR_QUANTILE = memory.data<f64>([
  7.7454501427834140764e-4, 2.27238449892691845833e-2, 2.4178072517745061177e-1, 1.27045825245236838258,
  3.64784832476320460504, 5.7694972214606914055, 4.6303378461565452959, 1.42343711074968357734,
  1.05075007164441684324e-9, 5.475938084995344946e-4, 1.51986665636164571966e-2, 1.4810397642748007459e-1,
  6.8976733498510000455e-1, 1.6763848301838038494, 2.05319162663775882187, 1,
]);
const FAR_QUANTILE = memory.data<f64>([
  2.01033439929228813265e-7, 2.71155556874348757815e-5, 1.2426609473880784386e-3, 2.6532189526576123093e-2,
  2.9656057182850489123e-1, 1.7848265399172913358, 5.4637849111641143699, 6.6579046435011037772,
  2.04426310338993978564e-15, 1.4215117583164458887e-7, 1.8463183175100546818e-5, 7.868691311456132591e-4,
  1.48753612908506148525e-2, 1.3692988092273580531e-1, 5.9983220655588793769e-1, 1,
]);

/** Stirling's series in 1 / x^2: B(2k) / (2k (2k - 1)), from k = 7 down. */
const STIRLING = memory.data<f64>([
  1.0 / 156,
  -691.0 / 360360,
  1.0 / 1188,
  -1.0 / 1680,
  1.0 / 1260,
  -1.0 / 360,
  1.0 / 12,
]);
const STIRLING_FROM: f64 = 10;

/** An even number of coefficients, the highest power first. Two chains run side by side. */
function polynomial(coefficients: F64s, count: i32, x: f64): f64 {
  let odd: f64 = 0;
  let even: f64 = 0;
  for (let i = 0; i < count; i += 2) {
    odd = odd * (x * x) + getF64(coefficients, i);
    even = even * (x * x) + getF64(coefficients, i + 1);
  }
  return odd * x + even;
}

function rational(coefficients: F64s, x: f64): f64 {
  return polynomial(coefficients, 8, x) / polynomial(coefficients + 64, 8, x);
}

export function portableExp(x: f64): f64 {
  return Math.exp(x);
}

export function portableLog(x: f64): f64 {
  return Math.log(x);
}

/** exp(-x^2 / 2). Far out, x is split so that the rounding of its square is not magnified. */
function gaussian(x: f64): f64 {
  if (abs(x) < 5) return Math.exp(-0.5 * x * x);
  if (abs(x) > 40) return 0;
  const head = f64(f32(x));
  return Math.exp(-0.5 * head * head) * Math.exp(-0.5 * (x - head) * (x + head));
}

/** Q(x) exp(x^2 / 2) for x >= 0. */
function scaledTail(x: f64): f64 {
  return x === 0 ? 0.5 : polynomial(SCALED_TAIL, 24, 1 - 10 / (x + 5)) / (1 + x);
}

export function normalDensity(x: f64): f64 {
  return INVERSE_ROOT_TWO_PI * gaussian(x);
}

/** Q(x) = P(Z > x). The lower tail is normalUpper(-x). */
export function normalUpper(x: f64): f64 {
  const tail = gaussian(x) * scaledTail(abs(x));
  return x < 0 ? 1 - tail : tail;
}

/** log P(Z > x), which does not underflow. */
export function normalLogUpper(x: f64): f64 {
  return x < 0 ? Math.log1p(-normalUpper(-x)) : Math.log(scaledTail(x)) - 0.5 * x * x;
}

/** The density over the upper tail (the inverse Mills ratio), which does not underflow on the right. */
export function normalHazard(x: f64): f64 {
  return x < 0 ? normalDensity(x) / normalUpper(x) : INVERSE_ROOT_TWO_PI / scaledTail(x);
}

/** The x with P(Z <= x) = p, for p in [0, 1]. */
export function normalQuantile(p: f64): f64 {
  const offset = p - 0.5;
  if (abs(offset) <= 0.425) return offset * rational(CENTRAL_QUANTILE, 0.180625 - offset * offset);
  const r = Math.sqrt(-Math.log(min(p, 1 - p)));
  if (r === Infinity) return offset * r;
  return copysign(r <= 5 ? rational(NEAR_QUANTILE, r - 1.6) : rational(FAR_QUANTILE, r - 5), offset);
}

function stirling(x: f64): f64 {
  return (x - 0.5) * Math.log(x) - x + LOG_ROOT_TWO_PI;
}

function stirlingSeries(x: f64): f64 {
  let total: f64 = 0;
  for (let i = 0; i < 7; i++) total = total / (x * x) + getF64(STIRLING, i);
  return total / x;
}

/** log Gamma(x) for x > 0. */
export function logGamma(x: f64): f64 {
  if (!(x > 0)) return x === 0 ? Infinity : NaN;
  if (x === 1 || x === 2) return 0;
  let product: f64 = 1;
  let shifted = x;
  for (; shifted < STIRLING_FROM; shifted += 1) product *= shifted;
  return stirling(shifted) + stirlingSeries(shifted) - Math.log(product);
}

/** What Stirling's formula leaves of log Gamma(x). */
export function stirlingError(x: f64): f64 {
  return x < STIRLING_FROM ? logGamma(x) - stirling(x) : stirlingSeries(x);
}
