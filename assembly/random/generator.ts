// xoshiro256++ (Blackman and Vigna 2021), started from a hash of (seed, stream). Any stream can be
// reached in constant time, so replicate s is the same whichever thread or machine draws it.
import { Bytes } from "../core/memory";

const GOLDEN_GAMMA: u64 = 0x9e3779b97f4a7c15;

/** One step of SplitMix64 (Steele, Lea and Flood 2014): a bijection that scatters neighbours. */
function mix(word: u64): u64 {
  let z = word + GOLDEN_GAMMA;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

/** Puts `state` (32 bytes) at the start of a stream. Distinct pairs of numbers give distinct states. */
export function seedRandom(state: Bytes, seed: f64, stream: f64): void {
  const key = mix(reinterpret<u64>(seed + 0));
  const second = mix(key ^ mix(reinterpret<u64>(stream + 0)));
  const first = key ^ mix(second);
  const third = mix(first);
  store<u64>(state, first);
  store<u64>(state, second, 8);
  store<u64>(state, third, 16);
  store<u64>(state, mix(third ^ second), 24);
}

/** 64 random bits. */
export function randomBits(state: Bytes): u64 {
  const s0 = load<u64>(state);
  const s1 = load<u64>(state, 8);
  const s2 = load<u64>(state, 16) ^ s0;
  const s3 = load<u64>(state, 24);
  const mixed = s3 ^ s1;
  store<u64>(state, s0 ^ mixed);
  store<u64>(state, s1 ^ s2, 8);
  store<u64>(state, s2 ^ (s1 << 17), 16);
  store<u64>(state, rotl<u64>(mixed, 45), 24);
  return rotl<u64>(s0 + s3, 23) + s0;
}

/** The upper 52 bits as a number strictly between 0 and 1. */
export function openUnit(bits: u64): f64 {
  return (f64(i64(bits >> 12)) + 0.5) * f64.EPSILON;
}

/** Uniform on (0, 1), never either end. */
export function randomUniform(state: Bytes): f64 {
  return openUnit(randomBits(state));
}

/** Uniform on 0, ..., bound - 1, without bias (Lemire 2019). bound >= 1. */
export function randomInteger(state: Bytes, bound: i32): i32 {
  const range = u32(bound);
  let product = (randomBits(state) >> 32) * u64(range);
  if (u32(product) < range) {
    const threshold = u32(-bound) % range;
    while (u32(product) < threshold) product = (randomBits(state) >> 32) * u64(range);
  }
  return i32(product >> 32);
}
