import type { IncomingMessage, ServerOptions } from "node:http";
import fastify, { type FastifyBaseLogger, LogController } from "fastify";
import type { ZodTypeProvider } from "fastify-type-provider-zod";
import type { Authenticate } from "../access.ts";
import { bcfApi } from "../bcf-api/bcf-api.ts";
import { accountRoutes } from "../routes/accounts/account.ts";
import { meRoutes } from "../routes/accounts/me.ts";
import { signInRoutes } from "../routes/accounts/sign-in.ts";
import { tokenRoutes } from "../routes/accounts/tokens.ts";
import { administrationRoutes } from "../routes/administration.ts";
import { editorRoutes } from "../routes/editor.ts";
import { exportRoutes } from "../routes/exchange/export.ts";
import { importRoutes } from "../routes/exchange/import.ts";
import { packageRoutes } from "../routes/exchange/packages.ts";
import { pushRoutes } from "../routes/exchange/pushes.ts";
import { findingRoutes } from "../routes/findings/findings.ts";
import { findingsReportRoutes } from "../routes/findings/findings-report.ts";
import { projectRuleRoutes } from "../routes/findings/project-rules.ts";
import { ruleRoutes } from "../routes/findings/rules.ts";
import { waiverRoutes } from "../routes/findings/waivers.ts";
import { clashTestRoutes } from "../routes/geometry/clash-tests.ts";
import { clashRoutes } from "../routes/geometry/clashes.ts";
import { sceneRoutes } from "../routes/geometry/scenes.ts";
import { shapeRoutes } from "../routes/geometry/shapes.ts";
import { historyRoutes } from "../routes/history/history.ts";
import { revertRoutes } from "../routes/history/reverts.ts";
import { revisionRoutes } from "../routes/history/revisions.ts";
import { verifyRoutes } from "../routes/history/verify.ts";
import { inboxRoutes } from "../routes/issues/inbox.ts";
import { issueBcfRoutes } from "../routes/issues/issue-bcf.ts";
import { issueChangeRoutes } from "../routes/issues/issue-changes.ts";
import { issueDiscussionRoutes } from "../routes/issues/issue-discussion.ts";
import { issueRoutes } from "../routes/issues/issues.ts";
import { attachmentRoutes } from "../routes/models/attachments.ts";
import { commitRoutes } from "../routes/models/commits.ts";
import { entityRoutes } from "../routes/models/entities.ts";
import { formRoutes } from "../routes/models/forms.ts";
import { lockRoutes } from "../routes/models/locks.ts";
import { modelRoutes } from "../routes/models/models.ts";
import { outlineRoutes } from "../routes/models/outline.ts";
import { activityRoutes } from "../routes/projects/activity.ts";
import { groupRoutes } from "../routes/projects/groups.ts";
import { invitationRoutes } from "../routes/projects/invitations.ts";
import { memberRoutes } from "../routes/projects/members.ts";
import { milestoneRoutes } from "../routes/projects/milestones.ts";
import { projectDiffRoutes } from "../routes/projects/project-diff.ts";
import { projectPositionRoutes } from "../routes/projects/project-position.ts";
import { projectRoutes } from "../routes/projects/projects.ts";
import { rightsRoutes } from "../routes/projects/rights.ts";
import { branchRoutes } from "../routes/review/branches.ts";
import { reviewRoutes } from "../routes/review/review.ts";
import { statusRoutes } from "../routes/status.ts";
import { queryRoutes } from "../routes/tables/queries.ts";
import { scheduleRoutes } from "../routes/tables/schedules.ts";
import { sheetRoutes } from "../routes/tables/sheets.ts";
import { tableRoutes } from "../routes/tables/tables.ts";
import { webhookRoutes } from "../routes/webhooks/webhooks.ts";
import { socketRouteOf } from "../socket/route.ts";
import { serialize } from "./answer.ts";
import type { Api, Parts } from "./api.ts";
import { auditRequests } from "./auditing.ts";
import { acceptBodies } from "./body.ts";
import { acceptBranchParameter } from "./branch-parameter.ts";
import { allowAnyOrigin, withCorsHeaders } from "./cors.ts";
import { requireToken } from "./guards.ts";
import { translateAnswers, translateProblems } from "./languages.ts";
import { describeRoutes } from "./openapi.ts";
import { compileValidator, noSuchRoute, refuseConnection, sendProblem } from "./problems.ts";

const ROUTES = [
  meRoutes,
  tokenRoutes,
  accountRoutes,
  invitationRoutes,
  modelRoutes,
  importRoutes,
  exportRoutes,
  packageRoutes,
  projectRoutes,
  memberRoutes,
  groupRoutes,
  milestoneRoutes,
  projectDiffRoutes,
  sceneRoutes,
  scheduleRoutes,
  projectPositionRoutes,
  clashTestRoutes,
  clashRoutes,
  issueRoutes,
  issueBcfRoutes,
  issueDiscussionRoutes,
  inboxRoutes,
  issueChangeRoutes,
  shapeRoutes,
  entityRoutes,
  queryRoutes,
  tableRoutes,
  outlineRoutes,
  formRoutes,
  commitRoutes,
  branchRoutes,
  revertRoutes,
  reviewRoutes,
  sheetRoutes,
  historyRoutes,
  activityRoutes,
  lockRoutes,
  rightsRoutes,
  revisionRoutes,
  findingRoutes,
  findingsReportRoutes,
  waiverRoutes,
  ruleRoutes,
  projectRuleRoutes,
  pushRoutes,
  attachmentRoutes,
  verifyRoutes,
  webhookRoutes,
  administrationRoutes,
];

/** Any other offer to upgrade, such as h2c, is declined. Node 20 neither reads nor declares the option. */
const HTTP: ServerOptions & { shouldUpgradeCallback(request: IncomingMessage): boolean } = {
  shouldUpgradeCallback: (request) => socketRouteOf(request) !== undefined,
};

export async function buildApp(parts: Parts, authenticate: Authenticate, logger: FastifyBaseLogger): Promise<Api> {
  const app = fastify({
    http: HTTP,
    loggerInstance: logger,
    // Its lines hold whole addresses, where a client may have put a token by mistake.
    logController: new LogController({ disableRequestLogging: true }),
    // That answer is no problem document.
    return503OnClosing: false,
    // Long enough for a name that is too long to be told so.
    routerOptions: { maxParamLength: 16_384 },
    frameworkErrors: (error, request, reply) => sendProblem(error, request, withCorsHeaders(reply)),
    clientErrorHandler: refuseConnection,
  }).withTypeProvider<ZodTypeProvider>();

  app.setValidatorCompiler(compileValidator);
  app.setSerializerCompiler(() => serialize);
  app.setErrorHandler(sendProblem);
  app.setNotFoundHandler(noSuchRoute);
  await allowAnyOrigin(app);
  translateProblems(app);
  acceptBodies(app, parts.limits);
  await describeRoutes(app);

  statusRoutes(app, parts);
  signInRoutes(app, parts, authenticate);
  await bcfApi(app, parts, authenticate);
  await editorRoutes(app, parts);
  await app.register(
    async (v1: Api) => {
      requireToken(v1, parts.store, authenticate);
      acceptBranchParameter(v1, parts.store);
      auditRequests(v1, parts.store);
      translateAnswers(v1);
      v1.setNotFoundHandler(noSuchRoute);
      for (const addRoutes of ROUTES) addRoutes(v1, parts);
    },
    { prefix: "/v1" },
  );
  return app;
}
