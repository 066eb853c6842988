// Predicts one column, so that a cell has a width of 2, in each cluster from all the others.
import { atF64, copyF64, F64s, getF64, getI32, getPair, I32s, setF64, setI32, setPair } from "../core/memory";
import { after, applyShape, before, findShape, link, neighbourDistance } from "./direct";
import { complementMoments, momentSize, slideMoments, solveMoments } from "./window";

const WIDTH = 2;

/**
 * Writes each row's prediction by the smoother of the other clusters. O(n), however large the clusters are: the moments
 * of the own cluster are subtracted from those of all.
 * The n rows are sorted by cluster (of which there are at least two), and then by value: ownValues: f64[n].
 * ownCells: f64[2 n]. cellOfRow: i32[n]. sizes: i32[m], the rows in each cell, which is restored.
 * predictions: f64[n]. links: i32[2 m + 4]. work: f64[10 m + 8 n + 30].
 */
export function leaveClustersOut(
  values: F64s,
  cells: F64s,
  m: i32,
  sizes: I32s,
  ownValues: F64s,
  ownCells: F64s,
  cellOfRow: I32s,
  offsets: I32s,
  clusters: i32,
  h: f64,
  power: i32,
  predictions: F64s,
  links: I32s,
  work: F64s,
): void {
  const line = atF64(work, 28);
  const rest = atF64(line, WIDTH);
  const totals = atF64(rest, m * WIDTH);
  const moments = atF64(totals, m * momentSize(WIDTH));
  slideMoments(values, cells, m, WIDTH, values, m, h, power, totals, work);
  copyF64(rest, cells, m * WIDTH);
  for (let j = -1; j < m; j++) link(links, j, j + 1);

  for (let c = 0; c < clusters; c++) {
    const start = getI32(offsets, c);
    const end = getI32(offsets, c + 1);
    const own = atF64(ownValues, start);
    slideMoments(own, atF64(ownCells, start * WIDTH), end - start, WIDTH, own, end - start, h, power, moments, work);
    // Cells leave the chain in ascending order, so each goes on pointing to the last one before it that stays.
    for (let i = start; i < end; i++) {
      const j = getI32(cellOfRow, i);
      setPair(rest, j * WIDTH, f64x2.sub(getPair(rest, j * WIDTH), getPair(ownCells, i * WIDTH)));
      setI32(sizes, j, getI32(sizes, j) - 1);
      if (getI32(sizes, j) === 0) link(links, before(links, j), after(links, j));
    }
    for (let i = start; i < end; i++) {
      const j = getI32(cellOfRow, i);
      const left = getI32(sizes, j) > 0 ? j : before(links, j);
      const point = getF64(values, j);
      const others = atF64(moments, (i - start) * momentSize(WIDTH));
      complementMoments(others, atF64(totals, j * momentSize(WIDTH)), WIDTH);
      if (neighbourDistance(values, m, links, left, point) > h || !solveMoments(line, others, WIDTH, h)) {
        findShape(work, values, rest, m, WIDTH, links, left, point, h, power);
        applyShape(line, work, values, rest, WIDTH, links);
      }
      setF64(predictions, i, getF64(line, 1));
    }
    for (let i = start; i < end; i++) {
      const j = getI32(cellOfRow, i);
      setPair(rest, j * WIDTH, getPair(cells, j * WIDTH));
      setI32(sizes, j, getI32(sizes, j) + 1);
      link(links, j - 1, j);
      link(links, j, j + 1);
    }
  }
}
