import { type OutlinedMesh, readPack } from "#geometry";
import { track } from "../activity/activities.ts";
import { modelPath, request } from "../app/api.ts";

/** The meshes that a view has fetched. They are named by content, so all its models and revisions share them. */
export class MeshCache {
  readonly meshes = new Map<string, OutlinedMesh>();
  private readonly read = new Set<string>();

  /** Asks for all the packs at once, and yields as each is read, in their order. */
  async *fetch(
    { model, at: milestone }: { model: string; at?: number | string },
    packs: readonly string[],
    signal: AbortSignal,
  ): AsyncGenerator<void> {
    const wanted = packs.filter((pack) => !this.read.has(`${model} ${pack}`));
    const answers = wanted.map((pack) =>
      track("geometry", async () => {
        // Without a branch, the browser keeps one copy for all of them. A client may read only at a milestone.
        const sending = { query: { branch: undefined, at: milestone }, signal };
        return (await request("GET", `${modelPath(model)}/meshes/${pack}`, sending)).arrayBuffer();
      }),
    );
    // Only the first failure is thrown, below.
    Promise.allSettled(answers);
    for (const [at, answer] of answers.entries()) {
      for (const [hash, mesh] of readPack(new Uint8Array(await answer)))
        if (!this.meshes.has(hash)) this.meshes.set(hash, mesh);
      this.read.add(`${model} ${wanted[at]}`);
      yield;
    }
  }
}
