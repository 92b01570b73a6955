import type { FastifyRequest } from "fastify";
import { z } from "zod";
import type { AuditAct, ServiceStore } from "#store";
import { attemptOf } from "../attempt.ts";
import type { Api } from "./api.ts";
import { knownProblem } from "./problems.ts";

/** Any other write is named by its method and route. */
const ACTS: readonly (readonly [RegExp, string])[] = [
  [/^POST .*\/commits$/, "commit"],
  [/^POST .*\/revert$/, "revert"],
  [/^POST .*\/pushes$/, "push"],
  [/^POST .*\/sheets$/, "sheet"],
  [/^PUT .*\/attachments\//, "attachment-added"],
  [/^DELETE .*\/attachments\//, "attachment-removed"],
  [/^POST .*\/waivers$/, "findings-waived"],
  [/^DELETE .*\/waivers$/, "waivers-withdrawn"],
  [/^POST .*\/rebuild$/, "rebuild"],
  [/^(PUT|PATCH|DELETE) .*\/rules\//, "rules-changed"],
  [/^GET \/v1\/backup$/, "backup"],
  [/^PUT \/v1\/models\/:model$/, "model-created"],
  [/^PATCH \/v1\/models\/:model$/, "model-updated"],
  [/^DELETE \/v1\/models\/:model$/, "model-deleted"],
  [/^POST \/v1\/tokens$/, "token-created"],
  [/^DELETE \/v1\/tokens\//, "token-revoked"],
  [/^POST .*\/milestones$/, "milestone-created"],
  [/^POST .*\/branches\/:name\/approvals$/, "branch-reviewed"],
  [/^POST .*\/branches\/:name\/merge$/, "branch-merged"],
  [/^POST .*\/branches\/:name\/update$/, "branch-updated"],
  [/^PUT .*\/policy$/, "policy-changed"],
  [/^POST .*\/approvals$/, "milestone-reviewed"],
  [/^PUT .*\/schedules\/:name$/, "schedule-saved"],
  [/^DELETE .*\/schedules\/:name$/, "schedule-deleted"],
  [/^PUT .*\/clash-tests\/:name$/, "clash-test-set"],
  [/^DELETE .*\/clash-tests\/:name$/, "clash-test-removed"],
  [/^PUT .*\/acceptance$/, "clash-accepted"],
  [/^DELETE .*\/acceptance$/, "clash-reopened"],
  [/^POST .*\/issues(\/batch)?$/, "issue-raised"],
  [/^PATCH .*\/issues\/:id$/, "issue-changed"],
  [/^DELETE .*\/issues\/:id$/, "issue-deleted"],
  [/^PUT .*\/issue-settings$/, "issue-settings-set"],
  [/^PUT .*\/offsets\/:model$/, "offset-set"],
  [/^DELETE .*\/offsets\/:model$/, "offset-removed"],
  [/^PUT .*\/members\/:user$/, "member-set"],
  [/^DELETE .*\/members\/:user$/, "member-removed"],
  [/^PUT .*\/organizations\/:name$/, "organization-set"],
  [/^DELETE .*\/organizations\/:name$/, "organization-removed"],
  [/^POST .*\/webhooks$/, "webhook-created"],
  [/^PATCH .*\/webhooks\/:id$/, "webhook-updated"],
  [/^DELETE .*\/webhooks\/:id$/, "webhook-deleted"],
  [/^POST .*\/webhooks\/:id\/rotate$/, "webhook-rotated"],
  [/^POST .*\/webhooks\/:id\/test$/, "webhook-tested"],
  [/^POST .*\/webhooks\/:id\/redeliver$/, "webhook-redelivered"],
];
/** They are posted only because what they ask would not fit in an address. */
const READS = /^POST .*\/(tables|selections|completions|cell-edits|rights|review)$/;
/** What the control stream does not hold. */
const RECORDED_WHEN_DONE = [
  "milestone-created",
  "milestone-reviewed",
  "backup",
  "rebuild",
  "rules-changed",
  "findings-waived",
  "waivers-withdrawn",
  "policy-changed",
  "schedule-saved",
  "schedule-deleted",
  "offset-set",
  "offset-removed",
  "clash-test-set",
  "clash-test-removed",
  "issue-deleted",
  "issue-settings-set",
];

const place = z.object({ model: z.string().optional(), project: z.string().optional() });
/** Parsed, or still as text if the refusal came before that. */
const trial = z.object({ dryRun: z.literal([true, "true", "1", ""]) });

/** Puts on record, before it is answered, each write that a known user is refused, and the acts of admins. */
export function auditRequests(app: Api, store: ServiceStore): void {
  app.addHook("onError", (request, _reply, error) => recordRefusal(store, request, error));
  app.addHook("onSend", async (request, reply) => {
    const act = reply.statusCode < 300 ? actOf(request) : undefined;
    if (!act || !RECORDED_WHEN_DONE.includes(act)) return;
    await store.audit.record({
      ...describe(store, request, act),
      detail: `${request.method} ${request.url.split("?")[0]}`,
    });
  });
}

/** For the work of a job, whose failure comes after the request was answered. */
export function audited<Result>(
  store: ServiceStore,
  request: FastifyRequest,
  work: () => Promise<Result>,
): () => Promise<Result> {
  return () =>
    work().catch(async (error: unknown) => {
      await recordRefusal(store, request, error);
      throw error;
    });
}

async function recordRefusal(store: ServiceStore, request: FastifyRequest, error: unknown): Promise<void> {
  const problem = knownProblem(error);
  const act = actOf(request);
  if (!act || !request.principal || !problem || problem.status >= 500) return;
  if (act !== "commit" && trial.safeParse(request.query).success) return;
  const attempt = act === "commit" || act === "revert" ? attemptOf(request.body) : {};
  // The parser's message quotes the body, which may hold a password.
  const detail = problem.detail.replace(/^(This is not JSON):.*/s, "$1.");
  await store.audit.record({ ...describe(store, request, act), ...attempt, problem: { ...problem, detail } });
}

function describe({ catalog }: ServiceStore, { principal, params, model }: FastifyRequest, act: string): AuditAct {
  const modelId = model?.id ?? catalog.findModel(place.safeParse(params).data?.model ?? "")?.id;
  const named = modelId === undefined ? place.safeParse(params).data?.project : undefined;
  const project = named !== undefined && catalog.hasProject(named) ? named : undefined;
  return { user: principal.user, act, modelId, project, transport: "http" };
}

function actOf({ method, routeOptions: { url } }: FastifyRequest): string | undefined {
  if (url === undefined) return undefined;
  const route = `${method} ${url}`;
  if (READS.test(route)) return undefined;
  return ACTS.find(([pattern]) => pattern.test(route))?.[1] ?? (["GET", "HEAD"].includes(method) ? undefined : route);
}
