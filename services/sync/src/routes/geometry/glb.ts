import { Readable } from "node:stream";
import type { FastifyReply } from "fastify";
import { inSlices } from "#formats";
import { type GlbModel, type Mesh, readPack, writeGlb } from "#geometry";
import { say } from "#messages/geometry";
import { problemError, type Scene } from "#protocol";
import type { ServiceStore } from "#store";
import { attachment, fileName } from "../../http/download-name.ts";

export const GLB_TYPE = "model/gltf-binary";

/** Refuses what only an IFC file or a package can do. */
export function checkGlbQuery(query: object): void {
  const other = Object.keys(query).find((name) => !["format", "at", "branch"].includes(name));
  if (other) throw problemError("bad-request", say("notWithGlb", { other }));
}

/** Waits until the model is meshed. */
export async function glbModel(
  { catalog, geometry }: ServiceStore,
  { id, branch, name }: { id: string; branch?: string; name: string },
  at: string | undefined,
): Promise<GlbModel> {
  const scope = { project: catalog.findModelById(id)?.project ?? null, model: id };
  const { bytes } = await geometry.call("scene", { ...scope, branch, at, wait: true });
  const scene: Scene = JSON.parse(new TextDecoder().decode(bytes));
  const meshes = new Map<string, Mesh>();
  const unready = problemError("unavailable", say("beingMeshed", { name: JSON.stringify(name) }), { retryAfter: 1 });
  if (scene.pending > 0) throw unready;
  for (const pack of scene.packs) {
    const stored = await geometry.call("pack", { ...scope, name: pack });
    if (!stored) throw unready;
    for (const [hash, mesh] of readPack(stored)) meshes.set(hash, mesh);
  }
  return { name, scene, meshes };
}

export async function sendGlb(reply: FastifyReply, name: string, models: readonly GlbModel[]): Promise<never> {
  const pieces = await inSlices(writeGlb(name, models));
  return reply
    .type(GLB_TYPE)
    .header(
      "content-length",
      pieces.reduce((sum, piece) => sum + piece.length, 0),
    )
    .header("content-disposition", attachment(`${fileName(name)}.glb`))
    .header(
      "ifcsync-unmeshed",
      models.reduce((sum, { scene }) => sum + scene.unmeshed.length, 0),
    )
    .send(Readable.from(pieces, { objectMode: false })) as never;
}
