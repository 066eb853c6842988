/** Copies of `value` with one entry, at any depth, replaced. */
export function* damaged(value, replacement) {
  yield replacement;
  if (typeof value !== "object" || value === null) return;
  for (const [key, entry] of Object.entries(value).slice(0, Array.isArray(value) ? 2 : undefined)) {
    for (const copy of damaged(entry, replacement))
      yield Array.isArray(value) ? value.with(+key, copy) : { ...value, [key]: copy };
  }
}
