import { extname } from "node:path";
import { pipeline } from "node:stream/promises";
import {
  type ActivityItem,
  type AuditEvent,
  type Blame,
  type Commit,
  historyRows,
  type LogContext,
  reversalsOf,
} from "#protocol";
import { cannot, UsageError } from "../../failure.ts";
import { type Output, size } from "../../output.ts";
import { download } from "../../remote/download.ts";
import { modelPath, projectPath, Remote, type RemoteOptions } from "../../remote/remote.ts";
import { brief, CHANGES_SHOWN, describeRow, fieldName } from "../../reports/commits.ts";
import { table } from "../../reports/text-table.ts";
import { actName } from "../../texts/acts.ts";
import { headings } from "../../texts/headings.ts";
import { t } from "../../texts/history.ts";
import { term } from "../../texts/terms.ts";

const PAGE = 1000;

type Query = Record<string, string | undefined>;

interface SpanOptions extends RemoteOptions {
  readonly user?: string;
  readonly from?: string;
  readonly to?: string;
  readonly newest?: boolean;
  readonly limit?: number;
}

interface LogOptions extends SpanOptions {
  readonly entity?: string;
  readonly type?: string;
  readonly class?: string;
  readonly action?: string;
  readonly after?: string;
  readonly format?: string;
  readonly output?: string;
}

export async function showLog(model: string, options: LogOptions, output: Output): Promise<void> {
  const { entity, type = options.class, action, after, output: file } = options;
  const query = { ...spanOf(options), entity, type, action, after, changes: "matching" };
  const path = `${modelPath(model)}/commits`;
  const format = options.format ?? (file === undefined ? undefined : extname(file).slice(1).toLowerCase());
  if (format === undefined) {
    const maxChanges = output.json ? undefined : String(CHANGES_SHOWN);
    const commits = await gather<Commit>(options, path, "commits", { ...query, maxChanges }, output);
    return output.result({ commits }, output.json ? [] : await describeLog(model, commits, options));
  }
  if (format !== "csv" && format !== "jsonl") {
    throw new UsageError(t("logExtension", { file }));
  }
  if (output.json && file === undefined && format === "csv") {
    throw new UsageError(t("jsonAndCsv"));
  }
  const limit = options.limit?.toString();
  const response = await new Remote(options).open("GET", path, { query: { ...query, format, limit } });
  const warning = response.headers["ifcsync-warning"];
  if (warning) output.note(decodeURIComponent(String(warning)));
  if (file !== undefined) {
    const { bytes } = await download(response, file, { progress: (done) => output.transferred(t("receiving"), done) });
    return output.result({ model, file, format, bytes }, [t("wroteLog", { model, file, bytes: size(bytes) })]);
  }
  // A file goes byte for byte, but users' text must not steer a terminal.
  if (process.stdout.isTTY) {
    const lines = Buffer.concat(await response.toArray())
      .toString()
      .trimEnd();
    return output.result(lines, lines.split(/\r?\n/));
  }
  // What reads the pipe may be a pager on the same terminal.
  output.endProgress();
  await Promise.race([pipeline(response, process.stdout, { end: false }), output.unread]).catch((error: unknown) => {
    throw cannot(t("receiveLog"), error);
  });
  response.destroy();
}

async function describeLog(model: string, commits: readonly Commit[], options: RemoteOptions): Promise<string[]> {
  if (commits.length === 0) return [t("noCommit")];
  const after = String(Math.min(commits[0].revision, commits[commits.length - 1].revision));
  const path = `${modelPath(model)}/log-context`;
  const { lengthUnits, reverts } = await new Remote(options).json<LogContext>("GET", path, { query: { after } });
  const reversals = reversalsOf(reverts);
  return historyRows(commits).flatMap((row) => describeRow(row, lengthUnits, reversals));
}

