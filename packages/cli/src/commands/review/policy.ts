import type { Owner, Policy } from "#protocol";
import { UsageError } from "../../failure.ts";
import type { Output } from "../../output.ts";
import { modelPath, Remote, type RemoteOptions } from "../../remote/remote.ts";
import { jsonOption } from "../../syntax/options.ts";
import { t } from "../../texts/merging.ts";

interface PolicyOptions extends RemoteOptions {
  readonly approvals?: number;
  readonly modelKeeps?: string[];
  readonly fileKeeps?: string[];
  readonly owners?: string;
}

export async function showPolicy(model: string, options: RemoteOptions, output: Output): Promise<void> {
  const policy = await new Remote(options).json<Policy>("GET", `${modelPath(model)}/policy`);
  output.result(policy, describe(policy));
}

/** What no flag names stays as it is. */
export async function setPolicy(model: string, options: PolicyOptions, output: Output): Promise<void> {
  const { approvals } = options;
  const owners = ownersOf(options);
  if (approvals === undefined && owners === undefined) {
    throw new UsageError(t("noPolicyChange"));
  }
  const remote = new Remote(options);
  const path = `${modelPath(model)}/policy`;
  const before = await remote.json<Policy>("GET", path);
  const body = JSON.stringify({
    approvals: approvals ?? before.approvals,
    owners: owners === undefined ? before.owners : owners,
  });
  const policy = await remote.json<Policy>("PUT", path, { body });
  output.result(policy, describe(policy));
}

function ownersOf({ modelKeeps, fileKeeps, owners }: PolicyOptions): Owner[] | undefined {
  if (owners !== undefined) return jsonOption("--owners", owners);
  if (!modelKeeps && !fileKeeps) return undefined;
  return [
    ...(modelKeeps ? [{ fields: modelKeeps, keep: "model" as const }] : []),
    ...(fileKeeps ? [{ fields: fileKeeps, keep: "file" as const }] : []),
  ];
}

function describe({ approvals = 0, owners = [] }: Policy): string[] {
  return [
    approvals === 0 ? t("noApprovals") : t("approvalsNeeded", { approvals }),
    ...owners.map(({ fields, where, keep }) =>
      t("keeps", { keep, fields: fields.join(", "), where: where ? t("keepsWhere", { where }) : "" }),
    ),
    ...(owners.length === 0 ? [t("noOwners")] : []),
  ];
}
