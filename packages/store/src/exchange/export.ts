import {
  concatInSteps,
  inSlices,
  placeImages,
  readStepInSteps,
  withOrigin,
  writeIfcXml,
  type ZipEntry,
} from "#formats";
import { say } from "#messages/exchange";
import { listAttachments, markSince } from "#model";
import { problemError } from "#protocol";
import { checkCommit, checkModelInSteps } from "#validation";
import { originOf } from "../branches/export-origin.ts";
import { exportAt, stateAt } from "../history/past.ts";
import type { LiveModel } from "../models/live-model.ts";
import type { ModelHost } from "../models/model-host.ts";
import { readContent } from "./attachments.ts";

export interface ExportRequest {
  readonly revision: number;
  /** The baseline that each entity's ChangeAction is set against. */
  readonly since?: number;
  /** With `since`: keeps what was deleted. */
  readonly deleted?: boolean;
}

/** A revision's STEP file, whose header says where it came from. */
export async function exportRevision(model: LiveModel, request: ExportRequest): Promise<Uint8Array[]> {
  const { revision, since, deleted = false } = request;
  if (deleted && since === undefined) throw problemError("bad-request", say("deletedNeedsSince"));
  const pieces = await (since === undefined ? exportAt(model, revision) : marked(model, since, revision, deleted));
  return withOrigin(model.state.file, pieces, { ...originOf(model, revision), ...(deleted && { deleted }) });
}

/** The ifcXML form of an export. Other requests are served while it is indexed. */
export async function asIfcXml(step: readonly Uint8Array[], encoding: string): Promise<Iterable<Uint8Array>> {
  const whole = await inSlices(concatInSteps(step));
  return writeIfcXml(await inSlices(readStepInSteps(whole, { encoding })));
}

/** The attachments that a revision's textures name, each at the path that it is named by. */
export async function imagesOf(store: ModelHost, model: LiveModel, revision: number): Promise<ZipEntry[]> {
  const state = await stateAt(model, revision);
  const { graph } = state;
  const texture = graph.schema.findClass("IfcImageTexture");
  const address = texture?.attribute("URLReference") ?? texture?.attribute("UrlReference");
  if (!texture || !address) return [];
  const addresses = Array.from(graph.idsOf(texture), (id) => graph.attribute(id, address.index))
    .filter((value) => typeof value === "string")
    .sort();
  return Array.from(placeImages(addresses, listAttachments(state)), ([path, { hash }]) => ({
    path,
    read: async () => [await readContent(store, model, hash)],
  }));
}

async function marked(model: LiveModel, since: number, revision: number, deleted: boolean): Promise<Uint8Array[]> {
  if (since > revision) {
    throw problemError("bad-request", say("sinceTooLate", { since, revision }));
  }
  const state = await stateAt(model, revision);
  const baseline = await stateAt(model, since);
  const [{ commit }] = await model.read(revision - 1, 1);
  const file = await inSlices(markSince(baseline, state, { time: new Date(commit.time), deleted }));
  if (!deleted) return file.pieces;
  const errors = checkCommit(await inSlices(file.transition())).added.filter(
    ({ severity, kind }) => severity === "error" && (kind === "schema" || kind === "rule"),
  );
  // A deleted entity brings back the errors that it had.
  const key = ({ rule, instance }: { rule: string; instance: number | null }): string => `${rule} ${instance}`;
  const known = new Set(errors.length > 0 ? (await inSlices(checkModelInSteps(baseline.graph))).map(key) : []);
  const findings = errors.filter((error) => !known.has(key(error)));
  if (findings.length === 0) return file.pieces;
  const detail = say("deletedDoesNotFit", { Cause: findings[0].message });
  throw problemError("invalid", detail, { findings });
}
