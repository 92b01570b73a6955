/**
 * For Node processes that run most of their code a few times only. With V8's defaults, optimising that code and
 * collecting garbage on other threads take a quarter of their processor time, and the heap is collected whole
 * several times while their modules load.
 */
export const SHORT_LIVED = [
  // Later versions have dropped this flag, and refuse to start with it.
  ...(process.versions.node.startsWith("20.") ? ["--interrupt-budget=600000"] : []),
  "--single-threaded-gc",
  "--initial-old-space-size=256",
];
