import { type Change, type Commit, connect, type Problem } from "#client";
import { Refusal } from "../failure.ts";
import { type Output, plural } from "../output.ts";
import { modelPath, Remote, type RemoteOptions } from "../remote.ts";
import { stopSignal } from "../stop-signal.ts";

const CHANGES_SHOWN = 20;
const FINDINGS_SHOWN = 5;
const VALUE_CHARACTERS = 80;

export async function watch(model: string, options: RemoteOptions, output: Output): Promise<void> {
  const remote = new Remote(options);
  // Over HTTP first, so that a wrong address, token or name is told as by every other command.
  await remote.json("GET", modelPath(model));
  const client = await connect({ server: remote.url, token: remote.token, model, application: "ifcsync watch" });
  client.on("commit", (commit) => output.result(commit, describeCommit(commit)));
  const closed = new Promise<Problem | undefined>((resolve) => {
    client.on("state", (state, reason) => {
      if (state === "closed") resolve(reason);
      else output.note(state === "online" ? "Connected again." : "The connection was lost. Trying again.");
    });
  });
  const stopped = stopSignal();
  output.note(`Watching ${model} after revision ${client.revision}. Ctrl-C stops.`);

  const reason = await Promise.race([closed, stopped, output.unread]);
  client.close();
  if (reason) throw new Refusal(reason);
}

function describeCommit({ revision, time, user, message, changes, findings }: Commit): string[] {
  const rest = changes.length - CHANGES_SHOWN;
  return [
    `Revision ${revision}  ${time}  ${user}  ${message}`.trimEnd(),
    ...changes.slice(0, CHANGES_SHOWN).flatMap(describeChange),
    ...(rest > 0 ? [`  and ${plural(rest, "more change")}`] : []),
    ...describeFindings(findings, "added"),
    ...describeFindings(findings, "fixed"),
  ];
}

function describeFindings(delta: Commit["findings"], side: "added" | "fixed"): string[] {
  const shown = delta[side].slice(0, FINDINGS_SHOWN);
  const rest = delta[side].length + (delta.omitted?.[side] ?? 0) - shown.length;
  return [
    ...shown.map(({ severity, rule, message }) => `  ${side} ${severity} ${rule}: ${message}`),
    ...(rest > 0 ? [`  and ${plural(rest, "more finding")} ${side}`] : []),
  ];
}

function describeChange({ changeAction, type, key, fields }: Change): string[] {
  const edits = (changeAction === "MODIFIED" ? fields : []).map((field) => {
    const values =
      "added" in field
        ? `${field.added.length} added, ${field.removed.length} removed`
        : `${brief(field.before)} -> ${brief(field.after)}`;
    return `    ${field.path.join(".")}: ${values}`;
  });
  return [`  ${changeAction} ${type} ${key}`, ...edits];
}

function brief(value: unknown): string {
  const text = JSON.stringify(value);
  return text.length > VALUE_CHARACTERS ? `${text.slice(0, VALUE_CHARACTERS)}…` : text;
}
