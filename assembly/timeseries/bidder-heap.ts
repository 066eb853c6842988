// A binary heap of bidders by key, in which a key can be lowered.
import { getF64, getI32, setF64, setI32 } from "../core/memory";
import { Market } from "./market";

export const ABSENT = -1;

function put(market: Market, place: i32, bidder: i32, key: f64): void {
  setI32(market.heap, place, bidder);
  setF64(market.heapKeys, place, key);
  setI32(market.heapPlace, bidder, place);
}

/** Adds a bidder, or lowers its key. */
export function pushBidder(market: Market, bidder: i32, key: f64): void {
  let place = getI32(market.heapPlace, bidder);
  if (place === ABSENT) place = market.heapLength++;
  while (place > 0) {
    const parent = (place - 1) >> 1;
    if (getF64(market.heapKeys, parent) <= key) break;
    put(market, place, getI32(market.heap, parent), getF64(market.heapKeys, parent));
    place = parent;
  }
  put(market, place, bidder, key);
}

export function leastKey(market: Market): f64 {
  return market.heapLength > 0 ? getF64(market.heapKeys, 0) : Infinity;
}

export function popBidder(market: Market): i32 {
  const top = getI32(market.heap, 0);
  const length = --market.heapLength;
  const key = getF64(market.heapKeys, length);
  let place = 0;
  for (let child = 1; child < length; child = 2 * place + 1) {
    // The entry at `length` is the one being placed, so reading it does no harm.
    child += i32(getF64(market.heapKeys, child + 1) < getF64(market.heapKeys, child));
    if (getF64(market.heapKeys, child) >= key) break;
    put(market, place, getI32(market.heap, child), getF64(market.heapKeys, child));
    place = child;
  }
  put(market, place, getI32(market.heap, length), key);
  setI32(market.heapPlace, top, ABSENT);
  return top;
}
