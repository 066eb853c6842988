export const PAGE_BYTES = 65_536;

/** The start of the memory holds the modules' constant tables; the arena follows. */
export const STATIC_BYTES = 16 * PAGE_BYTES;

/** All that wasm32 can address, less a page so that no end address wraps to zero. */
export const MAX_BYTES = 2 ** 32 - PAGE_BYTES;
