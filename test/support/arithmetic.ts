// The obvious forms, so that no test checks the library against itself.

export const sum = (items, term = (item, _index) => item) =>
  Array.from(items).reduce<number>((total, item, i) => total + term(item, i), 0);

export const mean = (values) => sum(values) / values.length;

export const dot = (x, y) => sum(x, (value, i) => value * y[i]);

export function middle(values) {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
