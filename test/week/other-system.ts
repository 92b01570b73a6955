import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import type { Dice } from "./dice.ts";

export interface Delivery {
  readonly headers: Record<string, string>;
  readonly body: string;
}

/** The system that the project's webhook feeds. It fails one delivery in twenty, and keeps the others. */
export async function startOtherSystem(dice: Dice) {
  const deliveries: Delivery[] = [];
  const listener = createServer(async (request, response) => {
    const body = await text(request).catch(() => undefined);
    const fails = body === undefined || dice.below(20) === 0;
    if (!fails) deliveries.push({ headers: request.headers as Delivery["headers"], body });
    response.writeHead(fails ? 500 : 204).end();
  });
  await once(listener.listen(0, "127.0.0.1"), "listening");
  return {
    deliveries,
    url: `http://127.0.0.1:${Object(listener.address()).port}/`,
    stop: () => listener.close().closeAllConnections(),
  };
}
