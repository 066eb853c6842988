// A bidder lists its few best points and keeps a bound on the rest, so that most bids need no search.
import { atI32, copyI32, getF64, getI32, I32s, setF64, setI32 } from "../core/memory";
import { enqueue, levelOwned, Market, NOBODY, ROUNDING, rowOf, SHORTLIST, unlink, worth } from "./market";
import { findBest, foundPoints, foundValues } from "./point-tree";

export function shortlistOf(market: Market, bidder: i32): I32s {
  return atI32(market.shortlists, SHORTLIST * bidder);
}

/** The worth of an entry of a shortlist; -Infinity if it is empty or the bidder now owns it. */
export function listedWorth(market: Market, bidder: i32, point: i32): f64 {
  if (point === NOBODY || getI32(market.owner, point) === bidder) return -Infinity;
  return worth(market, rowOf(market, bidder), point);
}

export function rebuildShortlist(market: Market, bidder: i32): void {
  const list = shortlistOf(market, bidder);
  // The old list tells how good the new one must be, which spares the search most of its candidates.
  let floor = Infinity;
  for (let place = 0; place < SHORTLIST; place++) floor = min(floor, listedWorth(market, bidder, getI32(list, place)));
  findBest(market, bidder, floor, -Infinity);
  if (getI32(foundPoints, 1) === NOBODY) findBest(market, bidder, -Infinity, -Infinity);
  copyI32(list, foundPoints, SHORTLIST);
  setF64(market.bounds, bidder, getF64(foundValues, SHORTLIST));
}

/** The greater of `floor` and the worth of the best point that the bidder does not own. */
export function bestWorth(market: Market, bidder: i32, floor: f64): f64 {
  const list = shortlistOf(market, bidder);
  let best = floor;
  for (let place = 0; place < SHORTLIST; place++) best = max(best, listedWorth(market, bidder, getI32(list, place)));
  if (best >= getF64(market.bounds, bidder)) return best;
  rebuildShortlist(market, bidder);
  return max(floor, getF64(foundValues, 0));
}

/** Takes a point from its owner, whose shortlist or bound must cover it from now on. */
export function release(market: Market, point: i32): void {
  const bidder = getI32(market.owner, point);
  const list = shortlistOf(market, bidder);
  unlink(market, point);
  for (let place = 0; place < SHORTLIST; place++) if (getI32(list, place) === point) return;
  let worstPlace = -1;
  let worst = listedWorth(market, bidder, point);
  for (let place = 0; place < SHORTLIST; place++) {
    const value = listedWorth(market, bidder, getI32(list, place));
    if (value < worst) {
      worst = value;
      worstPlace = place;
    }
  }
  if (worstPlace >= 0) setI32(list, worstPlace, point);
  setF64(market.bounds, bidder, max(worst, getF64(market.bounds, bidder)));
}

function leastOwnedWorth(market: Market, bidder: i32): f64 {
  let least = Infinity;
  for (let point = getI32(market.firstOwned, bidder); point !== NOBODY; point = getI32(market.nextOwned, point)) {
    least = min(least, worth(market, rowOf(market, bidder), point));
  }
  return least;
}

/** Every bidder gives up the points that fall more than `epsilon` and rounding short of one that it could have instead. */
export function releaseInferior(market: Market, epsilon: f64): void {
  for (let bidder = 0; bidder < market.bidders; bidder++) {
    let point = getI32(market.firstOwned, bidder);
    if (point === NOBODY) continue;
    const least = leastOwnedWorth(market, bidder);
    const slack = epsilon + 4 * ROUNDING * abs(least);
    const best = bestWorth(market, bidder, least + slack);
    while (point !== NOBODY) {
      const next = getI32(market.nextOwned, point);
      if (worth(market, rowOf(market, bidder), point) + slack < best) {
        release(market, point);
        enqueue(market, bidder);
      }
      point = next;
    }
    levelOwned(market, bidder, leastOwnedWorth(market, bidder));
  }
}
