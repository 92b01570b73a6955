import type { IncomingMessage, ServerOptions } from "node:http";
import fastify, { type FastifyBaseLogger, LogController } from "fastify";
import type { ZodTypeProvider } from "fastify-type-provider-zod";
import type { Authenticate } from "../access.ts";
import { bcfApi } from "../bcf-api/bcf-api.ts";
import { accountRoutes } from "../routes/account.ts";
import { activityRoutes } from "../routes/activity.ts";
import { administrationRoutes } from "../routes/administration.ts";
import { attachmentRoutes } from "../routes/attachments.ts";
import { branchRoutes } from "../routes/branches.ts";
import { clashTestRoutes } from "../routes/clash-tests.ts";
import { clashRoutes } from "../routes/clashes.ts";
import { commitRoutes } from "../routes/commits.ts";
import { editorRoutes } from "../routes/editor.ts";
import { entityRoutes } from "../routes/entities.ts";
import { exportRoutes } from "../routes/export.ts";
import { findingRoutes } from "../routes/findings.ts";
import { findingsReportRoutes } from "../routes/findings-report.ts";
import { formRoutes } from "../routes/forms.ts";
import { groupRoutes } from "../routes/groups.ts";
import { historyRoutes } from "../routes/history.ts";
import { importRoutes } from "../routes/import.ts";
import { inboxRoutes } from "../routes/inbox.ts";
import { invitationRoutes } from "../routes/invitations.ts";
import { issueBcfRoutes } from "../routes/issue-bcf.ts";
import { issueChangeRoutes } from "../routes/issue-changes.ts";
import { issueDiscussionRoutes } from "../routes/issue-discussion.ts";
import { issueRoutes } from "../routes/issues.ts";
import { lockRoutes } from "../routes/locks.ts";
import { meRoutes } from "../routes/me.ts";
import { memberRoutes } from "../routes/members.ts";
import { milestoneRoutes } from "../routes/milestones.ts";
import { modelRoutes } from "../routes/models.ts";
import { outlineRoutes } from "../routes/outline.ts";
import { packageRoutes } from "../routes/packages.ts";
import { projectDiffRoutes } from "../routes/project-diff.ts";
import { projectPositionRoutes } from "../routes/project-position.ts";
import { projectRuleRoutes } from "../routes/project-rules.ts";
import { projectRoutes } from "../routes/projects.ts";
import { pushRoutes } from "../routes/pushes.ts";
import { queryRoutes } from "../routes/queries.ts";
import { revertRoutes } from "../routes/reverts.ts";
import { reviewRoutes } from "../routes/review.ts";
import { revisionRoutes } from "../routes/revisions.ts";
import { rightsRoutes } from "../routes/rights.ts";
import { ruleRoutes } from "../routes/rules.ts";
import { sceneRoutes } from "../routes/scenes.ts";
import { scheduleRoutes } from "../routes/schedules.ts";
import { shapeRoutes } from "../routes/shapes.ts";
import { sheetRoutes } from "../routes/sheets.ts";
import { signInRoutes } from "../routes/sign-in.ts";
import { statusRoutes } from "../routes/status.ts";
import { tableRoutes } from "../routes/tables.ts";
import { tokenRoutes } from "../routes/tokens.ts";
import { verifyRoutes } from "../routes/verify.ts";
import { waiverRoutes } from "../routes/waivers.ts";
import { webhookRoutes } from "../routes/webhooks.ts";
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
