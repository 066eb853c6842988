// The bootstrap's section of the page.
import { bootstrap, type Fit } from "midrank";
import { byId, messageOf } from "./dom";
import { Picture } from "./picture";
import { coefficientTable } from "./table";

const section = byId("resampling", HTMLElement);
const replicates = byId("replicates", HTMLInputElement);
const start = byId("start", HTMLButtonElement);
const cancel = byId("cancel", HTMLButtonElement);
const progress = byId("progress", HTMLProgressElement);
const status = byId("status", HTMLElement);
const table = byId("bootstrap-table", HTMLElement);

export const bootstrapPicture = new Picture(byId("bootstrap-plot", HTMLElement));

let subject: Fit | undefined;
let running: AbortController | undefined;

function setRunning(controller?: AbortController): void {
  const [ready, idle] = controller ? [cancel, start] : [start, cancel];
  const hadFocus = document.activeElement === idle;
  running = controller;
  progress.hidden = !controller;
  ready.disabled = false;
  // A disabled button would drop the focus, and the keyboard's place with it.
  if (hadFocus) ready.focus();
  idle.disabled = true;
}

function reset(message: string): void {
  running?.abort();
  setRunning();
  status.textContent = message;
  table.replaceChildren();
  void bootstrapPicture.show();
}

async function run(fit: Fit): Promise<void> {
  const controller = new AbortController();
  const { signal } = controller;
  reset("Running…");
  setRunning(controller);
  progress.value = 0;
  const onProgress = (done: number, total: number): void => {
    if (!signal.aborted) Object.assign(progress, { max: total, value: done });
  };
  try {
    const result = await bootstrap(fit, { replicates: replicates.valueAsNumber, signal, onProgress });
    if (signal.aborted) return;
    setRunning();
    status.textContent = [
      `${result.replicates} replicates, of which ${result.failed} failed.`,
      ...result.warnings,
    ].join(" ");
    const estimators = [
      { name: "Bootstrap", rows: result.table() },
      { name: "Large-sample theory", rows: fit.table() },
    ];
    // A p-value from the standard error alone can contradict a skewed percentile interval.
    table.replaceChildren(coefficientTable(estimators, { withPValues: false }));
    await bootstrapPicture.show(result);
  } catch (error) {
    if (!signal.aborted) reset(messageOf(error));
  }
}

/** Ends any run, and offers the bootstrap of this fit, if there is one. */
export function offerBootstrap(fit?: Fit): void {
  subject = fit;
  section.hidden = !fit;
  reset("");
}

byId("bootstrap", HTMLFormElement).addEventListener("submit", (event) => {
  event.preventDefault();
  if (subject) void run(subject);
});
cancel.addEventListener("click", () => reset("Cancelled."));
