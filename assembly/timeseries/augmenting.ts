// Shortest augmenting paths (Jonker and Volgenant 1987), by Dijkstra's search over the bidders. An opened bidder
// reaches the owner of a point at the distance "its base less the point's worth". It relaxes only its shortlist, and
// returns to the heap at the distance of its bound: the other points are looked at only if the search gets that far.
import { F64s, getF64, getI32, I32s, setF64, setI32 } from "../core/memory";
import { ABSENT, leastKey, popBidder, pushBidder } from "./bidder-heap";
import { acquire, dequeue, levelOwned, Market, NOBODY, rowOf, SHORTLIST, worth } from "./market";
import { findBest, foundPoints, foundValues, refreshTree } from "./point-tree";
import { bestWorth, rebuildShortlist, release, releaseInferior, shortlistOf } from "./shortlists";

/** The distance of a bidder that has been opened, which nothing can shorten. */
const OPENED = -Infinity;

/** The nearest free point so far. */
@unmanaged
class Goal {
  distance: f64;
  point: i32;
  bidder: i32;
}

const goal = changetype<Goal>(memory.data(offsetof<Goal>(), 16));

function reach(market: Market, bidder: i32): void {
  if (getF64(market.distances, bidder) === Infinity) setI32(market.reached, market.reachedCount++, bidder);
}

/** Follows a bidder's edges to `points`, and queues its return for those that are worth at most `bound`. */
function relax(market: Market, bidder: i32, points: I32s, bound: f64): void {
  const base = getF64(market.bases, bidder);
  const row: F64s = rowOf(market, bidder);
  for (let place = 0; place < SHORTLIST; place++) {
    const point = getI32(points, place);
    if (point === NOBODY) continue;
    const distance = base - worth(market, row, point);
    if (distance >= goal.distance) continue;
    const owner = getI32(market.owner, point);
    if (owner === NOBODY) {
      goal.distance = distance;
      goal.point = point;
      goal.bidder = bidder;
    } else if (distance < getF64(market.distances, owner)) {
      reach(market, owner);
      setF64(market.distances, owner, distance);
      setI32(market.viaPoint, owner, point);
      setI32(market.viaBidder, owner, bidder);
      pushBidder(market, owner, distance);
    }
  }
  if (base - bound < goal.distance) pushBidder(market, bidder, base - bound);
}

function open(market: Market, bidder: i32, base: f64): void {
  setF64(market.distances, bidder, OPENED);
  setF64(market.bases, bidder, base);
  relax(market, bidder, shortlistOf(market, bidder), getF64(market.bounds, bidder));
}

/** The search has come to `distance`, the end of what the bidder has relaxed. */
function lookFurther(market: Market, bidder: i32, distance: f64): void {
  const base = getF64(market.bases, bidder);
  const bound = getF64(market.bounds, bidder);
  if (distance <= base - bound) {
    rebuildShortlist(market, bidder);
    if (base - getF64(market.bounds, bidder) > distance) {
      relax(market, bidder, shortlistOf(market, bidder), getF64(market.bounds, bidder));
      return;
    }
  }
  findBest(market, bidder, base - goal.distance, base);
  const more = getI32(foundPoints, SHORTLIST) !== NOBODY;
  relax(market, bidder, foundPoints, more ? getF64(foundValues, SHORTLIST) : -Infinity);
}

/** Raises the prices of the opened bidders' points, so that the path costs nothing, and forgets the search. */
function updatePrices(market: Market): void {
  for (let k = 0; k < market.reachedCount; k++) {
    const bidder = getI32(market.reached, k);
    if (getF64(market.distances, bidder) === OPENED)
      levelOwned(market, bidder, getF64(market.bases, bidder) - goal.distance);
    setF64(market.distances, bidder, Infinity);
    setI32(market.heapPlace, bidder, ABSENT);
  }
  market.reachedCount = 0;
  market.heapLength = 0;
}

/** Gets `source` one more point. Returns the number of steps taken. */
function augment(market: Market, source: i32): f64 {
  let steps: f64 = 1;
  goal.distance = Infinity;
  reach(market, source);
  open(market, source, bestWorth(market, source, -Infinity));
  for (let distance = leastKey(market); distance < goal.distance; distance = leastKey(market), steps++) {
    const bidder = popBidder(market);
    if (getF64(market.distances, bidder) === OPENED) lookFurther(market, bidder, distance);
    else open(market, bidder, distance + worth(market, rowOf(market, bidder), getI32(market.viaPoint, bidder)));
  }
  updatePrices(market);
  acquire(market, goal.bidder, goal.point);
  for (let bidder = goal.bidder; bidder !== source; bidder = getI32(market.viaBidder, bidder)) {
    const point = getI32(market.viaPoint, bidder);
    release(market, point);
    acquire(market, getI32(market.viaBidder, bidder), point);
  }
  return steps;
}

/** Makes the pairing complete and optimal. Returns false if it gave up, having taken more than `maxSteps`. */
export function finishExactly(market: Market, maxSteps: f64): bool {
  for (let bidder = 0; bidder < market.bidders; bidder++) {
    setF64(market.distances, bidder, Infinity);
    setI32(market.heapPlace, bidder, ABSENT);
  }
  market.reachedCount = 0;
  market.heapLength = 0;
  refreshTree(market);
  releaseInferior(market, 0);
  for (let steps: f64 = 0; market.queueLength > 0 && steps <= maxSteps; ) steps += augment(market, dequeue(market));
  return market.queueLength === 0;
}
