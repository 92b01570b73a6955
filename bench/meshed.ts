import { setTimeout } from "node:timers/promises";
import type { Scene } from "#protocol";
import type { Server } from "./server.ts";

const REST_MS = 500;

/** Resolves once the server has meshed all of a model. */
export async function meshed(server: Server, model: string): Promise<Scene> {
  for (;;) {
    const scene = await server.ask<Scene>("GET", `${model}/scene`);
    if (scene.pending === 0) return scene;
    await setTimeout(REST_MS);
  }
}
