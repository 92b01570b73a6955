import { say } from "#messages/models";
import { traceFields } from "#model";
import { type Blame, type BlamedField, problemError } from "#protocol";
import type { LiveModel } from "../models/live-model.ts";
import type { ModelHost } from "../models/model-host.ts";
import { birthOf, EditTracer } from "./edit-tracer.ts";
import { withInheritedMarks } from "./inherited-marks.ts";
import { entityTerm } from "./terms.ts";

/**
 * Of the newest revision. It reads only the commits that it names, and behind a merge those on the entity, for which
 * `host` loads the branch. Without one, a merged edit is put down to the merge.
 */
export async function blameEntity(model: LiveModel, text: string, host?: ModelHost): Promise<Blame> {
  const { index } = model;
  const state = await withInheritedMarks(model, text);
  const { revision } = state;
  const entity = state.entity(text);
  if (!entity) {
    const deleted = index.postings.of(entityTerm("DELETED", state.fields.keysOf(text).at(-1) ?? text)).at(-1);
    const detail = deleted ? say("entityDeletedIn", { text, deleted }) : say("noEntityQuoted", { revision, key: text });
    throw problemError("not-found", detail);
  }
  const { key, type, instance } = entity;
  if (!state.graph.classOf(instance)?.rooted) {
    throw problemError("bad-request", say("resourceHistory", { key, type }));
  }
  const keys = state.fields.keysOf(key);
  const traced = traceFields(state, instance, birthOf(model, keys, revision));
  const tracer = new EditTracer(host);
  await tracer.preload(
    model,
    traced.map((field) => field.revision),
  );
  const fields: BlamedField[] = [];
  for (const field of traced) {
    const { commit, branch } = await tracer.editOf(model, field.revision, keys, field.path);
    const { user, time, message } = commit;
    const change = await tracer.changeAt(model, field.revision, keys);
    const path = JSON.stringify(field.path);
    const edit =
      change?.changeAction === "MODIFIED" && change.fields.findLast((each) => JSON.stringify(each.path) === path);
    fields.push({
      ...field,
      user,
      time,
      message,
      ...(branch !== undefined && { branch: { name: branch, revision: commit.revision } }),
      ...(edit && "before" in edit && { before: edit.before }),
    });
  }
  return { key, type, revision, fields };
}
