import { posix } from "node:path";
import { say } from "#messages/exchange-files";
import { type Finding, ProblemError, problemError } from "#protocol";
import { toEightBit } from "../charset.ts";
import { type ArchiveEntry, isZip, openArchive, unpacksPast } from "../zip/archive.ts";
import { unpackModel } from "../zip/unpack.ts";
import { CHECKSUM_FILE, checkChecksums, missingFile } from "./checksums.ts";
import { checkHeader, packageFinding } from "./findings.ts";
import { type BimHeader, type FileType, HEADER_FILE } from "./header.ts";
import { MANIFEST_FILE, type Manifest, type PackageOrigin, readManifest } from "./manifest.ts";
import { checkMilestone, type PackagedMilestone } from "./milestone.ts";
import { readHeader } from "./read-header.ts";

const HEADER_NAME = /(^|\/)BIMHeader(\.(xml|stp|step|p21|spf|ifc|exp|txt))*$/i;
const MAX_HEADER_BYTES = 1 << 20;
const MAX_LIST_BYTES = 32 << 20;
const MAX_MODELS = 1000;
const SNIFFED_BYTES = 8192;

export interface PackagedModel {
  readonly name: string;
  readonly path: string;
  /** As it is in the package. `bytes` is STEP either way. */
  readonly fileType: FileType;
  readonly bytes: Uint8Array;
  readonly encoding?: string;
  readonly origin?: PackageOrigin;
  readonly attachments: { readonly name: string; readonly bytes: Uint8Array }[];
}

export interface ExchangePackage {
  readonly header: BimHeader;
  readonly project?: string;
  readonly milestone?: PackagedMilestone;
  /** At least one. */
  readonly models: readonly PackagedModel[];
  /** About the package, not about what its models hold. */
  readonly findings: Finding[];
  /** The package has checksums, and they cover every file and agree. */
  readonly verified: boolean;
  /** The paths of the models and attachments that differ from their checksums. */
  readonly changed: readonly string[];
}

type Files = ReadonlyMap<string, Buffer>;

/** Undefined for any file but a zip with a BIMHeader or a manifest. `maxBytes` is for all that it holds together. */
export async function readPackage(
  bytes: Uint8Array,
  limits: { maxBytes: number },
): Promise<ExchangePackage | undefined> {
  if (!isZip(bytes)) return undefined;
  const entries = await openArchive(bytes, limits);
  const root = rootOf(entries);
  if (root === undefined) return undefined;
  const files = new Map<string, Buffer>();
  for (const { name, read } of entries) files.set(posix.relative(`/${root}`, `/${name}`), await read());

  const headerPaths = [...files.keys()].filter((path) => !path.includes("/") && HEADER_NAME.test(path));
  const own = new Set([...headerPaths, MANIFEST_FILE, CHECKSUM_FILE]);
  const content = new Map([...files].filter(([path]) => !own.has(path)));
  const headers = headerPaths.map((path) => readPart(files, path, MAX_HEADER_BYTES, readHeader));
  const manifest = readPart(files, MANIFEST_FILE, MAX_LIST_BYTES, readManifest);
  const sums = readPart(files, CHECKSUM_FILE, MAX_LIST_BYTES, (list) => checkChecksums(list, files));

  const models = await readModels(content, manifest, limits.maxBytes);
  const modelPaths = new Set(models.map(({ path }) => path));
  const references = new Map([...content].filter(([path]) => !modelPaths.has(path)));
  shareOut(references, models, manifest);

  const findings = headers.flatMap((header) => (header ? checkHeader(header, models, [...references.keys()]) : []));
  if (headers.length === 0)
    findings.push(packageFinding("BIMHeader.Missing", say("noHeader", { headerFile: HEADER_FILE })));
  const listed = manifest?.models.flatMap((model) => [model, ...model.attachments].map(({ path }) => path)) ?? [];
  const unchecked = listed.filter((path) => !files.has(path)).map(missingFile);
  if (manifest) unchecked.push(missingFile(CHECKSUM_FILE));
  const milestone = manifest?.milestone;
  return {
    header: headers[0]?.header ?? {},
    project: manifest?.project,
    milestone,
    models,
    findings: findings.concat(sums?.findings ?? unchecked, milestone ? checkMilestone(milestone, models) : []),
    verified: sums?.findings.length === 0,
    changed: sums?.changed.filter((path) => content.has(path)) ?? [],
  };
}

/** The same failure, with the place in the package. */
export function inPackage(path: string, error: unknown): unknown {
  if (!(error instanceof ProblemError)) return error;
  return new ProblemError({ ...error.problem, detail: say("inPackage", { path, Detail: error.problem.detail }) });
}

