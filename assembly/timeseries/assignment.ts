// The exact pairing of n rows with n grid points that maximises the sum of z.g, in O(n d) memory.
import { Bytes, F64s, getF64, getI32, I32s, setF64, setI32 } from "../core/memory";
import { runAuction } from "./auction";
import { finishExactly } from "./augmenting";
import { acquire, enqueue, layOut, Market, NOBODY, priceAt, SHORTLIST } from "./market";
import { buildTree } from "./point-tree";
import { shortlistOf } from "./shortlists";

const COLD_EPSILON = 0.1;
/** Neighbouring points differ in worth by about 1 / n, the unit of these two. */
const WARM_EPSILON: f64 = 10;
const LAST_EPSILON = 0.003;
/** Steps for each point, after which a warm start turns to the auction. */
const WARM_STEPS: f64 = 50;

/** The size of `work` for n points in d dimensions. */
export function assignmentBytes(n: i32, d: i32): f64 {
  return layOut(memory.data(offsetof<Market>(), 16), n, d).size;
}

/**
 * Arranges a grid for any number of calls of `assignToGrid`. O(n d log n).
 * grid: f64[n d], column-major, d >= 2, within the unit ball. work: assignmentBytes(n, d). ordering: orderingBytes(n).
 */
export function arrangeGrid(grid: F64s, n: i32, d: i32, work: Bytes, ordering: Bytes): void {
  buildTree(layOut(work, n, d), grid, ordering);
}

function openMarket(market: Market, copies: I32s, prices: F64s, owners: I32s): void {
  market.queueStart = 0;
  market.queueLength = 0;
  for (let bidder = 0; bidder < market.bidders; bidder++) {
    setI32(market.firstOwned, bidder, NOBODY);
    setF64(market.bounds, bidder, Infinity);
    for (let place = 0; place < SHORTLIST; place++) setI32(shortlistOf(market, bidder), place, NOBODY);
  }
  for (let point = 0; point < market.n; point++) {
    const index = getI32(market.gridIndex, point);
    const bidder = getI32(owners, index);
    store<f64>(priceAt(market, point), getF64(prices, index));
    setI32(market.owner, point, NOBODY);
    setI32(market.lastOwner, point, NOBODY);
    if (bidder !== NOBODY) acquire(market, bidder, point);
  }
  if (getI32(owners, 0) !== NOBODY) return;
  for (let bidder = 0; bidder < market.bidders; bidder++) {
    for (let copy = 0; copy < getI32(copies, bidder); copy++) enqueue(market, bidder);
  }
}

/**
 * Gives each of `count` distinct rows as many grid points as it has copies, so that the sum of z.g is greatest.
 * rows: f64[count d], row-major, finite, of typical length 1. copies: i32[count], summing to n.
 * prices: f64[n], any finite start; on return no point is worth more to a row, as z.g - price, than its own.
 * owners: i32[n], the row of each point; on entry all -1, or the pairing of similar rows that goes with `prices`.
 * patient: whether a warm start keeps to augmenting paths, however many steps they take.
 * work: as `arrangeGrid` or an earlier call left it.
 */
export function assignToGrid(
  rows: F64s,
  copies: I32s,
  count: i32,
  prices: F64s,
  owners: I32s,
  patient: bool,
  work: Bytes,
): void {
  const market = changetype<Market>(work);
  const n = f64(market.n);
  market.rows = rows;
  market.bidders = count;
  openMarket(market, copies, prices, owners);
  const warm = market.queueLength === 0;
  if (!(warm && finishExactly(market, patient ? Infinity : WARM_STEPS * n))) {
    runAuction(market, warm ? WARM_EPSILON / n : COLD_EPSILON, LAST_EPSILON / n);
    finishExactly(market, Infinity);
  }
  for (let point = 0; point < market.n; point++) {
    const index = getI32(market.gridIndex, point);
    setF64(prices, index, load<f64>(priceAt(market, point)));
    setI32(owners, index, getI32(market.owner, point));
  }
}
