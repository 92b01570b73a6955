import { revisionNames } from "../history/revision-names.ts";
import type { Target } from "./target.ts";

/** With the names that the model's revisions have. */
export async function newestRevision({ model }: Target): Promise<{ revision: number; hash: string; names: string[] }> {
  const { revision } = model.state;
  const [{ hash }] = await model.commitsAt([revision]);
  return { revision, hash, names: revisionNames(model.state).map(({ name }) => name) };
}
