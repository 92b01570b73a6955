import { z } from "zod";
import { say } from "#messages/exchange-files";
import { problemError } from "#protocol";
import { packagedMilestone } from "./milestone.ts";

/** Beside the header, whose schema leaves no room for more. */
export const MANIFEST_FILE = "ifcsync-package.json";
export const MANIFEST_VERSION = 1;

const origin = z.object({ model: z.string(), revision: z.int().min(1), hash: z.string().regex(/^[0-9a-f]{64}$/) });
/** The model's id on the server that exported it, the revision, and that revision's hash. */
export type PackageOrigin = z.infer<typeof origin>;

const attachment = z.object({ path: z.string(), name: z.string() });
const model = z.object({
  name: z.string(),
  path: z.string(),
  encoding: z.string().optional(),
  origin: origin.optional(),
  attachments: z.array(attachment),
});
const manifest = z.object({
  version: z.literal(MANIFEST_VERSION, say("manifestVersion", { manifestVersion: MANIFEST_VERSION })),
  project: z.string().optional(),
  models: z.array(model),
  milestone: packagedMilestone.optional(),
});
export type Manifest = z.infer<typeof manifest>;

export function readManifest(bytes: Uint8Array): Manifest {
  let json: unknown;
  try {
    json = JSON.parse(new TextDecoder().decode(bytes));
  } catch (error) {
    throw problemError("unreadable-file", say("notJson", { error: String(error) }));
  }
  const { data, error } = manifest.safeParse(json);
  if (error) throw problemError("unreadable-file", `${error.issues[0].path.join(".")}: ${error.issues[0].message}.`);
  const paths = data.models.flatMap((each) => [each, ...each.attachments].map(({ path }) => path));
  if (new Set(paths).size < paths.length) throw problemError("unreadable-file", say("pathTwice"));
  return data;
}
