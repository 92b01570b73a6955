import type { Commit, Lock, LockFilter, LockTerms, Op } from "#protocol";
import type { Output } from "../../output.ts";
import { modelPath, Remote, type RemoteOptions } from "../../remote/remote.ts";
import { table } from "../../reports/text-table.ts";
import { headings } from "../../texts/headings.ts";
import { t } from "../../texts/history.ts";
import { term } from "../../texts/terms.ts";

export function lock(
  model: string,
  keys: string[],
  options: RemoteOptions & { expires?: LockTerms; reason?: string },
  output: Output,
): Promise<void> {
  const ops = [...new Set(keys)].map((id): Op => ({ op: "lock", id, ...options.expires, reason: options.reason }));
  return send(model, ops, t("locked"), options, output);
}

export function unlock(model: string, keys: string[], options: RemoteOptions, output: Output): Promise<void> {
  const ops = [...new Set(keys)].map((id): Op => ({ op: "unlock", id }));
  return send(model, ops, t("unlocked"), options, output);
}

export async function showLocks(model: string, options: RemoteOptions & LockFilter, output: Output): Promise<void> {
  const { holder, entity } = options;
  const locks = await new Remote(options, output).list<Lock>("locks", { holder, entity }, modelPath(model));
  const rows = locks.map(({ key, type, name, holder, since, expires, reason }) => [
    key,
    type,
    name ?? "",
    holder,
    since,
    expires ?? term("never"),
    reason ?? "",
  ]);
  const heading = headings("KEY", "CLASS", "NAME", "HOLDER", "SINCE", "EXPIRES", "REASON");
  output.result({ locks }, locks.length > 0 ? table([heading, ...rows]) : [t("noLocks")]);
}

async function send(model: string, ops: Op[], done: string, options: RemoteOptions, output: Output): Promise<void> {
  const body = JSON.stringify({ ops });
  const commit = await new Remote(options).json<Commit>("POST", `${modelPath(model)}/commits`, { body });
  output.result(
    commit,
    commit.changes.map(({ type, key }) => t("lockChanged", { done, type, key, revision: commit.revision })),
  );
}
