import { leavesOf } from "./outcomes";

/** Fields that count steps, or depend on the positions of rows. */
export const POSITIONAL = /\.(iterations|row|subset|outliers|flagged|dropped|kept|indices|dataPrint)\b/;

/** The first few entries in which two results differ. */
export function differences(actual, expected, tolerance, ignored = /^$/) {
  const [got, want] = [leavesOf(actual), leavesOf(expected)];
  const agree = (a, b) => a === b || (typeof a === "number" && Math.abs(a - b) <= tolerance * Math.max(1, Math.abs(b)));
  return [...new Set([...got.keys(), ...want.keys()])]
    .filter((path) => !ignored.test(path) && !agree(got.get(path), want.get(path)))
    .map((path) => `${path}: ${got.get(path)}, not ${want.get(path)}`)
    .slice(0, 3);
}

/** What a change of units leaves alone. */
export function gistOf(method, result) {
  const slopes = () => (result.table?.() ?? result.rows).filter(({ term = "" }) => !/Intercept|sigma/i.test(term));
  const gist = method.gist?.(result) ?? result.pValue ?? slopes().map(({ pValue }) => pValue);
  return { gist, converged: result.converged, warnings: result.warnings?.length };
}

/** Puts whatever has an entry for each row back in the order of the data. Curves, grids and series have their own. */
export function unshuffled(method, result, order) {
  const restore = (value, name) => {
    if (typeof value !== "object" || value === null || /grid|Curve/.test(name)) return value;
    if (value.length === order.length) return order.map((_, i) => value[order.indexOf(i)]);
    return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, restore(entry, key)]));
  };
  return (method.first ?? method).inTimeOrder ? result : restore(result, "");
}
