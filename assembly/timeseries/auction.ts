// Bertsekas's auction with epsilon-scaling. It finds nearly optimal prices quickly; augmenting paths finish the job.
import { addF64, getF64, getI32 } from "../core/memory";
import { acquire, dequeue, enqueue, Market, NOBODY, priceAt, ROUNDING, raisePrice, SHORTLIST } from "./market";
import { refreshTree } from "./point-tree";
import { listedWorth, rebuildShortlist, release, releaseInferior, shortlistOf } from "./shortlists";

const SCALING: f64 = 8;
/** Bids for each point before the first phase counts as long, and before a later one is cut short. */
const FIRST_BIDS: f64 = 10;
const MOST_BIDS: f64 = 100;
const MAX_DOUBLINGS = 400;
/** The share of its margin that a bidder gives away. What it keeps saves a huge row from being unseated by rounding. */
const BOLDNESS = 0.9;

/** The bidder takes its best point, at a price that makes it at most `epsilon` worse than the second best. */
function bid(market: Market, bidder: i32, epsilon: f64): void {
  const list = shortlistOf(market, bidder);
  let choice = NOBODY;
  let best = -Infinity;
  let second = -Infinity;
  for (let place = 0; place < SHORTLIST; place++) {
    const point = getI32(list, place);
    const value = listedWorth(market, bidder, point);
    if (value > best) {
      second = best;
      best = value;
      choice = point;
    } else if (value > second) second = value;
  }
  const bound = getF64(market.bounds, bidder);
  if (best < bound) {
    rebuildShortlist(market, bidder);
    choice = getI32(list, 0);
    best = listedWorth(market, bidder, choice);
    second = listedWorth(market, bidder, getI32(list, 1));
  } else if (bound > second) second = bound;
  if (second > -Infinity) raisePrice(market, choice, BOLDNESS * (best - second) + max(epsilon, ROUNDING * abs(best)));
  const owner = getI32(market.owner, choice);
  if (owner !== NOBODY) {
    release(market, choice);
    enqueue(market, owner);
  }
  acquire(market, bidder, choice);
}

function runBids(market: Market, epsilon: f64, count: f64): void {
  for (let left = count; left > 0 && market.queueLength > 0; left--) bid(market, dequeue(market), epsilon);
}

/** Only differences of prices matter, and they are most precise when the least price is zero. */
function lowerPrices(market: Market): void {
  let least = Infinity;
  for (let point = 0; point < market.n; point++) least = min(least, getF64(priceAt(market, point), 0));
  for (let point = 0; point < market.n; point++) addF64(priceAt(market, point), 0, -least);
  for (let bidder = 0; bidder < market.bidders; bidder++) addF64(market.bounds, bidder, least + ROUNDING * least);
}

/** Runs phases from `first` down to `last` as epsilon. It may leave bidders in the queue. */
export function runAuction(market: Market, first: f64, last: f64): void {
  const n = f64(market.n);
  let epsilon = first;
  refreshTree(market);
  releaseInferior(market, epsilon);
  runBids(market, epsilon, FIRST_BIDS * n);
  // A long first phase means that some prices have far to go, in steps that are too small.
  for (let doubling = 0; doubling < MAX_DOUBLINGS && market.queueLength > 0; doubling++) {
    epsilon *= 2;
    runBids(market, epsilon, n / 2);
  }
  while (epsilon > last) {
    epsilon = max(last, epsilon / SCALING);
    lowerPrices(market);
    refreshTree(market);
    releaseInferior(market, epsilon);
    runBids(market, epsilon, MOST_BIDS * n);
  }
}
