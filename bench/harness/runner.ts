// Times one call of ours, in a process of its own. Arguments: suite, benchmark, size and, if it is a peer's, the peer.
import { readFileSync, writeFileSync } from "node:fs";
import { rank } from "midrank";
import { dataOf, loadSuite } from "./benchmark";
import { COMPILATION, MARKER, type Measurement, SCHEDULE } from "./protocol";

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

const wallSeconds = (): number => performance.now() / 1e3;

/** Linux keeps the peak of resident memory, and lets a process reset its own. */
function peakBytes(reset: boolean): number | null {
  try {
    if (reset) writeFileSync("/proc/self/clear_refs", "5");
    return 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))?.[1]);
  } catch {
    return null;
  }
}

async function timeBatch(call: () => unknown, calls: number, now: () => number): Promise<number> {
  const start = now();
  for (let i = 0; i < calls; i++) {
    const result = call();
    if (result instanceof Promise) await result;
  }
  return now() - start;
}

async function steadySeconds(call: () => unknown, first: number, now: () => number): Promise<number> {
  let calls = 1;
  for (let spent = first, made = 1, isWarm = first > SCHEDULE.warmUp; !isWarm; ) {
    const seconds = await timeBatch(call, calls, now);
    spent += seconds;
    made += calls;
    const isCompiling = seconds / calls < COMPILATION.quick && made < COMPILATION.calls && spent < COMPILATION.seconds;
    isWarm = spent > SCHEDULE.warmUp && !isCompiling;
    if (seconds < SCHEDULE.batch / 2) calls *= 2;
  }
  const times: number[] = [];
  for (let spent = 0; spent < SCHEDULE.budget || times.length < SCHEDULE.batches; ) {
    const seconds = await timeBatch(call, calls, now);
    spent += seconds;
    times.push(seconds / calls);
    if (seconds < SCHEDULE.batch / 2) calls *= 2;
  }
  return times.sort((a, b) => a - b)[times.length >> 1];
}

const [suite, benchmarkIndex, sizeIndex, peerIndex] = process.argv.slice(2);
const definition = (await loadSuite(suite))[Number(benchmarkIndex)];
const size = definition.sizes[Number(sizeIndex)];
const peer = definition.peers?.[Number(peerIndex)];
const call = (peer && "ours" in peer ? peer : definition).ours(dataOf(definition, size), size);
const now = definition.clock === "wall" ? wallSeconds : cpuSeconds;

// In Node most of the library loads on first use, which is no part of a call's time or memory.
rank([1]);
if (definition.rehearsed) await call();
globalThis.gc?.();
const before = peakBytes(true);
const start = now();
const result = await call();
const first = now() - start;
const after = peakBytes(false);
const measurement: Measurement = {
  bytes: before === null || after === null ? null : after - before,
  figure: peer ? null : (definition.figure?.of(result) ?? null),
  seconds: first > SCHEDULE.slow ? first : await steadySeconds(call, first, now),
};
console.log(`\n${MARKER}${JSON.stringify(measurement)}`);
