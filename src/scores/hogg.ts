/**
 * The selector statistics of Hogg (1974) for an ascending sample: Q1 compares the two tails, and Q2
 * the outer 5% with the halves. A constant sample counts as symmetric and light-tailed (both 1);
 * Q1 is Infinity when the lower three quarters are all equal.
 */
export function hoggSelectors(sorted: ArrayLike<number>): { skewness: number; tailWeight: number } {
  const n = sorted.length;
  if (sorted[0] === sorted[n - 1]) return { skewness: 1, tailWeight: 1 };
  const center = sorted[n >> 1];
  /** The mean, about `center`, of `count` values from `start` on, the last weighted by its fraction. */
  const mean = (start: number, direction: number, count: number): number => {
    let total = 0;
    for (let i = 0; i < count; i++) total += Math.min(1, count - i) * (sorted[start + direction * i] - center);
    return total / count;
  };
  const [lowest, highest] = [mean(0, 1, n / 20), mean(n - 1, -1, n / 20)];
  const middle = mean(n >> 2, 1, n - 2 * (n >> 2));
  return {
    skewness: (highest - middle) / (middle - lowest),
    tailWeight: (highest - lowest) / (mean(n - 1, -1, n / 2) - mean(0, 1, n / 2)),
  };
}
