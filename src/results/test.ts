import type { Alternative } from "../data/common-options";
import { internalOf, provide, type Slot } from "./internals";
import { formatNumber, formatPercent, formatPValue } from "./printing/numbers";
import { buildWithBody, type Fields, type Setup } from "./result";
import type { Test } from "./types";

export interface TestSetup<Built> extends Omit<Setup<Built>, "title"> {
  /** What the summary calls the statistic: "W", "F", "chi-square". */
  readonly statisticName: string;
  /** What `estimate` estimates, and the alternative speaks of: "location shift". */
  readonly parameter?: string;
  /** With `parameter`, it makes the summary spell out the alternative. */
  readonly nullValue?: number;
  /** The level of `interval`. */
  readonly level?: number;
}

const STATISTIC_NAME: Slot<string> = { name: "statistic name" };

const RELATIONS: Record<Alternative, string> = {
  "two-sided": "not equal to",
  less: "less than",
  greater: "greater than",
};

/** A test in one line, "F = 12.3 on 2 and 20 df, p-value = 0.000327", also for the summary of a fit that holds it. */
export function describeTest(test: Test): string {
  const name = internalOf(test, STATISTIC_NAME) ?? "statistic";
  const df = [test.df ?? []].flat().map((value) => formatNumber(value, 5));
  const pValue = formatPValue(test.pValue).replace(/^<?/, (less) => (less ? "< " : "= "));
  return [
    `${name} = ${formatNumber(test.statistic, 5)}${df.length > 0 ? ` on ${df.join(" and ")} df` : ""}`,
    typeof test.z === "number" && test.z !== test.statistic && `z = ${formatNumber(test.z)}`,
    `p-value ${pValue}${test.exact ? " (exact)" : ""}`,
  ]
    .filter(Boolean)
    .join(", ");
}

function renderTest(test: Test, { parameter, nullValue, level }: Omit<TestSetup<Test>, "summary">): string[] {
  const { alternative, comparison, estimate, standardError, interval } = test;
  const lines = comparison ? [`Comparison: ${comparison}`, describeTest(test)] : [describeTest(test)];
  if (parameter && nullValue !== undefined) {
    lines.push(`Alternative: the true ${parameter} is ${RELATIONS[alternative]} ${formatNumber(nullValue, 7)}`);
  } else if (alternative !== "two-sided") lines.push(`Alternative: ${alternative}`);
  if (typeof estimate === "number") {
    const error = typeof standardError === "number" ? `,  standard error: ${formatNumber(standardError)}` : "";
    lines.push(`Estimate${parameter ? ` of the ${parameter}` : ""}: ${formatNumber(estimate, 5)}${error}`);
  }
  if (interval) {
    const name = level === undefined ? "Confidence" : `${formatPercent(level)} confidence`;
    lines.push(`${name} interval: ${formatNumber(interval[0], 5)} to ${formatNumber(interval[1], 5)}`);
  }
  return lines;
}

type Defaulted = "alternative" | "warnings";

export type TestFields<Built extends Test> = Fields<Built, Defaulted | "method"> &
  Pick<Test, "method"> &
  Partial<Pick<Test, Defaulted>>;

/** A test, two-sided and without warnings unless it says otherwise. `method` is the title of its summary. */
export function buildTest<Built extends Test = Test>(fields: TestFields<Built>, setup: TestSetup<Built>): Built {
  const attach = [provide(STATISTIC_NAME, () => setup.statisticName), ...(setup.attach ?? [])];
  return buildWithBody<Built>(
    { ...fields, alternative: fields.alternative ?? "two-sided", warnings: fields.warnings ?? [] },
    { ...setup, title: fields.method, attach },
    (test) => renderTest(test, setup),
  );
}
