import { pictureTypeOf, type Stamp, type TopicBitmap, type TopicViewpoint } from "#issues";
import { say } from "#messages/exchange-files";
import type { Picture } from "#protocol";
import { inSlices } from "../steps.ts";
import type { BcfElement } from "./element.ts";
import { guidOf, plainGuid } from "./guids.ts";
import type { OpenedArchive } from "./opened-archive.ts";
import { readBitmaps, readView } from "./read-view.ts";

export interface TopicFolder {
  readonly archive: OpenedArchive;
  readonly folder: string;
  /** The topic's. */
  readonly id: string;
  readonly created: Stamp;
}

export async function readViewpoint(topic: TopicFolder, element: BcfElement): Promise<TopicViewpoint> {
  const { archive, folder } = topic;
  const source = { viewpoint: element.text("Viewpoint"), snapshot: element.text("Snapshot") };
  const id = element.guid() ?? guidOf(JSON.stringify([topic.id, source]));
  const snapshot = await readPicture(topic, source.snapshot);
  const viewpoint = { id, ...topic.created, view: {}, snapshot, revisions: {}, index: element.index(), source };
  const entry = archive.find(folder, source.viewpoint);
  if (!entry) {
    if (source.viewpoint) archive.note(say("viewpointMissing", { folder, viewpoint: source.viewpoint }));
    return viewpoint;
  }
  const root = await archive.xml(entry, "VisualizationInfo");
  const guid = plainGuid(root.attribute("Guid") ?? "");
  const view = await inSlices(readView(root));
  const bitmaps: TopicBitmap[] = [];
  for (const { type, ...bitmap } of readBitmaps(root)) {
    bitmaps.push({ ...bitmap, format: type, picture: await readPicture(topic, bitmap.reference) });
  }
  archive.noteUnread(root);
  return {
    ...viewpoint,
    view,
    bitmaps: bitmaps.length > 0 ? bitmaps : undefined,
    source: { ...source, guid: guid === id ? undefined : guid },
  };
}

async function readPicture({ archive, folder }: TopicFolder, name: string | undefined): Promise<Picture | undefined> {
  if (name === undefined) return undefined;
  const entry = archive.find(folder, name);
  const file = entry && (await archive.keep(entry, name));
  const type = file && pictureTypeOf(archive.blobs.get(file.hash) ?? new Uint8Array());
  if (entry && type) return { hash: (await archive.take(entry, name)).hash, type };
  const cause = entry ? say("pictureType") : say("notInFile");
  archive.note(say("picture", { folder, name, Cause: cause }));
  return undefined;
}
