import { atOnce } from "#formats";
import { say } from "#messages/queries";
import type { KeyedGraph } from "#model";
import { ProblemError, problemError } from "#protocol";
import type { Schema } from "#schema";
import { checkQuery } from "./check-names.ts";
import { Lookups } from "./paths/lookups.ts";
import { Plan } from "./selection/plan.ts";
import { mistakeAt } from "./syntax/mistake.ts";
import { type Filter, parseQuery } from "./syntax/parse-query.ts";
import { allSchemas } from "./syntax/schema-names.ts";

/** A query that is asked of single entities of any graph, such as the one that a commit is about to make. */
export interface StandaloneQuery {
  readonly text: string;
  /** Throws the first mistake, told at `place`. Its names must make sense without a model. */
  check(place: string, purpose?: string): void;
  /** The test holds until the graph changes. */
  on(graph: KeyedGraph): (id: number) => boolean;
}

export function parseStandaloneQuery(text: string): StandaloneQuery {
  let parsed: ReturnType<typeof parseQuery> | undefined;
  const query = () => (parsed ??= parseQuery(text, { anySchema: true }));
  const checked = new Map<Schema, Set<Filter>>();
  const propertiesIn = (schema: Schema): Set<Filter> => {
    const properties = checked.get(schema) ?? atOnce(checkQuery({ graph: { schema } }, query()));
    checked.set(schema, properties);
    return properties;
  };
  return {
    text,
    check(place, purpose = say("permit")) {
      try {
        for (const facet of query().groups.flat()) {
          const stamp = facet.kind === "path" && facet.path.keys.find((key) => key.text === "OwnerHistory");
          const late = stamp ? stamp.text : facet.kind === "fact" ? facet.fact : undefined;
          if (late && "comparison" in facet) {
            throw mistakeAt(facet.comparison.place, say("knownLate", { late, Purpose: purpose }));
          }
        }
        for (const schema of allSchemas()) propertiesIn(schema);
      } catch (error) {
        if (!(error instanceof ProblemError)) throw error;
        throw problemError("bad-request", `${place}: ${error.problem.detail}`, { mistake: error.problem.mistake });
      }
    },
    on(graph) {
      const plan = new Plan(new Lookups({ graph }), query(), {}, propertiesIn(graph.schema));
      return (id) => plan.selects(id);
    },
  };
}
