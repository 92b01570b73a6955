import { checkRevision } from "../history/past.ts";
import { revisionNames } from "../history/revision-names.ts";
import type { Target } from "./target.ts";

/** With the names that the model's revisions have. */
export async function newestRevision({ model }: Target): Promise<{ revision: number; hash: string; names: string[] }> {
  const { revision } = model.state;
  const [{ hash }] = await model.commitsAt([revision]);
  return { revision, hash, names: revisionNames(model.state).map(({ name }) => name) };
}

/** As the log has it now. */
export async function revisionHash({ model }: Target, revision: number): Promise<string> {
  checkRevision(model, revision);
  return (await model.commitsAt([revision]))[0].hash;
}
