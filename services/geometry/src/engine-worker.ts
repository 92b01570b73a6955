// What the geometry thread runs. It uses the log and the models through the main thread.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { Channel, type Logger, type ModelHandle, remoteLog, yieldProcessor } from "#store";
import { geometryCalls } from "./calls.ts";
import { Engine } from "./engine.ts";
import type { EngineService, EngineSettings, MainService } from "./engine-thread.ts";

const port = parentPort as MessagePort;
const { exclusive, idleMs }: EngineSettings = workerData;
yieldProcessor();

const offered = {};
const channel = new Channel<MainService>(port, offered);
const main = channel.other;

const logAt =
  (level: keyof Logger) =>
  ({ err, ...fields }: { err?: unknown }, message: string): void =>
    main.onLog(level, fields, message, err);

const engine = new Engine({
  log: remoteLog(main, exclusive),
  logger: { info: logAt("info"), warn: logAt("warn"), error: logAt("error") },
  handle: (id, branch) =>
    ({
      id,
      branch,
      call: (...args: unknown[]) => main.callModel({ id, branch, way: "call" }, ...args),
      json: (...args: unknown[]) => main.callModel({ id, branch, way: "json" }, ...args),
    }) as ModelHandle,
  onMeshed: (shapes, failures) => main.onMeshed(shapes, failures),
});
const calls = geometryCalls(engine);
setInterval(() => engine.idle.tell(Date.now() - idleMs), Math.min(idleMs, 60_000));

Object.assign(offered, {
  async call(name, request) {
    await engine.catalog.refresh();
    return Reflect.apply(calls[name], calls, [request]);
  },
  onChanged(project) {
    engine.catalog.refresh().then(
      () => engine.changed.tell(project),
      (err: unknown) => engine.logger.warn({ err, project }, "cannot follow a project's clashes"),
    );
  },
  onReleased: (project) => engine.released.tell(project),
  onCommit: (id) => engine.committed.tell(id),
  onDoubt() {
    engine.catalog.doubt();
    engine.projects.doubt();
  },
} satisfies EngineService);
port.on("message", (message) => channel.receive(message));
