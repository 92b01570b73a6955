import { openArchive } from "#formats";

/** The text of each file in a BCF archive, and its topics. */
export async function readBcf(bytes: Uint8Array) {
  const files = new Map<string, string>();
  for (const entry of await openArchive(bytes, { maxBytes: 1e9 })) files.set(entry.name, String(await entry.read()));
  const topics = [...files]
    .filter(([name]) => name.endsWith("/markup.bcf"))
    .map(([name, markup]) => {
      const [guid] = name.split("/");
      const viewpoint = files.get(`${guid}/${/<Viewpoint>(.*?)</.exec(markup)?.[1]}`) ?? "";
      const selected = Array.from(viewpoint.matchAll(/IfcGuid="(.*?)"/g), ([, globalId]) => globalId);
      return { guid, title: /<Title>(.*?)</.exec(markup)?.[1], markup, selected };
    });
  return { files, topics };
}
