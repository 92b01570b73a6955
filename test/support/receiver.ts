import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import { text } from "node:stream/consumers";
import { Webhook } from "standardwebhooks";
import { expect, onTestFinished, vi } from "vitest";
import { modelPath, type TestServer } from "./server.ts";

type Answer = number | "hang" | "drop" | ((response: ServerResponse) => void);

export const eventually = <T>(check: () => T | Promise<T>) => vi.waitFor(check, { timeout: 40_000, interval: 25 });

/** A receiver that ends with the test. Set `answer` at any time. */
export async function startReceiver(answer: Answer = 204) {
  const calls = [];
  const listener = createServer(async (incoming, response) => {
    const body = await text(incoming).catch(() => undefined);
    if (body === undefined) return;
    const { answer } = receiver;
    const { headers } = incoming;
    calls.push({ id: headers["webhook-id"], headers, body, answer, at: Date.now(), ...JSON.parse(body) });
    if (typeof answer === "number") response.writeHead(answer).end();
    else if (answer === "drop") incoming.socket.destroy();
    else if (answer !== "hang") answer(response);
  });
  await once(listener.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void listener.close().closeAllConnections());
  const receiver = {
    answer,
    calls,
    url: `http://127.0.0.1:${Object(listener.address()).port}/hook`,
    secret: "",
    revisions: () => calls.map(({ data }) => data.revision),
    /** The revisions that it took, as they came. Throws if any call has a bad signature. */
    accepted(): number[] {
      for (const { body, headers } of calls) new Webhook(receiver.secret).verify(body, headers);
      return calls.filter((call) => call.answer === 204 && call.type !== "test").map(({ data }) => data.revision);
    },
  };
  return receiver;
}

/** A webhook on a model, or on the server, and its receiver. */
export async function subscribe(server: TestServer, model: string | null, request: object = {}, answer: Answer = 204) {
  const receiver = await startReceiver(answer);
  const root = `${model === null ? "/v1" : modelPath(model)}/webhooks`;
  const { status, body } = await server.call("POST", root, { body: { url: receiver.url, ...request } });
  expect(status, body.detail).toBe(201);
  return Object.assign(receiver, { id: body.id, secret: body.secret, path: `${root}/${body.id}` });
}
