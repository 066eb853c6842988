// Rows that sum up other rows, and so are not observations.
import { quote } from "../data/messages";
import { parseNumber } from "./numbers";
import { type CsvSettings, csvError } from "./options";
import type { CsvRecord } from "./records";

/** A label that says total and nothing else, in the major languages of spreadsheets. */
const TOTAL =
  /^[^\p{L}]*(?:(?:grand|sub|sous)[ -]?)?(?:tota(?:ls?|le|al|ux|les)|sum|summe|somme|suma|summa|gesamt(?:ergebnis|summe)?|insgesamt|итого|всего|合計|合计|总计|總計|합계)(?: général| general)?(?: ?\(.*\))?[^\p{L}]*$/iu;
/** A label such as "North Total" or "Total sales", which may as well name an observation. */
const MENTION = /^(?:sub-?)?totals?\b|\b(?:sub-?)?totals?$|^(?:all|overall)$/i;
const SUMMARY =
  /^(?:average|avg|mean|median|sd|std\.? ?dev|min(?:imum)?|max(?:imum)?|count|overall|mittelwert|moyenne)[.:]?$/i;
/** Summaries such as "Mean" are looked for this far from the end. */
const FOOT_ROWS = 6;

/** The rows without their totals, which are an error unless the settings say otherwise. */
export function withoutTotals(rows: readonly CsvRecord[], { totals, onNote }: CsvSettings): readonly CsvRecord[] {
  if (totals === "keep") return rows;
  const found = findTotals(rows);
  for (const [{ line }, sign] of found) {
    if (totals === "drop") onNote?.(`Line ${line} is a row of totals, and was left out.`);
    else
      throw csvError(
        `Line ${line} looks like a row of totals: ${sign}. Set option "totals" to "drop" to leave it out, or to "keep" if it is an observation.`,
      );
  }
  return found.size === 0 ? rows : rows.filter((row) => !found.has(row));
}

/** Each row of totals, with what gives it away. */
function findTotals(rows: readonly CsvRecord[]): Map<CsvRecord, string> {
  const labelled = rows.flatMap((row, at) => {
    const label = row.fields.find((field) => isLabel(field) && (TOTAL.test(field) || MENTION.test(field)));
    const first = at >= rows.length - FOOT_ROWS ? (row.fields.find(Boolean) ?? "") : "";
    return label !== undefined || SUMMARY.test(first) ? [{ row, at, label: label ?? first }] : [];
  });
  const found = new Map<CsvRecord, string>();
  const counts = new Map<string, number>();
  for (const { label } of labelled) counts.set(label, (counts.get(label) ?? 0) + 1);
  const observations = (): CsvRecord[] => rows.filter((row) => !found.has(row));
  let blockStart = 0;
  for (const { row, at, label } of labelled) {
    // "total" may be a level, as in a total or a partial resection, but then it occurs again and adds nothing up.
    const isOnly = (): boolean =>
      !rows.some((other) => other !== row && other.fields[row.fields.indexOf(label)] === label);
    const isPlain = counts.get(label) === 1 && (TOTAL.test(label) || (SUMMARY.test(label) && isOnly()));
    const sumsAll = (): boolean =>
      (at === 0 || at === rows.length - 1) &&
      shareOfSums(
        row,
        observations().filter((other) => other !== row),
      ) >= 0.5;
    if (isPlain || shareOfSums(row, rows.slice(blockStart, at)) >= 0.5 || sumsAll())
      found.set(row, `it is labelled ${quote(label)}`);
    blockStart = at + 1;
  }
  const above = observations();
  const last = above.pop();
  if (last && above.length >= 3 && isUnlabelledTotal(last, above))
    found.set(last, "its numbers are the sums of those above");
  return found;
}

/** A quick test that spares the patterns nearly every number. */
function isLabel(field: string): boolean {
  return (
    field.length > 1 &&
    field.length < 60 &&
    !(field[0] <= "9" && field[field.length - 1] >= "0" && field[field.length - 1] <= "9")
  );
}

function isUnlabelledTotal(row: CsvRecord, above: readonly CsvRecord[]): boolean {
  const numbers = row.fields.filter((field) => parseNumber(field, ".") ?? parseNumber(field, ",")).length;
  const hasGap = row.fields.some((field, j) => !field && above[0].fields[j]);
  return (numbers > 1 || hasGap) && shareOfSums(row, above) === 1;
}

/** The share of a row's numbers, other than zeros, that are the sums of their columns in `block`. */
function shareOfSums(row: CsvRecord, block: readonly CsvRecord[]): number {
  const verdicts = row.fields.flatMap((field, j) => {
    const marks = ([".", ","] as const).filter((decimal) => parseNumber(field, decimal));
    const isSum = marks.some((decimal) => {
      const total = parseNumber(field, decimal) ?? 0;
      let [sum, terms] = [0, 0];
      for (const { fields } of block) {
        const value = parseNumber(fields[j] ?? "", decimal) ?? 0;
        sum += value;
        if (value !== 0) terms++;
      }
      // A sheet adds the values that it holds, and shows them rounded.
      const decimals = field.split(decimal)[1]?.length ?? 0;
      const slack = decimals > 0 ? Math.min(10 ** -decimals * Math.sqrt(terms), 0.005 * Math.abs(total)) : 0;
      return terms > 1 && Math.abs(sum - total) <= slack + 1e-9 * Math.abs(total);
    });
    return marks.length > 0 ? [isSum] : [];
  });
  return verdicts.filter(Boolean).length / Math.max(1, verdicts.length);
}
