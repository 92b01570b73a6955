import { traceFields } from "#model";
import { type Blame, type BlamedField, problemError } from "#protocol";
import type { LiveModel } from "../models/live-model.ts";
import { entityTerm } from "./terms.ts";

/** Of the newest revision. It reads only the commits that it names. */
export async function blameEntity(model: LiveModel, text: string): Promise<Blame> {
  const { state, index } = model;
  const { revision } = state;
  const entity = state.entity(text);
  if (!entity) {
    const deleted = index.postings.of(entityTerm("DELETED", text)).at(-1);
    const detail = deleted
      ? `The entity "${text}" was deleted in revision ${deleted}. The log still has its history.`
      : `Revision ${revision} of the model has no entity "${text}".`;
    throw problemError("not-found", detail);
  }
  const { key, type, instance } = entity;
  if (!state.graph.classOf(instance)?.rooted) {
    throw problemError("bad-request", `${key} is a resource (${type}). Its changes show on the entities that use it.`);
  }
  const traced = traceFields(state, instance, index.postings.of(entityTerm("ADDED", key)).at(-1) ?? 1);
  const commits = await model.commitsAt([...new Set(traced.map((field) => field.revision))]);
  const causes = new Map(
    commits.map((commit) => {
      const change = commit.changes.find((each) => each.key === key && each.changeAction === "MODIFIED");
      return [commit.revision, { commit, edits: new Map(change?.fields.map((f) => [JSON.stringify(f.path), f])) }];
    }),
  );
  const fields = traced.flatMap((field): BlamedField[] => {
    const cause = causes.get(field.revision);
    if (!cause) return [];
    const { user, time, message } = cause.commit;
    const edit = cause.edits.get(JSON.stringify(field.path));
    return [{ ...field, user, time, message, ...(edit && "before" in edit && { before: edit.before }) }];
  });
  return { key, type, revision, fields };
}
