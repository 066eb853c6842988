// What every runtime computes. It takes the library as an argument, since each loads that in its own way.
const REPLICATES = 2000;

function sampleData() {
  // Integer arithmetic alone, since the engines' own logarithms and sines differ.
  let state = 4;
  const uniform = () => {
    state = (48271 * state) % 2147483647;
    return state / 2147483647;
  };
  const x = Array.from({ length: 60 }, uniform);
  const count = x.map((value) => Math.floor(uniform() * (3 + 6 * value)));
  return { x, id: x.map((_, i) => i % 20), y: x.map((value) => value + uniform()), count };
}

/** JSON writes every bit of a number. */
function digest({ draws, weights, covariance }) {
  let hash = 0;
  for (const character of JSON.stringify([draws, weights, covariance])) {
    hash = (hash * 131 + character.charCodeAt(0)) % 35184372088777;
  }
  return hash;
}

/** Counts the replicates that workers send back. */
function watchWorkers() {
  const heard = { replicates: 0 };
  const hear = (answer) => {
    heard.replicates += answer?.succeeded.length ?? 0;
  };
  const host = typeof Worker === "function" ? globalThis : process.getBuiltinModule("node:worker_threads");
  host.Worker = class extends host.Worker {
    constructor(...parameters) {
      super(...parameters);
      if (host === globalThis) this.addEventListener("message", (event) => hear(event.data));
      else this.on("message", hear);
    }
  };
  return heard;
}

/** Holds the calling thread back until a worker has answered, however slowly it starts. */
async function leftToWorkers(heard, work) {
  heard.replicates = 0;
  const now = performance.now.bind(performance);
  let skipped = 0;
  // A fast clock makes the batches tiny, and a pause follows each.
  performance.now = () => {
    if (heard.replicates === 0) skipped += 11;
    return now() + skipped;
  };
  const result = await work(() => {
    for (const until = now() + 20; heard.replicates === 0 && now() < until; );
  });
  performance.now = now;
  return { digest: digest(result), workersAnswered: heard.replicates > 0 };
}

export async function rankBootstrap({ bootstrap, rankRegression }, workers) {
  return digest(await bootstrap(rankRegression("y ~ x", sampleData()), { replicates: REPLICATES, workers }));
}

export async function draws(midrank) {
  const { bootstrap, gee, jackknife, leastSquares, mergeResamples, rankRegression } = midrank;
  const data = sampleData();
  const rank = rankRegression("y ~ x", data);
  const poisson = gee("count ~ x", data, { cluster: "id", family: "poisson", correlation: "exchangeable" });
  const linear = leastSquares("y ~ x", data);

  const heard = watchWorkers();
  const byWorkers = [];
  for (const workers of [1, 2]) {
    const work = (onProgress) => bootstrap(rank, { replicates: REPLICATES, workers, onProgress });
    byWorkers.push(await leftToWorkers(heard, work));
  }

  const part = async (...range) => JSON.stringify(await bootstrap(rank, { replicates: REPLICATES, range, workers: 0 }));
  const merged = digest(mergeResamples([await part(700, REPLICATES), await part(0, 700)]));

  const schemes = [digest(await jackknife(linear, { delete: [2, 5], replicates: 200 }))];
  for (const [fit, options] of [
    [rank, { scheme: "exchangeable", distribution: "gamma" }],
    [linear, { scheme: "wild", distribution: "normal" }],
    [linear, { scheme: "weighted-pairs" }],
    [poisson, {}],
    [poisson, { scheme: "smooth", distribution: "laplace", steps: 2 }],
    [poisson, { scheme: "estimating-function" }],
  ]) {
    schemes.push(digest(await bootstrap(fit, { replicates: 100, workers: 0, ...options })));
  }
  return { coefficients: rank.coefficients, alone: await rankBootstrap(midrank, 0), byWorkers, merged, schemes };
}