/** People zip the folder as often as its content. */
function rootOf(entries: readonly ArchiveEntry[]): string | undefined {
  const marks = entries.filter(({ name }) => HEADER_NAME.test(name) || posix.basename(name) === MANIFEST_FILE);
  return marks.map(({ name }) => name.slice(0, name.lastIndexOf("/") + 1)).sort((a, b) => a.length - b.length)[0];
}

function readPart<Part>(files: Files, path: string, limit: number, read: (bytes: Buffer) => Part): Part | undefined {
  const bytes = files.get(path);
  try {
    if (bytes && bytes.length > limit) throw problemError("too-large", say("pastLimit", { limit }));
    return bytes && read(bytes);
  } catch (error) {
    throw inPackage(path, error);
  }
}

async function readModels(content: Files, manifest: Manifest | undefined, maxBytes: number): Promise<PackagedModel[]> {
  const attached = new Set(manifest?.models.flatMap(({ attachments }) => attachments.map(({ path }) => path)));
  const listed = new Map(manifest?.models.map((model) => [model.path, model]));
  const found = [...content].filter(
    ([path, bytes]) => listed.has(path) || (!attached.has(path) && isModel(path, bytes)),
  );
  if (found.length === 0) throw problemError("unreadable-file", say("noModel"));
  if (found.length > MAX_MODELS) {
    throw problemError("too-large", say("manyModels", { n: found.length, max: MAX_MODELS }));
  }
  const stems = found.map(([path]) => posix.parse(path.replace(/\.gz$/i, "")).name.trim());
  const models: PackagedModel[] = [];
  let left = maxBytes;
  for (const [index, [path, packed]] of found.entries()) {
    const { bytes, fileType, attachments } = await unpackModel(packed, { maxBytes }).catch((error) =>
      Promise.reject(inPackage(path, error)),
    );
    left -= attachments.reduce((size, file) => size + file.bytes.length, bytes.length);
    if (left < 0) throw unpacksPast(maxBytes);
    const isRepeated = stems.indexOf(stems[index]) !== stems.lastIndexOf(stems[index]);
    const { name = isRepeated ? path : stems[index], encoding, origin } = listed.get(path) ?? {};
    models.push({
      name,
      path,
      fileType,
      bytes,
      encoding: fileType === "XML" ? undefined : encoding,
      origin,
      attachments: attachments.map(({ name, bytes }) => ({ name, bytes })),
    });
  }
  return models;
}

const beginning = (bytes: Buffer): string => toEightBit(bytes.subarray(0, SNIFFED_BYTES)).bytes.toString("latin1");

/** A STEP or XML file may as well be a reference, such as a maker's part or an IDS. */
function isModel(path: string, bytes: Buffer): boolean {
  if (/\.ifc(zip|(xml)?(\.gz)?)$/i.test(path)) return true;
  const isIfc = /FILE_SCHEMA\s*\(\s*\(\s*'IFC|<(\w+:)?(ifcXML|iso_10303_28)[\s>]/i;
  return /\.(xml|stp|step|p21|spf|ifc\.txt)$/i.test(path) && isIfc.test(beginning(bytes));
}

/** What the manifest does not place goes to the model in the nearest folder above it, or else to the first. */
function shareOut(references: Files, models: readonly PackagedModel[], manifest: Manifest | undefined): void {
  const placed = new Map(
    manifest?.models.flatMap((model) => model.attachments.map(({ path, name }) => [path, { name, model: model.path }])),
  );
  const folderOf = ({ path }: PackagedModel): string => path.slice(0, path.lastIndexOf("/") + 1);
  const deepestFirst = [...models].sort((a, b) => folderOf(b).length - folderOf(a).length);
  const taken = new Set([...placed.values()].map(({ name, model }) => `${model}\n${name.toLowerCase()}`));
  for (const { path, attachments } of models)
    for (const { name } of attachments) taken.add(`${path}\n${name.toLowerCase()}`);
  for (const [path, bytes] of references) {
    const place = placed.get(path);
    const listedWith = place && models.find((model) => model.path === place.model);
    const owner = listedWith ?? deepestFirst.find((model) => path.startsWith(folderOf(model))) ?? models[0];
    const { name: stem, ext } = posix.parse(posix.basename(path).trim());
    let name = listedWith && place ? place.name : stem + ext;
    for (let copy = 2; !listedWith && taken.has(`${owner.path}\n${name.toLowerCase()}`); copy++)
      name = `${stem} (${copy})${ext}`;
    taken.add(`${owner.path}\n${name.toLowerCase()}`);
    owner.attachments.push({ name, bytes });
  }
}
