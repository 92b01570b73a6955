import { buffer } from "node:stream/consumers";
import { isDeepStrictEqual } from "node:util";
import { type ExchangePackage, readPackage } from "#formats";
import { MAX_FILE_BYTES } from "#protocol";
import { EXIT_REFUSED, UsageError } from "../../failure.ts";
import { readModelFile } from "../../files/model-file.ts";
import type { Output } from "../../output.ts";
import { projectPath, Remote, type RemoteOptions } from "../../remote/remote.ts";
import { describePackage, summarizePackage } from "../../reports/packages.ts";
import { t } from "../../texts/administration.ts";
import { translated } from "../../texts/language.ts";

/** Resolves with the exit code. */
export async function verifyPackage(
  file: string,
  options: RemoteOptions & { readonly project?: string },
  output: Output,
): Promise<number> {
  const received = await readModelFile(file, MAX_FILE_BYTES);
  if (!("models" in received)) throw new UsageError(t("notPackage", { file }));
  const faults = received.findings.map(({ message }) => translated(message));
  if (!received.verified && faults.length === 0) faults.push(t("noChecksums"));
  const { project } = options;
  if (project !== undefined) faults.push(...(await differencesFromServer(received, project, options, output)));
  const ok = faults.length === 0;
  const intact = project === undefined ? t("packageIntact") : t("packageAgrees");
  output.result({ ok, faults, package: summarizePackage(received) }, [
    ...describePackage(received),
    ...(ok ? [intact] : faults.map((fault) => t("faulty", { fault }))),
  ]);
  return ok ? 0 : EXIT_REFUSED;
}

/** Whoever alters a package can compute its hashes anew. Only the server's own copy shows that. */
async function differencesFromServer(
  { milestone, models }: ExchangePackage,
  project: string,
  options: RemoteOptions,
  output: Output,
): Promise<string[]> {
  if (!milestone) return [t("noMilestone")];
  const query = { at: milestone.name, fileType: models[0].fileType };
  const bytes = await buffer(await new Remote(options).open("GET", `${projectPath(project)}/export`, { query }));
  const original = await readPackage(bytes, { maxBytes: MAX_FILE_BYTES });
  if (original?.milestone?.hash !== milestone.hash) {
    return [t("milestoneDiffers", { name: JSON.stringify(milestone.name) })];
  }
  const { approvals } = original.milestone;
  const later = approvals.length - milestone.approvals.length;
  if (later > 0) output.note(t("laterDecisions", { later }));
  const originals = new Map(original.models.map((model) => [model.path, model]));
  return [
    ...models
      .filter((model) => !isDeepStrictEqual(model, originals.get(model.path)))
      .map(({ path }) => t("fileDiffers", { path })),
    ...milestone.approvals.flatMap(({ hash, user }, index) =>
      hash === approvals[index]?.hash ? [] : t("approvalDiffers", { index: index + 1, user: JSON.stringify(user) }),
    ),
  ];
}
