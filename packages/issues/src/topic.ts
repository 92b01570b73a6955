import type { IssueElement, IssueEvent, IssueFinding, Picture, View } from "#protocol";

export interface Stamp {
  readonly user: string;
  readonly time: string;
}

/** A blob of the project's stream, with the name that it came under. */
export interface KeptFile {
  readonly name: string;
  readonly hash: string;
  readonly size: number;
}

/** A picture that stands in a viewpoint's scene. */
export interface TopicBitmap {
  /** Absent if the file that `reference` names was not there. */
  readonly picture?: Picture;
  readonly id?: string;
  readonly format: "png" | "jpg";
  readonly reference?: string;
  readonly location: readonly number[];
  readonly normal: readonly number[];
  readonly up: readonly number[];
  readonly height: number;
}

export interface TopicViewpoint extends Stamp {
  readonly id: string;
  readonly view: View;
  readonly snapshot?: Picture;
  /** By model id: what it showed. Empty if another tool made it. */
  readonly revisions: Readonly<Record<string, number>>;
  readonly index?: number;
  readonly bitmaps?: readonly TopicBitmap[];
  /** What a BCF file called its two files, and the GUID in the first if that is not `id`. */
  readonly source?: { readonly viewpoint?: string; readonly snapshot?: string; readonly guid?: string };
}

export interface TopicComment extends Stamp {
  readonly id: string;
  readonly text: string;
  readonly modified?: Stamp;
  readonly mentions: readonly string[];
  readonly pictures: readonly Picture[];
  /** The id of one of the topic's viewpoints. */
  readonly viewpoint?: string;
  /** The id of another comment, which only the BCF API 2.1 has. */
  readonly replyTo?: string;
  /** Who imported the BCF file that its text is from. A file can name anyone as the author. */
  readonly importedBy?: string;
}

/** A model file that a BCF topic says it is about. */
export interface HeaderFile {
  readonly ifcProject?: string;
  readonly ifcSpatialStructureElement?: string;
  readonly isExternal?: boolean;
  readonly filename?: string;
  readonly date?: string;
  readonly reference?: string;
  /** If it came inside the BCF file. */
  readonly file?: KeptFile;
}

/** To one of the project's documents by its id, or to a `url`. */
export interface DocumentReference {
  readonly id?: string;
  readonly document?: string;
  readonly url?: string;
  readonly isExternal?: boolean;
  readonly description?: string;
}

export interface Snippet {
  readonly type: string;
  readonly reference: string;
  readonly referenceSchema: string;
  readonly isExternal?: boolean;
  readonly file?: KeptFile;
}

/** It belongs to the project, and any topic may refer to it. */
export interface IssueDocument extends KeptFile {
  readonly id: string;
  readonly description?: string;
}

/** What a change can set. Models are named by id. */
export interface TopicFields {
  readonly title: string;
  readonly description: string | null;
  readonly type: string | null;
  readonly status: string;
  readonly priority: string | null;
  readonly stage: string | null;
  readonly labels: readonly string[];
  readonly assignee: string | null;
  readonly due: string | null;
  readonly elements: readonly IssueElement[];
  readonly findings: readonly IssueFinding[];
  readonly clashes: readonly string[];
  /** The review that it is from. `branch` is a name. */
  readonly change: { readonly model: string; readonly branch: string } | null;
  /** Where its pin stands, in the project's frame. */
  readonly point: readonly number[] | null;
  /** Whether its findings and clashes had all ended when they were last looked at, and at which revisions. */
  readonly ties: { readonly ended: boolean; readonly revisions: Readonly<Record<string, number>> } | null;

  // BCF has these, and they are kept so that they go out again.
  readonly index: number | null;
  readonly serverAssignedId: string | null;
  readonly referenceLinks: readonly string[];
  readonly relatedTopics: readonly string[];
  readonly files: readonly HeaderFile[];
  readonly documentReferences: readonly DocumentReference[];
  readonly snippet: Snippet | null;
  /** Files of a BCF archive that no part of the format names, by their paths from the topic's folder. */
  readonly otherFiles: readonly KeptFile[];
}

/** A stored format, for our API, BCF files and the BCF API alike. GUIDs keep their case, and match in any. */
export interface Topic extends TopicFields {
  readonly id: string;
  readonly created: Stamp;
  /** Of its fields. A comment or a viewpoint has its own stamps. */
  readonly modified?: Stamp;
  /** Its last change according to the BCF file that first brought it. An older file changes none of its fields. */
  readonly importedAsOf?: string;
  /** By model id, when it was raised or first imported. */
  readonly revisions: Readonly<Record<string, number>>;
  readonly comments: readonly TopicComment[];
  readonly viewpoints: readonly TopicViewpoint[];
}

/** `field` is one of `TopicFields`, or `comment` or `viewpoint` with that one's id in `item`. */
export type TopicEvent = IssueEvent & { readonly item?: string };

export interface StoredIssue extends Topic {
  readonly number: number;
  /** Oldest first. `commit.model` is an id. */
  readonly history: readonly TopicEvent[];
}

const EMPTY_FIELDS: TopicFields = {
  title: "",
  description: null,
  type: null,
  status: "Open",
  priority: null,
  stage: null,
  labels: [],
  assignee: null,
  due: null,
  elements: [],
  findings: [],
  clashes: [],
  change: null,
  point: null,
  ties: null,
  index: null,
  serverAssignedId: null,
  referenceLinks: [],
  relatedTopics: [],
  files: [],
  documentReferences: [],
  snippet: null,
  otherFiles: [],
};

export const TOPIC_FIELDS = Object.keys(EMPTY_FIELDS) as readonly (keyof TopicFields)[];

/** What is left out is empty. */
export function newTopic(given: Partial<Topic> & Pick<Topic, "id" | "title" | "created">): Topic {
  const defined = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  return { ...EMPTY_FIELDS, revisions: {}, comments: [], viewpoints: [], ...(defined as typeof given) };
}

export const guidKey = (id: string): string => id.toLowerCase();

export function findByGuid<T extends { readonly id?: string }>(items: readonly T[], id: string): T | undefined {
  const key = guidKey(id);
  return items.find((item) => item.id !== undefined && guidKey(item.id) === key);
}

export function picturesOf({ comments, viewpoints }: Pick<Topic, "comments" | "viewpoints">): Picture[] {
  return [
    ...viewpoints.flatMap(({ snapshot }) => snapshot ?? []),
    ...viewpoints.flatMap(({ bitmaps = [] }) => bitmaps.flatMap(({ picture }) => picture ?? [])),
    ...comments.flatMap(({ pictures }) => pictures),
  ];
}
