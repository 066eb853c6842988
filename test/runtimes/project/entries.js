// Whether the entry points share one library. In Node, import and require do as well.
import { MidrankError, rankRegression, rankSumTest } from "midrank";
import { readCsv } from "midrank/csv";
import { plot, toSvg } from "midrank/plot";

function thrownBy(call) {
  try {
    call();
  } catch (error) {
    return error;
  }
}

const calls = [() => rankRegression("y ~", []), () => rankSumTest([], []), () => readCsv(""), () => plot(1)];
if (!("Deno" in globalThis || "Bun" in globalThis)) {
  const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);
  calls.push(
    () => require("midrank").rankSumTest([], []),
    () => require("midrank/csv").readCsv(""),
    () => require("midrank/plot").plot(1),
  );
}
const errors = calls.map(thrownBy);
const fit = rankRegression("y ~ x", readCsv("x;y\n1;2\n2;4\n3;60\n4;8\n5;10\n"));
console.log(
  JSON.stringify({
    foreign: errors.filter((error) => !(error instanceof MidrankError)).map(String),
    names: [rankRegression.name, rankSumTest.name, errors[0].name],
    slope: fit.coefficients[1],
    withoutVega: await toSvg(plot(fit)).catch(({ code }) => code),
  }),
);
