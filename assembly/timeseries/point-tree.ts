// A k-d tree on the grid, to find the points that are worth most to a bidder. Node v has children 2v and 2v + 1, and
// its record describes both, one in each SIMD lane: for each coordinate the box's two ends and a slope b, then
// m = min(price - b.g). No point of a child is worth more than the maximum of (z - b).g over its box, less m. That
// holds for any b, and is tight when b is the gradient of the price, which is the row that owns the points there.
import {
  atF64,
  atI32,
  Bytes,
  column,
  copyI32,
  F64s,
  getF64,
  getI32,
  getPair,
  I32s,
  setF64,
  setI32,
  zeroF64,
} from "../core/memory";
import { orderValues } from "../core/ordering";
import { gatherValues } from "../core/vectors";
import { Market, NOBODY, pointAt, ROUNDING, rowOf, SHORTLIST } from "./market";

const LOW = 0;
const HIGH = 2;
const SLOPE = 4;
const PER_COORDINATE = 6;

function recordOf(market: Market, node: i32): F64s {
  return atF64(market.nodes, node * (PER_COORDINATE * market.d + 2));
}

/** A node's lane in its parent's record. */
function laneOf(market: Market, node: i32): F64s {
  return atF64(recordOf(market, node >> 1), node & 1);
}

/** Ranges begin at even points, so that leaves are read in pairs. */
function middleOf(start: i32, end: i32): i32 {
  return ((start + end) >> 1) & ~1;
}

/** Writes a node's box, and returns its longest side. */
function measureBox(market: Market, grid: F64s, node: i32, start: i32, end: i32): i32 {
  const lane = laneOf(market, node);
  let longest = 0;
  let length: f64 = 0;
  for (let a = 0; a < market.d; a++) {
    let low = Infinity;
    let high = -Infinity;
    for (let j = start; j < end; j++) {
      const value = getF64(column(grid, market.n, a), getI32(market.gridIndex, j));
      low = min(low, value);
      high = max(high, value);
    }
    setF64(lane, PER_COORDINATE * a + LOW, low);
    setF64(lane, PER_COORDINATE * a + HIGH, high);
    if (high - low > length) longest = a;
    length = max(length, high - low);
  }
  return longest;
}

function split(market: Market, grid: F64s, node: i32, start: i32, end: i32, work: Bytes): void {
  const side = measureBox(market, grid, node, start, end);
  if (node >> market.depth) return;
  // The arrays of the path search are idle until the tree stands.
  const indices = atI32(market.gridIndex, start);
  const order: I32s = market.viaPoint;
  gatherValues(market.distances, column(grid, market.n, side), indices, end - start);
  orderValues(market.distances, end - start, order, market.bases, work);
  for (let i = 0; i < end - start; i++) setI32(order, i, getI32(indices, getI32(order, i)));
  copyI32(indices, order, end - start);
  split(market, grid, 2 * node, start, middleOf(start, end), work);
  split(market, grid, 2 * node + 1, middleOf(start, end), end, work);
}

/** Sorts the points of the column-major `grid` into the tree. work: orderingBytes(n). */
export function buildTree(market: Market, grid: F64s, work: Bytes): void {
  const n = market.n;
  const d = market.d;
  for (let j = 0; j < n; j++) setI32(market.gridIndex, j, j);
  split(market, grid, 1, 0, n, work);
  zeroF64(market.points, (n + 1) * (d + 1));
  for (let j = 0; j < n; j++) {
    for (let a = 0; a < d; a++)
      setF64(pointAt(market, j), 2 * a, getF64(column(grid, n, a), getI32(market.gridIndex, j)));
  }
  // Nobody wants the point that fills an odd last pair.
  if (n & 1) setF64(pointAt(market, n), 2 * d, Infinity);
}

function fitLeafSlope(market: Market, lane: F64s, start: i32, end: i32): void {
  for (let a = 0; a < market.d; a++) {
    let total: f64 = 0;
    let count = 0;
    for (let j = start; j < end; j++) {
      const bidder = getI32(market.lastOwner, j);
      if (bidder === NOBODY) continue;
      total += getF64(rowOf(market, bidder), a);
      count++;
    }
    setF64(lane, PER_COORDINATE * a + SLOPE, total / f64(max(count, 1)));
  }
}

/** Writes a node's m. An outlying owner makes the slope huge, and the bound must survive the rounding that follows. */
function fitOffset(market: Market, lane: F64s, start: i32, end: i32): void {
  const d = market.d;
  let lowest = f64x2.splat(Infinity);
  for (let j = start; j < end; j += 2) {
    const pair = pointAt(market, j);
    let rest = getPair(pair, 2 * d);
    for (let a = 0; a < d; a++) {
      rest = f64x2.sub(rest, f64x2.mul(f64x2.splat(getF64(lane, PER_COORDINATE * a + SLOPE)), getPair(pair, 2 * a)));
    }
    lowest = f64x2.pmin(lowest, rest);
  }
  let offset = min(f64x2.extract_lane(lowest, 0), f64x2.extract_lane(lowest, 1));
  for (let a = 0; a < d; a++) offset -= 10 * ROUNDING * abs(getF64(lane, PER_COORDINATE * a + SLOPE));
  setF64(lane, PER_COORDINATE * d, offset);
}

