// A rank fit beside least squares, on data with a few very smoggy days.
import { readFileSync } from "node:fs";
import { type Fit, leastSquares, rankRegression } from "midrank";
import { readCsv } from "midrank/csv";

const air = readCsv(readFileSync(new URL("data/airquality.csv", import.meta.url)));
const formula = "Ozone ~ Solar.R + Wind + Temp";
const rank = rankRegression(formula, air);
const squares = leastSquares(formula, air);

console.log("Ozone in New York, 1973 (Chambers, Cleveland, Kleiner and Tukey 1983; from R's datasets)\n");
console.log(rank.summary());

const cell = (fit: Fit, j: number): string =>
  `${fit.coefficients[j].toFixed(4).padStart(9)} (${fit.standardErrors[j].toFixed(4)})`.padEnd(22);
console.log(`\n${"Estimate (SE)".padEnd(15)}${"Rank fit".padEnd(22)}Least squares`);
for (const [j, term] of rank.terms.entries())
  console.log(`${term.padEnd(14)}${cell(rank, j)}${cell(squares, j)}`.trimEnd());

const outliers = rank.studentizedResiduals.filter((residual) => Math.abs(residual) > 2.5).length;
const efficiency = (squares.scale / rank.tau) ** 2;
console.log(`\n${outliers} of the ${rank.n} days lie more than 2.5 standard deviations from the rank fit.`);
console.log(`Least squares would need ${efficiency.toFixed(1)} times as many days for slopes as precise.`);
