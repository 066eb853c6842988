// One step of the walk that gives the joint law of several rank sums. src/classical/exact/rank-sums.ts explains a state.
import { addF64, Bytes, F64s, getF64, getI32, I32s, setF64, setI32 } from "../core/memory";

function getCode(codes: Bytes, i: i32): i64 {
  return load<i64>(codes + (usize(i) << 3));
}

function setCode(codes: Bytes, i: i32, code: i64): void {
  store<i64>(codes + (usize(i) << 3), code);
}

function unpack(key: i64, total: i64, radix: i64, codes: Bytes, k: i32): void {
  let rest = key;
  let last = total;
  for (let i = k - 2; i >= 0; i--) {
    const higher = i === 0 ? 0 : rest / radix;
    setCode(codes, i, rest - higher * radix);
    last -= rest - higher * radix;
    rest = higher;
  }
  setCode(codes, k - 1, last);
}

/** The key of `codes` plus a gain, with the codes of each kind sorted in `next`. */
function keyAfter(codes: Bytes, gains: F64s, move: i32, kinds: I32s, k: i32, radix: i64, next: Bytes): i64 {
  for (let i = 0; i < k; i++) {
    const code = getCode(codes, i) + i64(getF64(gains, move * k + i));
    let j = i;
    for (; j > 0 && getI32(kinds, j - 1) === getI32(kinds, i) && getCode(next, j - 1) > code; j--) {
      setCode(next, j, getCode(next, j - 1));
    }
    setCode(next, j, code);
  }
  let key: i64 = 0;
  for (let i = 0; i < k - 1; i++) key = key * radix + getCode(next, i);
  return key;
}

/**
 * Applies each of `moves` gains to each of `count` states, and returns the number of states reached, or -1 if there are
 * more than `room`. A move has probability `share`; if span > 0, times the free places of the group that it fills.
 * keys, chances: f64[count]. kinds: i32[k]. gains: f64[moves k], row-major. reached: f64[room]. shares: f64[room], zeros.
 * slots: i32[2^bits], zeros, more than `room`. work: 16 k bytes.
 */
export function advanceWalk(
  keys: F64s,
  chances: F64s,
  count: i32,
  kinds: I32s,
  k: i32,
  radix: f64,
  total: f64,
  span: f64,
  gains: F64s,
  moves: i32,
  share: f64,
  reached: F64s,
  shares: F64s,
  room: i32,
  slots: I32s,
  bits: i32,
  work: Bytes,
): i32 {
  let found = 0;
  for (let state = 0; state < count; state++) {
    unpack(i64(getF64(keys, state)), i64(total), i64(radix), work, k);
    for (let move = 0; move < moves; move++) {
      let places: f64 = 1;
      if (span > 0) {
        const code = f64(getCode(work, move));
        places = f64(getI32(kinds, move)) - (code - span * floor(code / span));
        if (places === 0) continue;
      }
      const key = keyAfter(work, gains, move, kinds, k, i64(radix), work + 8 * k);
      // Fibonacci hashing, with linear probing. A slot holds a state's position plus 1.
      let slot = i32((u64(key) * 0x9e3779b97f4a7c15) >> u64(64 - bits));
      while (getI32(slots, slot) !== 0 && getF64(reached, getI32(slots, slot) - 1) !== f64(key)) {
        slot = (slot + 1) & ((1 << bits) - 1);
      }
      if (getI32(slots, slot) === 0) {
        if (found === room) return -1;
        setF64(reached, found++, f64(key));
        setI32(slots, slot, found);
      }
      addF64(shares, getI32(slots, slot) - 1, getF64(chances, state) * share * places);
    }
  }
  return found;
}
