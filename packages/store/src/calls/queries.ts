import { inSlices } from "#formats";
import type { CompletionRequest, Completions, Selected } from "#protocol";
import { complete, parseQuery } from "#query";
import { authorsOf } from "../history/log-context.ts";
import { queryable } from "./queryable.ts";
import type { Target } from "./target.ts";

export async function selection(target: Target, { where, at }: { where: string; at?: string }): Promise<Selected> {
  const query = parseQuery(where);
  const { state, index, facts } = await queryable(target, at, query);
  const ids = await inSlices(index.selectInSteps(query, facts));
  return { revision: state.revision, keys: ids.map((id) => state.graph.keyOf(id)) };
}

export async function completions(target: Target, request: CompletionRequest): Promise<Completions> {
  const { index } = await queryable(target);
  return inSlices(complete(index, request, authorsOf(target.model)));
}
