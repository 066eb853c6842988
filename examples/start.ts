// A rank fit beside least squares, on data in which Alaska lies far from the rest.
import { readFileSync } from "node:fs";
import { type Fit, leastSquares, rankRegression } from "midrank";
import { readCsv } from "midrank/csv";

const states = readCsv(readFileSync(new URL("data/states.csv", import.meta.url)));
const formula = "income ~ graduates + illiteracy + population";
const rank = rankRegression(formula, states);
const squares = leastSquares(formula, states);

console.log("Income per head in the US states, 1974 (US Bureau of the Census 1977; state.x77 of R's datasets)\n");
console.log(rank.summary());

const cell = (fit: Fit, j: number): string =>
  `${fit.coefficients[j].toFixed(1).padStart(9)} (${fit.standardErrors[j].toFixed(1)})`.padEnd(22);
console.log(`\n${"Estimate (SE)".padEnd(15)}${"Rank fit".padEnd(22)}Least squares`);
for (const [j, term] of rank.terms.entries())
  console.log(`${term.padEnd(14)}${cell(rank, j)}${cell(squares, j)}`.trimEnd());

const furthest = Math.max(...rank.residuals);
const state = states.state[rank.residuals.indexOf(furthest)];
const efficiency = (squares.scale / rank.tau) ** 2;
console.log(`\n${state} lies ${furthest.toFixed(0)} dollars above the rank fit, and pulls least squares towards it.`);
console.log(`Least squares would need ${efficiency.toFixed(1)} times as many rows for slopes as precise.`);
