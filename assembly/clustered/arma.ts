// ARMA(1, 1) in continuous time: an AR(1) signal of variance gamma, seen through noise of variance 1 - gamma.
import { column, F64s, getF64, setF64, zeroF64 } from "../core/memory";

/**
 * x = L^-1 x for the lower Cholesky factor, by a Kalman filter. O(n p). x: n by p. states: f64[p].
 * decays: f64[n], the signal's correlation with the row before; below 1, and 0 where a cluster begins.
 */
export function whitenArma(x: F64s, n: i32, p: i32, decays: F64s, gamma: f64, states: F64s): void {
  zeroF64(states, p);
  let uncertainty: f64 = 0;
  for (let i = 0; i < n; i++) {
    const decay = getF64(decays, i);
    uncertainty = decay * decay * uncertainty + gamma * (1 - decay * decay);
    const variance = uncertainty + (1 - gamma);
    const gain = uncertainty / variance;
    const factor = 1 / sqrt(variance);
    for (let j = 0; j < p; j++) {
      const expected = decay * getF64(states, j);
      const innovation = getF64(column(x, n, j), i) - expected;
      setF64(column(x, n, j), i, innovation * factor);
      setF64(states, j, expected + gain * innovation);
    }
    uncertainty *= 1 - gain;
  }
}
