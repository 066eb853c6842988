// Kernels address the arena through these types. The build turns them into the matching block
// types of src/wasm, so a call that passes integers for doubles does not compile.

export type F64s = usize;
export type I32s = usize;
/** Untyped work space, aligned to 16 bytes. */
export type Bytes = usize;

export function atF64(array: F64s, index: i32): F64s {
  return array + (usize(index) << 3);
}

export function atI32(array: I32s, index: i32): I32s {
  return array + (usize(index) << 2);
}

export function getF64(array: F64s, index: i32): f64 {
  return load<f64>(array + (usize(index) << 3));
}

export function setF64(array: F64s, index: i32, value: f64): void {
  store<f64>(array + (usize(index) << 3), value);
}

export function addF64(array: F64s, index: i32, value: f64): void {
  const at = array + (usize(index) << 3);
  store<f64>(at, load<f64>(at) + value);
}

export function getI32(array: I32s, index: i32): i32 {
  return load<i32>(array + (usize(index) << 2));
}

export function setI32(array: I32s, index: i32, value: i32): void {
  store<i32>(array + (usize(index) << 2), value);
}

/** Entries `index` and `index + 1`. */
export function getPair(array: F64s, index: i32): v128 {
  return v128.load(array + (usize(index) << 3));
}

export function setPair(array: F64s, index: i32, pair: v128): void {
  v128.store(array + (usize(index) << 3), pair);
}

export function sumPair(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Column `j` of a column-major matrix with `rows` rows. */
export function column(matrix: F64s, rows: i32, j: i32): F64s {
  return matrix + ((usize(rows) * usize(j)) << 3);
}

export function copyF64(target: F64s, source: F64s, n: i32): void {
  memory.copy(target, source, usize(n) << 3);
}

export function copyI32(target: I32s, source: I32s, n: i32): void {
  memory.copy(target, source, usize(n) << 2);
}

export function zeroF64(array: F64s, n: i32): void {
  memory.fill(array, 0, usize(n) << 3);
}

export function zeroI32(array: I32s, n: i32): void {
  memory.fill(array, 0, usize(n) << 2);
}
