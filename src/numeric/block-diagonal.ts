import { columnCount, makeVector, type Rows } from "./matrix";

/** The matrix with these blocks, square or not, along its diagonal. */
export function blockDiagonal(blocks: readonly Rows[]): number[][] {
  const widths = blocks.map(columnCount);
  const width = widths.reduce((a, b) => a + b, 0);
  return blocks.flatMap((block, k) => {
    const start = widths.slice(0, k).reduce((a, b) => a + b, 0);
    return block.map((row) => makeVector(width, (j) => row[j - start] ?? 0));
  });
}