export async function showProjectLog(project: string, options: LogOptions, output: Output): Promise<void> {
  const { type, action } = options;
  const maxChanges = output.json ? undefined : String(CHANGES_SHOWN);
  const query = { ...spanOf(options), type, action, changes: "matching", maxChanges };
  const path = `${projectPath(project)}/commits`;
  const commits = await gather<Commit & { model: string }>(options, path, "commits", query, output);
  const remote = new Remote(options);
  const contexts = new Map<string, LogContext>();
  const lines: string[] = [];
  const models = new Set(commits.map(({ model }) => model));
  const rows = new Map(
    [...models]
      .flatMap((name) => historyRows(commits.filter(({ model }) => model === name)))
      .map((row) => [row.parts.at(-1), row]),
  );
  for (const commit of output.json ? [] : commits) {
    const { model } = commit;
    const row = rows.get(commit);
    if (!row) continue;
    const context = contexts.get(model) ?? (await remote.json<LogContext>("GET", `${modelPath(model)}/log-context`));
    contexts.set(model, context);
    const [heading, ...rest] = describeRow(row, context.lengthUnits, reversalsOf(context.reverts));
    lines.push(`${model}: ${heading}`, ...rest);
  }
  output.result({ commits }, commits.length > 0 ? lines : [t("noCommit")]);
}

export async function showActivity(project: string, options: SpanOptions, output: Output): Promise<void> {
  const activity = await gather<ActivityItem>(options, `${projectPath(project)}/activity`, "activity", {}, output);
  const rows = activity.map(({ time, user, detail, message = "" }) => [time, user ?? t("byServer"), detail, message]);
  output.result(
    { activity },
    rows.length > 0 ? table([headings("TIME", "USER", "WHAT", "WHY"), ...rows]) : [t("nothingYet")],
  );
}

export async function showBlame(model: string, key: string, options: RemoteOptions, output: Output): Promise<void> {
  const path = `${modelPath(model)}/entities/${encodeURIComponent(key)}/blame`;
  const blame = await new Remote(options).json<Blame>("GET", path);
  const rows = blame.fields.map(({ path, value, revision, user, time, message, before, origin }) => [
    fieldName(path) + (origin === "type" ? t("fromType") : ""),
    brief(value) + (before === undefined ? "" : t("was", { before: brief(before) })),
    String(revision),
    time,
    user,
    revision === 1 ? t("byImport") : message,
  ]);
  const heading = headings("FIELD", "VALUE", "REVISION", "TIME", "USER", "WHY");
  output.result(blame, [`${blame.type} ${blame.key}`, ...table([heading, ...rows])]);
}

export async function showAudit(
  model: string | undefined,
  options: SpanOptions & { readonly outcome?: string; readonly project?: string },
  output: Output,
): Promise<void> {
  const wider = options.project === undefined ? "/v1" : projectPath(options.project);
  const path = `${model === undefined ? wider : modelPath(model)}/audit`;
  const events = await gather<AuditEvent>(
    options,
    path,
    "events",
    { ...spanOf(options), outcome: options.outcome },
    output,
  );
  const rows = events.map(({ time, user, model, act, outcome, code, detail }) => [
    time,
    user ?? t("byServer"),
    model ?? "",
    actName(act),
    code ? `${term(outcome)}: ${code}` : term(outcome),
    detail,
  ]);
  output.result({ events }, table([headings("TIME", "USER", "MODEL", "ACT", "OUTCOME", "DETAIL"), ...rows]));
}

function spanOf({ user, from, to, newest }: SpanOptions): Query {
  return { user, fromTime: from, toTime: to, order: newest ? "newest" : undefined };
}

/** Page after page, up to `--limit`. */
async function gather<Item>(
  options: SpanOptions,
  path: string,
  name: string,
  query: Query,
  output: Output,
): Promise<Item[]> {
  const { limit = Number.POSITIVE_INFINITY } = options;
  const remote = new Remote(options);
  const items: Item[] = [];
  let { after } = query;
  do {
    const page: Record<string, Item[]> & { next?: string | number; warning?: string } = await remote.json("GET", path, {
      query: { ...query, after, limit: String(Math.min(PAGE, limit - items.length)) },
    });
    if (page.warning) output.note(page.warning);
    items.push(...page[name]);
    after = page.next?.toString();
  } while (after !== undefined && items.length < limit);
  return items;
}