function refreshNode(market: Market, node: i32, start: i32, end: i32): void {
  const d = market.d;
  const lane = laneOf(market, node);
  if (node >> market.depth) fitLeafSlope(market, lane, start, end);
  else {
    refreshNode(market, 2 * node, start, middleOf(start, end));
    refreshNode(market, 2 * node + 1, middleOf(start, end), end);
    const children = recordOf(market, node);
    for (let at = SLOPE; at < PER_COORDINATE * d; at += PER_COORDINATE) {
      setF64(lane, at, 0.5 * (getF64(children, at) + getF64(children, at + 1)));
    }
  }
  fitOffset(market, lane, start, end);
}

/** Tightens the bounds, which stay valid but grow slack as prices rise. O(n d log n). */
export function refreshTree(market: Market): void {
  market.searchesSinceRefresh = 0;
  if (market.depth > 0) refreshNode(market, 1, 0, market.n);
}

/** What `findBest` found, best first, then NOBODY. The last value is a bound on every other point. */
export const foundPoints: I32s = memory.data(4 * (SHORTLIST + 1), 16);
export const foundValues: F64s = memory.data(8 * (SHORTLIST + 1), 16);

function offer(market: Market, bidder: i32, base: f64, point: i32, value: f64): void {
  const owner = getI32(market.owner, point);
  if (owner === bidder) return;
  if (base > -Infinity && owner !== NOBODY && base - value >= getF64(market.distances, owner)) return;
  let place = SHORTLIST;
  for (; place > 0 && getF64(foundValues, place - 1) < value; place--) {
    setF64(foundValues, place, getF64(foundValues, place - 1));
    setI32(foundPoints, place, getI32(foundPoints, place - 1));
  }
  setF64(foundValues, place, value);
  setI32(foundPoints, place, point);
}

function scanLeaf(market: Market, bidder: i32, base: f64, start: i32, end: i32): void {
  const d = market.d;
  const row = rowOf(market, bidder);
  const first = f64x2.splat(getF64(row, 0));
  const second = f64x2.splat(getF64(row, 1));
  let threshold = f64x2.splat(getF64(foundValues, SHORTLIST));
  let pair = pointAt(market, start);
  for (let j = start; j < end; j += 2, pair = atF64(pair, 2 * d + 2)) {
    let total = f64x2.add(f64x2.mul(first, getPair(pair, 0)), f64x2.mul(second, getPair(pair, 2)));
    for (let a = 2; a < d; a++) total = f64x2.add(total, f64x2.mul(f64x2.splat(getF64(row, a)), getPair(pair, 2 * a)));
    total = f64x2.sub(total, getPair(pair, 2 * d));
    if (!v128.any_true(f64x2.gt(total, threshold))) continue;
    const even = f64x2.extract_lane(total, 0);
    const odd = f64x2.extract_lane(total, 1);
    if (even > getF64(foundValues, SHORTLIST)) offer(market, bidder, base, j, even);
    if (odd > getF64(foundValues, SHORTLIST)) offer(market, bidder, base, j + 1, odd);
    threshold = f64x2.splat(getF64(foundValues, SHORTLIST));
  }
}

function searchNode(market: Market, bidder: i32, base: f64, node: i32, start: i32, end: i32): void {
  if (node >> market.depth) {
    scanLeaf(market, bidder, base, start, end);
    return;
  }
  const row = rowOf(market, bidder);
  let record = recordOf(market, node);
  let bounds = f64x2.splat(0);
  for (let a = 0; a < market.d; a++, record = atF64(record, PER_COORDINATE)) {
    const offset = f64x2.sub(f64x2.splat(getF64(row, a)), getPair(record, SLOPE));
    const ends = f64x2.pmax(f64x2.mul(offset, getPair(record, LOW)), f64x2.mul(offset, getPair(record, HIGH)));
    bounds = f64x2.add(bounds, ends);
  }
  bounds = f64x2.sub(bounds, getPair(record, 0));
  const left = f64x2.extract_lane(bounds, 0);
  const right = f64x2.extract_lane(bounds, 1);
  const middle = middleOf(start, end);
  if (right > left && right > getF64(foundValues, SHORTLIST))
    searchNode(market, bidder, base, 2 * node + 1, middle, end);
  if (left > getF64(foundValues, SHORTLIST)) searchNode(market, bidder, base, 2 * node, start, middle);
  if (right <= left && right > getF64(foundValues, SHORTLIST))
    searchNode(market, bidder, base, 2 * node + 1, middle, end);
}

/**
 * Finds the points worth most to a bidder, among those that it does not own and that are worth more than `floor`.
 * With a finite `base`, a point counts only if `base` less its worth would shorten the distance to its owner.
 */
export function findBest(market: Market, bidder: i32, floor: f64, base: f64): void {
  if (++market.searchesSinceRefresh > market.n >> 1) refreshTree(market);
  for (let place = 0; place <= SHORTLIST; place++) {
    setF64(foundValues, place, floor);
    setI32(foundPoints, place, NOBODY);
  }
  searchNode(market, bidder, base, 1, 0, market.n);
}
