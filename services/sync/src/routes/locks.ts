import { listLocks } from "#model";
import { didYouMean, type Lock, lockFilter, lockList, tokensQuery } from "#protocol";
import type { Api, Parts } from "../http/api.ts";
import { modelParameters, needsOnModel } from "../http/guards.ts";
import { page } from "../http/page.ts";

export function lockRoutes(app: Api, { store }: Parts): void {
  app.get(
    "/models/:model/locks",
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: {
        tags: ["locks"],
        summary: "List the locks in force. The ops lock and unlock take and lift them",
        params: modelParameters,
        querystring: tokensQuery.extend(lockFilter.shape),
        response: { 200: lockList },
      },
    },
    ({ model, query }) => {
      const now = store.environment.clock();
      const locks = listLocks(model.state, now, query);
      const { items, next } = page(locks, ({ key }) => key, query);
      if (query.holder === undefined || locks.length > 0) return { locks: items, next };
      return { locks: items, warning: holdsNothing(query.holder, listLocks(model.state, now)) };
    },
  );
}

/** The server has no list of users, so a misspelt one cannot be told from one without locks. */
function holdsNothing(user: string, locks: readonly Lock[]): string | undefined {
  const holders = locks.map(({ holder }) => holder);
  if (holders.includes(user)) return undefined;
  return `No user named ${JSON.stringify(user)} holds a lock in this model.${didYouMean(user, holders)}`;
}
