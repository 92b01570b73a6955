import { posix } from "node:path";
import type { IssueDocument } from "#issues";
import { say } from "#messages/exchange-files";
import type { ArchiveEntry } from "../zip/archive.ts";
import { guidOf } from "./guids.ts";
import type { OpenedArchive } from "./opened-archive.ts";

/** The documents of an archive. BCF 3.0 lists them with GUIDs, and 2.1 only has paths to them. */
export class ReadDocuments {
  private readonly byId = new Map<string, IssueDocument>();
  private readonly knownByHash: Map<string, IssueDocument>;

  constructor(
    private readonly archive: OpenedArchive,
    known: readonly IssueDocument[],
  ) {
    this.knownByHash = new Map(known.map((document) => [document.hash, document]));
  }

  async readList(): Promise<void> {
    const { archive } = this;
    const entry = archive.find(".", "documents.xml");
    if (!entry) return;
    const root = await archive.xml(entry, "DocumentInfo");
    for (const element of root.items("Documents", "Document")) {
      const id = element.guid() ?? element.refuse("<Document> needs a Guid");
      const [name, description] = [element.text("Filename") ?? id, element.text("Description", 65_536)];
      const file = archive.find("Documents", id) ?? archive.find("Documents", name);
      if (file) this.byId.set(id, { id, ...(await archive.take(file, name)), description });
      else archive.note(say("listedDocumentMissing", { name }));
    }
    archive.noteUnread(root);
  }

  /** Returns its id, which is that of the project's document if it has one of the same content. */
  async add(entry: ArchiveEntry): Promise<string> {
    const file = await this.archive.take(entry, posix.basename(entry.name));
    const document = this.knownByHash.get(file.hash) ?? { id: guidOf(file.hash), ...file };
    this.byId.set(document.id, document);
    return document.id;
  }

  has(id: string): boolean {
    return this.byId.has(id);
  }

  list(): IssueDocument[] {
    return [...this.byId.values()];
  }
}
