import { readPack, writePack } from "#geometry";
import { encodeJson, type GeometryCalls, moved } from "#store";
import { clashCalls } from "./clashes/clash-calls.ts";
import type { Engine } from "./engine.ts";
import { Pictures } from "./pictures/pictures.ts";
import { Scenes } from "./scenes.ts";

/** What answers `store.geometry`, in the geometry thread. */
export function geometryCalls(engine: Engine): GeometryCalls {
  const scenes = new Scenes(engine);
  const pictures = new Pictures(engine, scenes);
  return {
    ...clashCalls(engine),
    picture: (request) => pictures.picture(request),
    scene: (request) => scenes.scene(request).then(encodeJson),
    async pack({ model, name, onlyAt }) {
      const bytes = await engine.shapesOf(model).store.pack(name);
      if (!bytes || onlyAt === undefined) return bytes && moved(bytes);
      const used = await scenes.meshesAt(model, onlyAt);
      return moved(writePack([...readPack(bytes)].filter(([hash]) => used.has(hash))));
    },
  };
}
