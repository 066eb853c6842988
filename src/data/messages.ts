// Pieces of error messages: how a value, a list of names and a near miss are put into words.

const LONGEST_TEXT = 60;
const LONGEST_LIST = 30;

/** Text in double quotes, cut short when it is long. */
export function quote(text: string): string {
  return `"${text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}...` : text}"`;
}

/** A short description of any value, for "... but it is ___". */
export function describeValue(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (typeof value === "function") return "a function";
  if (typeof value === "symbol") return "a symbol";
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Date) return "a Date";
  if (!Array.isArray(value) && !ArrayBuffer.isView(value)) return "an object";
  const items = value as ArrayLike<unknown>;
  const flat = items.length <= 6 && Array.from(items).every((item) => typeof item !== "object" || item === null);
  return flat ? `[${Array.from(items, describeValue).join(", ")}]` : `an array of length ${items.length}`;
}

/** Quoted names, separated by commas; a long list ends with a count of the rest. */
export function listNames(names: readonly string[]): string {
  const shown = names.slice(0, LONGEST_LIST).map(quote).join(", ");
  return names.length > LONGEST_LIST ? `${shown} and ${names.length - LONGEST_LIST} more` : shown;
}

/** ` Did you mean "x"?` when a candidate differs from `name` by case, punctuation or one slip; else nothing. */
export function suggestion(name: string, candidates: readonly string[]): string {
  const plain = (text: string): string => text.toLowerCase().replace(/[\s._-]/g, "");
  const wanted = plain(name);
  const match =
    candidates.find((candidate) => plain(candidate) === wanted) ??
    (wanted.length > 3 ? candidates.find((candidate) => isOneSlipApart(plain(candidate), wanted)) : undefined);
  return match === undefined ? "" : ` Did you mean ${quote(match)}?`;
}

/** Whether one letter added, lost or changed, or two neighbours swapped, turns `a` into `b`. */
function isOneSlipApart(a: string, b: string): boolean {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const restsAgree = (skipA: number, skipB: number): boolean => a.slice(same + skipA) === b.slice(same + skipB);
  const swapped = a[same] === b[same + 1] && a[same + 1] === b[same] && restsAgree(2, 2);
  return swapped || restsAgree(1, 1) || restsAgree(1, 0) || restsAgree(0, 1);
}
