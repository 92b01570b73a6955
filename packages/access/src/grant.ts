import { say } from "#messages/rights";
import type { KeyedGraph } from "#model";
import {
  coversField,
  type FieldPattern,
  type Grant,
  nearMatches,
  type Policy,
  parseFieldPattern,
  problemError,
} from "#protocol";
import { allSchemas, parseStandaloneQuery, type StandaloneQuery } from "#query";
import { RELATION_FIELDS } from "./field-names.ts";

/** A grant, parsed. */
export interface Scope {
  readonly where?: StandaloneQuery;
  readonly fields?: readonly FieldPattern[];
}

const scopes = new WeakMap<Grant, Scope>();

export function scopeOf(grant: Grant): Scope {
  let scope = scopes.get(grant);
  if (!scope) {
    scope = {
      where: grant.where === undefined ? undefined : parseStandaloneQuery(grant.where),
      fields: grant.fields?.flatMap((text) => parseFieldPattern(text) ?? []),
    };
    scopes.set(grant, scope);
  }
  return scope;
}

/** Without a field, it asks about the entity as a whole. */
export const reachesField = ({ fields }: Scope, field: FieldPattern | undefined): boolean =>
  !fields || (field !== undefined && fields.some((pattern) => coversField(pattern, field)));

/** Tells which entities of one graph a scope holds. */
export class Matcher {
  private readonly queries = new Map<string, { test: (id: number) => boolean; answers: Map<number, boolean> }>();

  constructor(readonly graph: KeyedGraph) {}

  holds({ where }: Scope, id: number): boolean {
    if (!where) return true;
    const known = this.queries.get(where.text) ?? { test: where.on(this.graph), answers: new Map() };
    this.queries.set(where.text, known);
    const answer = known.answers.get(id) ?? known.test(id);
    known.answers.set(id, answer);
    return answer;
  }
}

/** Throws `bad-request` for a mistake in the grant's query or fields. `place` is where the request has the grant. */
export function checkGrant({ where, fields = [] }: Grant, place: string, words: readonly string[] = []): void {
  if (where !== undefined) parseStandaloneQuery(where).check(`${place}.where`);
  for (const [at, text] of fields.entries()) {
    const cause = faultOf(text, words);
    if (cause) throw problemError("bad-request", `${place}.fields[${at}]: ${JSON.stringify(text)} ${cause}`);
  }
}

/** What an owner may name beside the fields of a grant. */
const OWNED_WORDS = ["geometry", "existence"];

/** Throws `bad-request` for a mistake in an owner's query or fields. */
export function checkPolicy({ owners = [] }: Policy): void {
  for (const [at, owner] of owners.entries()) checkGrant(owner, `body.owners[${at}]`, OWNED_WORDS);
}

function faultOf(text: string, words: readonly string[]): string | undefined {
  const pattern = parseFieldPattern(text);
  if (!pattern) {
    return say("noField");
  }
  if (pattern.kind !== "own" || pattern.name === null) return undefined;
  const attributes = allSchemas().flatMap(({ classes }) =>
    classes.flatMap((each) => (each.isA("IfcObjectDefinition") ? each.attributes.map(({ name }) => name) : [])),
  );
  const known = new Set([...RELATION_FIELDS, ...attributes, ...words]);
  if (known.has(pattern.name)) return undefined;
  const near = [...nearMatches(pattern.name, known), `*.${text}`];
  return say("noAttribute", { Near: near.join(" or ") });
}
