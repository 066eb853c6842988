// The form: data, formula and method.
import { type Data, type Fit, leastSquares, MidrankError } from "midrank";
import { readCsv } from "midrank/csv";
import { byId, element, messageOf } from "./dom";
import { EXAMPLES, type Example } from "./examples";
import { METHODS, type Method } from "./methods";
import { clearResult, showResult } from "./output";

const exampleChoice = byId("example", HTMLSelectElement);
const fileChoice = byId("file", HTMLInputElement);
const formula = byId("formula", HTMLInputElement);
const methodChoice = byId("method", HTMLSelectElement);
const error = byId("error", HTMLElement);

let data: Data = {};

/** A name as a formula must spell it. */
const spelled = (name: string): string =>
  /^[A-Za-z][\w.]*$/.test(name) ? name : `\`${name.replace(/[`\\]/g, "\\$&")}\``;

function fail(message: string): void {
  error.textContent = message;
  clearResult();
}

/** Least squares may have no solution where a penalised fit has one. */
function rival(): Fit | undefined {
  try {
    return leastSquares(formula.value, data);
  } catch (cause) {
    if (cause instanceof MidrankError) return undefined;
    throw cause;
  }
}

function fit(): void {
  const method: Method = Object.values(METHODS)[methodChoice.selectedIndex];
  error.textContent = "";
  try {
    showResult(method.label, method.fit(formula.value, data), method.besideLeastSquares ? rival() : undefined);
  } catch (cause) {
    fail(messageOf(cause));
  }
}

function addToFormula(name: string): void {
  const text = formula.value.trim();
  formula.value = text === "" ? `${spelled(name)} ~ ` : `${text}${/[~+*:(,]$/.test(text) ? "" : " +"} ${spelled(name)}`;
  formula.focus();
}

function load(content: string | ArrayBuffer, about: string): ReturnType<typeof readCsv> {
  const notes: string[] = [];
  const table = readCsv(content, { onNote: (note) => notes.push(note) });
  const names = Object.keys(table);
  data = table;
  byId("about", HTMLElement).textContent = [about, `${table[names[0]].length} rows.`, ...notes].join(" ");
  const buttons = names.map((name) => element("button", { type: "button", onclick: () => addToFormula(name) }, name));
  byId("columns", HTMLElement).replaceChildren(...buttons);
  return table;
}

function openExample(example: Example): void {
  load(example.csv, example.about);
  formula.value = example.formula;
  methodChoice.value = example.method;
  fit();
}

async function openFile(file?: File): Promise<void> {
  if (!file) return;
  try {
    const table = load(await file.arrayBuffer(), `${file.name}:`);
    const names = Object.keys(table);
    // A first guess: the last column of numbers, against the first other column.
    const numeric = names.filter((name) => Array.from<unknown>(table[name]).some((cell) => typeof cell === "number"));
    const response = numeric.at(-1) ?? names[0];
    const predictor = [...numeric, ...names].find((name) => name !== response);
    formula.value = `${spelled(response)} ~ ${predictor === undefined ? "1" : spelled(predictor)}`;
    exampleChoice.selectedIndex = -1;
    methodChoice.value = "rank";
    fit();
  } catch (cause) {
    fail(`${file.name}: ${messageOf(cause)}`);
  } finally {
    // So that the same file can be chosen again once it is mended.
    fileChoice.value = "";
  }
}

exampleChoice.append(...EXAMPLES.map(({ label }) => new Option(label)));
methodChoice.append(...Object.entries(METHODS).map(([name, { label }]) => new Option(label, name)));
exampleChoice.addEventListener("change", () => openExample(EXAMPLES[exampleChoice.selectedIndex]));
fileChoice.addEventListener("change", () => openFile(fileChoice.files?.[0]));
methodChoice.addEventListener("change", fit);
byId("model", HTMLFormElement).addEventListener("submit", (event) => {
  event.preventDefault();
  fit();
});
for (const type of ["dragover", "dragleave", "drop"] as const) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    if (type === "drop") void openFile(event.dataTransfer.files[0]);
  });
}
openExample(EXAMPLES[0]);
