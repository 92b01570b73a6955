import type { NewWebhook, Webhook, WebhookAttempt, WebhookReceipt } from "#protocol";
import { EXIT_REFUSED, UsageError } from "../failure.ts";
import { type Output, table } from "../output.ts";
import { modelPath, projectPath, Remote, type RemoteOptions } from "../remote.ts";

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
  output.note(`Made the webhook ${made.id}. Its secret is shown only this once.`);
  output.result(made, [made.secret]);
}

export async function list(model: string | undefined, options: Options, output: Output): Promise<void> {
  const webhooks = await new Remote(options).list<Webhook>("webhooks", {}, parentOf(model, options));
  const rows = webhooks.map((each) => [each.id, subjectOf(each), each.state, deliveredOf(each), each.url]);
  const lines = rows.length ? table([["ID", "MODEL", "STATE", "DELIVERED", "URL"], ...rows]) : ["No webhooks."];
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
    throw new UsageError("Say what to change: --url, --description or a filter's option.");
  }
  const kept = filters && !clearFilter ? (await call<Webhook>(options, "GET", pathOf(id, options))).filter : {};
  const filter = filters ? { ...kept, ...given } : undefined;
  print(await call(options, "PATCH", pathOf(id, options), { url, description, filter }), output);
}

export async function setPaused(id: string, paused: boolean, options: Options, output: Output): Promise<void> {
  const webhook = await call<Webhook>(options, "PATCH", pathOf(id, options), { paused });
  output.result(webhook, [`${paused ? "Paused" : "Resumed"} the webhook ${id}. It keeps its position.`]);
}

export async function remove(id: string, options: Options, output: Output): Promise<void> {
  await new Remote(options).delete(pathOf(id, options));
  output.result({ id, deleted: true }, [`Deleted the webhook ${id}.`]);
}

export async function rotate(id: string, options: Options, output: Output): Promise<void> {
  const made = await call<NewWebhook>(options, "POST", `${pathOf(id, options)}/rotate`, {
    overlapSeconds: options.overlap,
  });
  const earlier = made.overlapUntil ? `signs too until ${made.overlapUntil}` : "signs no more";
  output.note(`The new secret is shown only this once. The earlier one ${earlier}.`);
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
  const lines = rows.length ? table([["TIME", "EVENT", "REVISION", "TRY", "OUTCOME"], ...rows]) : ["No attempts."];
  output.result(answer, lines);
}

function report(receipt: WebhookReceipt, output: Output): number {
  const { attempt } = receipt;
  output.result(receipt, [attempt ? outcomeOf(attempt) : "Asked for, and not tried yet. See `webhook attempts`."]);
  return attempt?.ok === false ? EXIT_REFUSED : 0;
}

function outcomeOf({ ok, status, error, durationMs }: WebhookAttempt): string {
  return `${ok ? "Delivered" : "Failed"} in ${Math.round(durationMs)} ms: ${error ?? status}`;
}

function print(webhook: Webhook, output: Output): void {
  const { lastAttempt, warning } = webhook;
  if (warning) output.note(warning);
  const rows = Object.entries({
    Webhook: webhook.id,
    Model: subjectOf(webhook),
    URL: webhook.url,
    Description: webhook.description,
    Filter: JSON.stringify(webhook.filter),
    State: webhook.halted ? `${webhook.state} by the server: the receiver is ${webhook.halted}` : webhook.state,
    "Delivered up to": deliveredOf(webhook),
    "Last attempt": lastAttempt && `${lastAttempt.time} ${outcomeOf(lastAttempt)}`,
    "Next attempt": webhook.nextAttempt,
    "Earlier secret until": webhook.overlapUntil,
  });
  output.result(webhook, table(rows.flatMap(([name, value]) => (value ? [[name, value]] : []))));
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
  if (model !== undefined) throw new UsageError("Give a model or --project, and not both.");
  return projectPath(project);
}

const subjectOf = ({ model, project }: Webhook): string => model ?? (project ? `(project ${project})` : "(imports)");

function deliveredOf({ delivered, revisions }: Webhook): string {
  return revisions
    ? Object.entries(revisions)
        .map((pair) => pair.join(" "))
        .join(", ")
    : `${delivered}`;
}

/** What is given is not repeated or sent, since it may be the secret. */
function pathOf(id: string, options: Options): string {
  if (!/^[0-9a-f]{32}$/.test(id)) throw new UsageError("A webhook's id has 32 hex digits: `webhook list` shows them.");
  return `${parentOf(undefined, options)}/webhooks/${id}`;
}
