// The sparse design of Chen, Li, Liang and Wang (2015).
import { times } from "../../../test/support/random";
import type { Source } from "./data";
import { bernoulli, exchangeableNormals } from "./variates";

export const SINGLE_INDEX = {
  formula: "y ~ z1 + z2",
  options: { index: "x1 + x2 + x3", cluster: "id", time: "time" },
} as const;

const [SERIAL_SHARE, DECAY] = [0.85, 0.9];

/** `n` series of about 10 irregular visits. The errors are ARMA(1, 1), and their variance grows with time. */
export function singleIndexRows({ draws, n, law }: Source): Record<string, number>[] {
  return times(n, (id) => {
    const visits = times(13, (visit) => visit).filter((visit) => visit === 0 || bernoulli(draws, 0.8));
    let [last, serial] = [-Infinity, 0];
    return visits.map((visit) => {
      const time = visit + draws.uniform();
      const kept = DECAY ** (time - last);
      [last, serial] = [time, kept * serial + Math.sqrt(1 - kept * kept) * law.draw(draws)];
      const error = Math.sqrt(SERIAL_SHARE) * serial + Math.sqrt(1 - SERIAL_SHARE) * law.draw(draws);
      const [z1, z2, x1, x2, x3] = exchangeableNormals(draws, 5, 0.1);
      const mean = 2 * z1 + z2 + Math.exp((2 * x1 + x2 + 2 * x3) / 3) / 2;
      return { id, time, z1, z2, x1, x2, x3, y: law.record(mean + (Math.exp(time / 24) / 2) * error) };
    });
  }).flat();
}
