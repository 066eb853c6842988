// Stands for a host that compiles ahead of time. A worker from a file has a policy of its own, here none.
WebAssembly.compileStreaming(fetch("./node_modules/midrank/dist/midrank.wasm")).then((module) => postMessage(module));
