// What a worker thread runs: a host of models, on the main thread's log.
import { randomBytes } from "node:crypto";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import type { Logger } from "../environment.ts";
import { hostService } from "../handle/host-service.ts";
import { weigh } from "../models/model-cache.ts";
import { ModelHost } from "../models/model-host.ts";
import { answeringTogether } from "./answering-port.ts";
import { Channel } from "./channel.ts";
import type { MainService, WorkerService, WorkerSettings } from "./model-worker.ts";
import { remoteLog } from "./remote-log.ts";
import { collectingReleased, yieldProcessor } from "./thread-tuning.ts";

const port = parentPort as MessagePort;
const { exclusive, idleMs }: WorkerSettings = workerData;

const offered = {};
const channel = new Channel<MainService>(answeringTogether(port), offered);
const main = channel.other;

const logAt =
  (level: keyof Logger) =>
  ({ err, ...fields }: { err?: unknown }, message: string): void =>
    main.onLog(level, fields, message, err);
const logger: Logger = { info: logAt("info"), warn: logAt("warn"), error: logAt("error") };

const log = remoteLog(main, exclusive);
const host = new ModelHost({ log, logger, clock: () => new Date(), random: randomBytes }, { idleMs });
const onWeight = collectingReleased();
host.onHeld(() => {
  main.onHeld(host.held);
  onWeight(weigh(host.held));
});
host.onLoad((id) => main.onLoad(id));

Object.assign(offered, hostService(host), {
  onDoubt: () => host.doubt(),
  onLarge: yieldProcessor,
  stop: () => host.close(),
} satisfies Pick<WorkerService, "onDoubt" | "onLarge" | "stop">);
port.on("message", (message) => channel.receive(message));
