import { encodeJson, type GeometryCalls, moved } from "#store";
import { clashCalls } from "./clashes/clash-calls.ts";
import type { Engine } from "./engine.ts";
import { Scenes } from "./scenes.ts";

/** What answers `store.geometry`, in the geometry thread. */
export function geometryCalls(engine: Engine): GeometryCalls {
  const scenes = new Scenes(engine);
  return {
    ...clashCalls(engine),
    scene: (request) => scenes.scene(request).then(encodeJson),
    async pack({ model, name }) {
      const bytes = await engine.shapesOf(model).store.pack(name);
      return bytes && moved(bytes);
    },
  };
}
