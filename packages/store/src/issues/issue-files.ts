import { type KeptFile, pictureTypeOf } from "#issues";
import { say } from "#messages/discussions";
import { type Picture, problemError } from "#protocol";
import { projectIdOf, streamOfProject } from "../projects/project-record.ts";
import type { IssueScope } from "./issue-scope.ts";

/** Stores a blob, for a record that follows to name. */
export async function putIssueFile(scope: IssueScope, name: string, bytes: Uint8Array): Promise<KeptFile> {
  const { store, project, actor } = scope;
  const { id } = await store.projects.ensure(project, actor.user);
  return { name, hash: await store.environment.log.putBlob(streamOfProject(id), bytes), size: bytes.length };
}

/** `what` names it in a refusal. */
export async function putPicture(scope: IssueScope, bytes: Uint8Array, what = say("picture")): Promise<Picture> {
  const type = pictureTypeOf(bytes);
  if (!type) throw problemError("bad-request", say("notPicture", { What: what }));
  return { hash: (await putIssueFile(scope, what, bytes)).hash, type };
}

/** A picture, a document or a kept file. The hash must come from a record, and never from a request. */
export function readIssueFile({ store, project }: Omit<IssueScope, "actor">, hash: string): Promise<Uint8Array> {
  return store.environment.log.getBlob(streamOfProject(projectIdOf(project)), hash);
}
