import type { NewWebhook, Webhook, WebhookAttempt, WebhookReceipt } from "#protocol";
import { EXIT_REFUSED, UsageError } from "../../failure.ts";
import type { Output } from "../../output.ts";
import { modelPath, projectPath, Remote, type RemoteOptions } from "../../remote/remote.ts";
import { table } from "../../reports/text-table.ts";
import { t } from "../../texts/administration.ts";
import { factRows, headings } from "../../texts/headings.ts";
import { term } from "../../texts/terms.ts";

interface Options extends RemoteOptions {
  readonly project?: string;
  readonly model?: string;
  readonly url?: string;
  readonly description?: string;
  readonly after?: string;
  readonly event?: string[];
  readonly type?: string[];
  readonly changeAction?: string[];
  readonly globalId?: string[];
  readonly container?: string[];
  readonly path?: string[];
  readonly where?: string;
  readonly clearFilter?: boolean;
  readonly overlap?: number;
  readonly wait?: number;
}

/** Stdout holds the secret alone, for `SECRET=$(ifcsync webhook create …)`. */
export async function create(model: string | undefined, options: Options, output: Output): Promise<void> {
  const { url, description, after } = options;
  const body = { url, description, after, filter: filterOf(options) };
  const made = await call<NewWebhook>(options, "POST", `${parentOf(model, options)}/webhooks`, body);
  if (made.warning) output.note(made.warning);
  output.note(t("webhookMade", { id: made.id }));
  output.result(made, [made.secret]);
}

export async function list(model: string | undefined, options: Options, output: Output): Promise<void> {
  const webhooks = await new Remote(options).list<Webhook>("webhooks", {}, parentOf(model, options));
  const rows = webhooks.map((each) => [each.id, subjectOf(each), term(each.state), deliveredOf(each), each.url]);
  const lines = rows.length
    ? table([headings("ID", "MODEL", "STATE", "DELIVERED", "URL"), ...rows])
    : [t("noWebhooks")];
  output.result({ webhooks }, lines);
}

export async function show(id: string, options: Options, output: Output): Promise<void> {
  print(await call(options, "GET", pathOf(id, options)), output);
}

export async function change(id: string, options: Options, output: Output): Promise<void> {
  const { url, description, clearFilter } = options;
  const given = filterOf(options);
  const filters = clearFilter || Object.keys(given).length > 0;
  if (!filters && url === undefined && description === undefined) {
    throw new UsageError(t("noWebhookChange"));
  }
  const kept = filters && !clearFilter ? (await call<Webhook>(options, "GET", pathOf(id, options))).filter : {};
  const filter = filters ? { ...kept, ...given } : undefined;
  print(await call(options, "PATCH", pathOf(id, options), { url, description, filter }), output);
}

export async function setPaused(id: string, paused: boolean, options: Options, output: Output): Promise<void> {
  const webhook = await call<Webhook>(options, "PATCH", pathOf(id, options), { paused });
  output.result(webhook, [t("webhookSwitched", { done: paused ? t("paused") : t("resumed"), id })]);
}

export async function remove(id: string, options: Options, output: Output): Promise<void> {
  await new Remote(options).delete(pathOf(id, options));
  output.result({ id, deleted: true }, [t("webhookDeleted", { id })]);
}

export async function rotate(id: string, options: Options, output: Output): Promise<void> {
  const made = await call<NewWebhook>(options, "POST", `${pathOf(id, options)}/rotate`, {
    overlapSeconds: options.overlap,
  });
  const earlier = made.overlapUntil ? t("signsUntil", { overlapUntil: made.overlapUntil }) : t("signsNoMore");
  output.note(t("newSecret", { earlier }));
  output.result(made, [made.secret]);
}

export async function test(id: string, options: Options, output: Output): Promise<number> {
  return report(await call(options, "POST", `${pathOf(id, options)}/test`, { waitSeconds: options.wait }), output);
}

export async function redeliver(id: string, revision: number, options: Options, output: Output): Promise<number> {
  const body = { revision, model: options.model, waitSeconds: options.wait };
  return report(await call(options, "POST", `${pathOf(id, options)}/redeliver`, body), output);
}

export async function attempts(id: string, options: Options, output: Output): Promise<void> {
  const answer = await call<{ attempts: WebhookAttempt[] }>(options, "GET", `${pathOf(id, options)}/attempts`);
  const rows = answer.attempts.map((each) => [
    each.time,
    each.type,
    [each.model, each.revision ?? "-"].filter(Boolean).join(" "),
    each.cause === "log" ? `${each.attempt}` : each.cause,
    outcomeOf(each),
  ]);
  const lines = rows.length
    ? table([headings("TIME", "EVENT", "REVISION", "TRY", "OUTCOME"), ...rows])
    : [t("noAttempts")];
  output.result(answer, lines);
}

function report(receipt: WebhookReceipt, output: Output): number {
  const { attempt } = receipt;
  output.result(receipt, [attempt ? outcomeOf(attempt) : t("notTriedYet")]);
  return attempt?.ok === false ? EXIT_REFUSED : 0;
}

function outcomeOf({ ok, status, error, durationMs }: WebhookAttempt): string {
  return t("attempt", {
    outcome: ok ? t("delivered") : t("failed"),
    durationMs: Math.round(durationMs),
    error: error ?? status,
  });
}

function print(webhook: Webhook, output: Output): void {
  const { lastAttempt, warning } = webhook;
  if (warning) output.note(warning);
  const rows = factRows({
    Webhook: webhook.id,
    Model: subjectOf(webhook),
    URL: webhook.url,
    Description: webhook.description,
    Filter: JSON.stringify(webhook.filter),
    State: webhook.halted ? t("halted", { state: term(webhook.state), halted: webhook.halted }) : term(webhook.state),
    "Delivered up to": deliveredOf(webhook),
    "Last attempt": lastAttempt && `${lastAttempt.time} ${outcomeOf(lastAttempt)}`,
    "Next attempt": webhook.nextAttempt,
    "Earlier secret until": webhook.overlapUntil,
  });
  output.result(webhook, table(rows));
}

function filterOf({ event, type, changeAction, globalId, container, path, where }: Options): Record<string, unknown> {
  const changeActions = changeAction?.map((action) => action.toUpperCase());
  const all = { events: event, types: type, changeActions, globalIds: globalId, containers: container, paths: path };
  return Object.fromEntries(Object.entries({ ...all, where }).filter(([, values]) => values !== undefined));
}

function call<Answer>(options: Options, method: string, path: string, body?: object): Promise<Answer> {
  return new Remote(options).json(method, path, { body: JSON.stringify(body) });
}

function parentOf(model: string | undefined, { project }: Options): string {
  if (project === undefined) return model === undefined ? "/v1" : modelPath(model);
  if (model !== undefined) throw new UsageError(t("modelAndProject"));
  return projectPath(project);
}

const subjectOf = ({ model, project }: Webhook): string =>
  model ?? (project ? t("ofProject", { project }) : "(imports)");

function deliveredOf({ delivered, revisions }: Webhook): string {
  return revisions
    ? Object.entries(revisions)
        .map((pair) => pair.join(" "))
        .join(", ")
    : `${delivered}`;
}

/** What is given is not repeated or sent, since it may be the secret. */
function pathOf(id: string, options: Options): string {
  if (!/^[0-9a-f]{32}$/.test(id)) throw new UsageError(t("badWebhookId"));
  return `${parentOf(undefined, options)}/webhooks/${id}`;
}
