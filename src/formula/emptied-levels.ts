import { listNames, quote } from "../data/messages";
import type { Model } from "./model";

/** Names the levels of a factor that occur only in rows that were left out. The first level is the baseline, so it may have moved. */
export function emptiedLevelWarnings({ variables, frame, dropped }: Model): string[] {
  if (dropped.length === 0) return [];
  return variables.flatMap(({ label, inputs: [name], factor }) => {
    if (!factor || (label !== name && label !== `factor(${name})`)) return [];
    const cells = frame.cells(name);
    const values = Array.from(dropped, (row) => cells[row]).filter(
      (cell) => cell !== null && cell !== undefined && !Number.isNaN(cell),
    );
    const lost = new Set(values.map(String));
    for (const level of factor.levels) lost.delete(level);
    if (lost.size === 0) return [];
    return `No complete row has ${quote(name)} at ${listNames([...lost])}, so the model has only the other levels.`;
  });
}
