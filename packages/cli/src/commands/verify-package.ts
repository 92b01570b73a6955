import { buffer } from "node:stream/consumers";
import { isDeepStrictEqual } from "node:util";
import { type ExchangePackage, readPackage } from "#formats";
import { MAX_FILE_BYTES } from "#protocol";
import { EXIT_REFUSED, UsageError } from "../failure.ts";
import { readModelFile } from "../model-file.ts";
import { type Output, plural } from "../output.ts";
import { describePackage, summarizePackage } from "../package-report.ts";
import { projectPath, Remote, type RemoteOptions } from "../remote.ts";

/** Resolves with the exit code. */
export async function verifyPackage(
  file: string,
  options: RemoteOptions & { readonly project?: string },
  output: Output,
): Promise<number> {
  const received = await readModelFile(file, MAX_FILE_BYTES);
  if (!("models" in received)) throw new UsageError(`${file} is not an exchange package.`);
  const faults = received.findings.map(({ message }) => message);
  if (!received.verified && faults.length === 0) faults.push("The package has no checksums.");
  const { project } = options;
  if (project !== undefined) faults.push(...(await differencesFromServer(received, project, options, output)));
  const ok = faults.length === 0;
  const intact =
    project === undefined ? "The package is intact." : "The package is intact, and agrees with the server.";
  output.result({ ok, faults, package: summarizePackage(received) }, [
    ...describePackage(received),
    ...(ok ? [intact] : faults.map((fault) => `FAILED. ${fault}`)),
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
  if (!milestone) return ["The package carries no milestone to compare with the server's."];
  const query = { at: milestone.name, fileType: models[0].fileType };
  const bytes = await buffer(await new Remote(options).open("GET", `${projectPath(project)}/export`, { query }));
  const original = await readPackage(bytes, { maxBytes: MAX_FILE_BYTES });
  if (original?.milestone?.hash !== milestone.hash) {
    return [`The server has another record of the milestone ${JSON.stringify(milestone.name)}.`];
  }
  const { approvals } = original.milestone;
  const later = approvals.length - milestone.approvals.length;
  if (later > 0) output.note(`The server has ${plural(later, "later decision")} that the package lacks.`);
  const originals = new Map(original.models.map((model) => [model.path, model]));
  return [
    ...models
      .filter((model) => !isDeepStrictEqual(model, originals.get(model.path)))
      .map(({ path }) => `${path}, or one of its attachments, differs from the server's.`),
    ...milestone.approvals.flatMap(({ hash, user }, index) =>
      hash === approvals[index]?.hash ? [] : `Approval ${index + 1}, by ${JSON.stringify(user)}, is not the server's.`,
    ),
  ];
}
