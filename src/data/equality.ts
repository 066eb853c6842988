/** Whether two lists have the same entries, or are both absent. */
export function areEqual<Value>(a?: ArrayLike<Value>, b?: ArrayLike<Value>): boolean {
  if (a === b) return true;
  if (!a || !b || a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}
