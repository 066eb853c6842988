// The assignment of rows to grid points, as a market. Each distinct row is a bidder that needs as many points as it
// has copies, and point j is worth z.g_j - price_j to it. The pairing is optimal when no bidder would swap a point
// that it owns for one that it does not. Treating copies as one bidder keeps them from bidding against each other.
import { atF64, Bytes, F64s, getF64, getI32, I32s, setI32 } from "../core/memory";

export const NOBODY = -1;
/** The relative error of a worth. */
export const ROUNDING = 1e-15;
export const SHORTLIST = 6;

/** The head of the work space, with the addresses of the arrays that follow it. */
@unmanaged
export class Market {
  n: i32;
  d: i32;
  /** Levels of the tree below its root. */
  depth: i32;
  bidders: i32;
  /** Row-major, f64[bidders d]. */
  rows: F64s;

  /** For each two points, in the tree's order: a pair for each coordinate, then a pair of prices. */
  points: F64s;
  /** Each point's index in the caller's grid. */
  gridIndex: I32s;
  nodes: F64s;
  searchesSinceRefresh: i32;

  owner: I32s;
  /** Remembers the owner of a point that has been given up. */
  lastOwner: I32s;
  /** Each bidder's points, as a doubly linked list. */
  firstOwned: I32s;
  nextOwned: I32s;
  previousOwned: I32s;

  /** A ring with an entry for each point that a bidder lacks. */
  queue: I32s;
  queueStart: i32;
  queueLength: i32;

  shortlists: I32s;
  /** No point that a bidder neither lists nor owns is worth more to it. */
  bounds: F64s;

  // What a search for an augmenting path knows of each bidder.
  distances: F64s;
  bases: F64s;
  viaPoint: I32s;
  viaBidder: I32s;
  reached: I32s;
  reachedCount: i32;
  heap: I32s;
  heapKeys: F64s;
  heapPlace: I32s;
  heapLength: i32;

  /** The bytes that the arrays take. */
  size: f64;
}

function take(market: Market, bytes: f64): usize {
  const address = changetype<usize>(market) + usize(market.size);
  market.size += 16 * ceil(bytes / 16);
  return address;
}

/** Bounds on boxes prune little in many dimensions, so there the tree is one leaf. */
function treeDepth(n: i32, d: i32): i32 {
  const leaf = d <= 4 ? 32 : d <= 6 ? 64 : n;
  let depth = 0;
  while ((n - 1) >> depth >= leaf) depth++;
  return depth;
}

/** Writes the head of a market of n points in d dimensions at `work`, and nothing else. */
export function layOut(work: Bytes, n: i32, d: i32): Market {
  const market = changetype<Market>(work);
  const integers = 4 * f64(n);
  market.n = n;
  market.d = d;
  market.depth = treeDepth(n, d);
  market.size = 0;
  take(market, offsetof<Market>());
  market.points = take(market, 8 * f64(n + 1) * f64(d + 1));
  market.gridIndex = take(market, integers);
  market.nodes = take(market, 16 * f64(3 * d + 1) * f64(1 << market.depth));
  market.owner = take(market, integers);
  market.lastOwner = take(market, integers);
  market.firstOwned = take(market, integers);
  market.nextOwned = take(market, integers);
  market.previousOwned = take(market, integers);
  market.queue = take(market, integers);
  market.shortlists = take(market, SHORTLIST * integers);
  market.bounds = take(market, 2 * integers);
  market.distances = take(market, 2 * integers);
  market.bases = take(market, 2 * integers);
  market.viaPoint = take(market, integers);
  market.viaBidder = take(market, integers);
  market.reached = take(market, integers);
  market.heap = take(market, integers);
  market.heapKeys = take(market, 2 * integers);
  market.heapPlace = take(market, integers);
  return market;
}

/** The address of a point's first coordinate. The others, and then its price, follow 16 bytes apart. */
export function pointAt(market: Market, point: i32): F64s {
  return atF64(market.points, (point & ~1) * (market.d + 1) + (point & 1));
}

export function priceAt(market: Market, point: i32): F64s {
  return atF64(pointAt(market, point), 2 * market.d);
}

export function rowOf(market: Market, bidder: i32): F64s {
  return atF64(market.rows, bidder * market.d);
}

/** z.g - price. The search of the tree takes the same steps, so both give the same bits. */
export function worth(market: Market, row: F64s, point: i32): f64 {
  const at = pointAt(market, point);
  const d = market.d;
  let total = getF64(row, 0) * getF64(at, 0) + getF64(row, 1) * getF64(at, 2);
  for (let a = 2; a < d; a++) total += getF64(row, a) * getF64(at, 2 * a);
  return total - getF64(at, 2 * d);
}

/** Prices never fall, which keeps every bound valid. */
export function raisePrice(market: Market, point: i32, amount: f64): void {
  const at = priceAt(market, point);
  if (amount > 0) store<f64>(at, load<f64>(at) + amount);
}

/** Raises the prices of a bidder's points until none is worth more to it than `level`. */
export function levelOwned(market: Market, bidder: i32, level: f64): void {
  const row = rowOf(market, bidder);
  for (let point = getI32(market.firstOwned, bidder); point !== NOBODY; point = getI32(market.nextOwned, point)) {
    raisePrice(market, point, worth(market, row, point) - level);
  }
}

/** Gives a free point to a bidder. */
export function acquire(market: Market, bidder: i32, point: i32): void {
  const next = getI32(market.firstOwned, bidder);
  setI32(market.owner, point, bidder);
  setI32(market.lastOwner, point, bidder);
  setI32(market.firstOwned, bidder, point);
  setI32(market.nextOwned, point, next);
  setI32(market.previousOwned, point, NOBODY);
  if (next !== NOBODY) setI32(market.previousOwned, next, point);
}

/** Takes a point off its owner's list. */
export function unlink(market: Market, point: i32): void {
  const next = getI32(market.nextOwned, point);
  const previous = getI32(market.previousOwned, point);
  if (previous === NOBODY) setI32(market.firstOwned, getI32(market.owner, point), next);
  else setI32(market.nextOwned, previous, next);
  if (next !== NOBODY) setI32(market.previousOwned, next, previous);
  setI32(market.owner, point, NOBODY);
}

export function enqueue(market: Market, bidder: i32): void {
  const place = market.queueStart + market.queueLength++;
  setI32(market.queue, place < market.n ? place : place - market.n, bidder);
}

export function dequeue(market: Market): i32 {
  const bidder = getI32(market.queue, market.queueStart);
  market.queueStart = market.queueStart + 1 < market.n ? market.queueStart + 1 : 0;
  market.queueLength--;
  return bidder;
}
