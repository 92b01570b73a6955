import type { FastifyRequest } from "fastify";
import { z } from "zod";
import type { Issues, StoredIssue } from "#issues";
import { say } from "#messages/discussions";
import { problemError } from "#protocol";
import type { IssueScope, ServiceStore } from "#store";
import { projectParameters } from "../http/guards.ts";
import { issueScope } from "../issues/scope.ts";

export const topicParameters = projectParameters.extend({ topic: z.string() });
/** Of a comment, a viewpoint or a document reference. */
export const partParameters = topicParameters.extend({ id: z.string() });

type RequestWith<Params> = Pick<FastifyRequest, "principal"> & { readonly params: Params };

export interface ProjectContext {
  readonly scope: IssueScope;
  readonly issues: Issues;
}

export async function readProject(
  store: ServiceStore,
  { principal, params: { project } }: RequestWith<z.infer<typeof projectParameters>>,
): Promise<ProjectContext> {
  return { scope: issueScope(store, project, principal), issues: (await store.projects.read(project)).issues };
}

export async function readTopic(
  store: ServiceStore,
  request: RequestWith<z.infer<typeof topicParameters>>,
): Promise<ProjectContext & { readonly issue: StoredIssue }> {
  const context = await readProject(store, request);
  return { ...context, issue: context.issues.require(request.params.topic) };
}

/** Our own API takes a repeated id for a retry. This one must refuse it (Foundation API, section 1.5.1). */
export function checkNew(guid: string | undefined, find: (guid: string) => unknown, what: string): void {
  if (guid !== undefined && find(guid)) throw problemError("exists", say("guidExists", { what, guid }));
}
