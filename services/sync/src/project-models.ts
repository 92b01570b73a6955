// Which of a project's models a request means.
import { say } from "#messages/projects";
import { didYouMean, type ProblemError, problemError } from "#protocol";
import { type Catalog, isSameProject, type ModelEntry, nameKey } from "#store";

/** A name that the project lacks is `not-found`. With its `place` in the request, it is a `bad-request`. */
export function modelIdIn(catalog: Catalog, project: string, name: string, place?: string): string {
  const model = catalog.findModel(name);
  if (model && isSameProject(model.project, project)) return model.id;
  throw notAmong(catalog.modelsOf(project), name, place);
}

/** For a list that may be a milestone's, and not the catalog's. */
export function modelAmong(models: readonly ModelEntry[], name: string): ModelEntry {
  const model = models.find((each) => nameKey(each.name) === nameKey(name));
  if (model) return model;
  throw notAmong(models, name);
}

function notAmong(models: readonly ModelEntry[], name: string, place?: string): ProblemError {
  const names = models.map((model) => model.name);
  const values = { name: JSON.stringify(name), Hint: didYouMean(name, names) };
  return place === undefined
    ? problemError("not-found", say("noModel", values))
    : problemError("bad-request", say("noModelAt", { place, ...values }));
}
