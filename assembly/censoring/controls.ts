// Control functions (Crommen, Beyhum and Van Keilegom, appendix A): the first stage's error, or for a binary
// variable, which is 1 when the index c exceeds the error, the error's expectation given that variable.
import { column, F64s, getF64, setF64 } from "../core/memory";
import { normalHazard } from "../core/special";

const LINEAR = 0;
const LOGIT = 1;

function logistic(x: f64): f64 {
  return 1 / (1 + Math.exp(-x));
}

/** E[nu - q given nu > q] for a standard logistic nu. */
function logisticExcess(q: f64): f64 {
  if (q > 36) return 1;
  const odds = Math.exp(q);
  return (1 + odds) * (q > 0 ? Math.log1p(1 / odds) : Math.log1p(odds) - q);
}

/**
 * Writes four columns: the control V, its slope in c, and the first stage's score r and observed information k, both
 * for c. model: 0 linear, 1 logit, 2 probit. z, index: f64[n]. target: f64[4 n].
 */
export function writeControls(model: i32, z: F64s, index: F64s, n: i32, target: F64s): void {
  for (let i = 0; i < n; i++) {
    const c = getF64(index, i);
    const side = 1 - 2 * getF64(z, i);
    let control = getF64(z, i) - c;
    let slope: f64 = -1;
    let score = control;
    let information: f64 = 1;
    if (model === LOGIT) {
      const excess = logisticExcess(side * c);
      const other = logistic(side * c);
      control = c + side * excess;
      slope = other * excess;
      score = -side * other;
      information = other * logistic(-side * c);
    } else if (model !== LINEAR) {
      control = side * normalHazard(side * c);
      slope = control * (control - c);
      score = -control;
      information = slope;
    }
    setF64(target, i, control);
    setF64(column(target, n, 1), i, slope);
    setF64(column(target, n, 2), i, score);
    setF64(column(target, n, 3), i, information);
  }
}
