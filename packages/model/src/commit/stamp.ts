import { Enum, Int, Ref, type Value } from "#formats";
import type { ChangeAction, OwnerHistory } from "#protocol";
import type { Graph } from "../graph.ts";
import { attributeValue, isA, isEntity, targetOf, textOf } from "../graphs/keyed-graph.ts";
import type { Draft } from "../ops/draft.ts";
import { applicationName, historyIdOf, identificationOf, readHistory } from "../reading/owner-history.ts";
import type { Author } from "../record.ts";

const OWNER_HISTORY = 1;
const LABEL_WIDTH = 255;
/** IFC requires an organization and a version, which a token and a client need not give. */
const UNSPECIFIED = "Unspecified";

/** Writes the owner histories of one commit. */
export class Stamper {
  private readonly seconds: number;
  private actors: { user: Ref; application: Ref } | undefined;
  /** Entities that shared a history before share its successor. */
  private readonly successors = new Map<string, { ref: Ref; read: OwnerHistory }>();
  private readonly described = new Map<string, OwnerHistory>();

  /**
   * `hints` remembers where an actor was found last, to save the search. Each is checked before use.
   * `past` is a revision from which entities come back, with the owner and creation date that they had there.
   */
  constructor(
    private readonly draft: Draft,
    private readonly author: Author,
    time: Date,
    private readonly hints: Map<string, number>,
    private readonly past?: Graph,
  ) {
    this.seconds = Math.floor(time.getTime() / 1000);
  }

  /** `state` takes the place of the State that would carry over. */
  stamp(id: number, action: ChangeAction, state?: string): OwnerHistory {
    const { draft } = this;
    const { graph } = draft;
    if (!isEntity(graph, id)) return this.describe(id, action);
    const old = action === "ADDED" ? undefined : historyIdOf(graph, id);
    const former = action === "ADDED" && this.past?.has(id) ? historyIdOf(this.past, id) : undefined;
    const lineage = `${action} ${old ?? former} ${state}`;
    let successor = this.successors.get(lineage);
    if (successor === undefined) {
      const values = this.values(old, action, state, former);
      const complete = old !== undefined && graph.argCount(old) === Object.keys(values).length;
      const history = complete && graph.referrerCount(old) === 1 ? old : draft.create("IfcOwnerHistory", values);
      if (history === old)
        for (const [name, value] of Object.entries(values)) draft.set(old, draft.attributeOf(old, name).index, value);
      successor = { ref: new Ref(history), read: readHistory(graph, history) };
      this.successors.set(lineage, successor);
    }
    draft.set(id, OWNER_HISTORY, successor.ref);
    return successor.read;
  }

  /** The history that an event shows for what has none in the file: a deleted entity, or a resource. */
  describe(id: number | undefined, action: ChangeAction): OwnerHistory {
    const { before } = this.draft;
    const old = id === undefined ? undefined : historyIdOf(before, id);
    const known = this.described.get(`${action} ${old}`);
    if (known) return known;
    const unknown = { state: null, owningUser: null, owningApplication: null, creationDate: null };
    const history = {
      ...(old === undefined ? unknown : readHistory(before, old)),
      changeAction: action,
      lastModifyingUser: this.author.user,
      lastModifyingApplication: this.author.application,
      lastModifiedDate: new Date(this.seconds * 1000).toISOString(),
    };
    this.described.set(`${action} ${old}`, history);
    return history;
  }

  /** Owner, state and creation date carry over where they are valid, so that a new history never has an error. */
  private values(
    old: number | undefined,
    action: ChangeAction,
    newState?: string,
    former?: number,
  ): Record<string, Value> {
    const { graph } = this.draft;
    this.actors ??= { user: new Ref(this.user()), application: new Ref(this.application()) };
    const { user, application } = this.actors;
    const had = (name: string): Value => (old === undefined ? null : attributeValue(graph, old, name));
    const owned = (name: string): Value =>
      this.past && former !== undefined ? attributeValue(this.past, former, name) : had(name);
    const kept = (value: Value, type: string, otherwise: Ref): Value =>
      value instanceof Ref && isA(graph, value.id, type) ? value : otherwise;
    const states = graph.schema.findType("IfcStateEnum");
    const [state, created] = [newState === undefined ? had("State") : new Enum(newState), owned("CreationDate")];
    const known = state instanceof Enum && states?.kind === "enumeration" && states.items.includes(state.name);
    return {
      OwningUser: kept(owned("OwningUser"), "IfcPersonAndOrganization", user),
      OwningApplication: kept(owned("OwningApplication"), "IfcApplication", application),
      State: known ? state : new Enum("READWRITE"),
      ChangeAction: new Enum(action),
      LastModifiedDate: new Int(this.seconds),
      LastModifyingUser: user,
      LastModifyingApplication: application,
      CreationDate: created instanceof Int ? created : new Int(this.seconds),
    };
  }

  /** IFC2X3 wants a family or given name, and the user's id is all there is. */
  private user(): number {
    const { draft } = this;
    const name = label(this.author.user);
    const person = this.actor(
      "IfcPerson",
      name,
      (id) => identificationOf(draft.graph, id) === name,
      () => ({ Id: name, Identification: name, FamilyName: name }),
    );
    const organization = this.organization(this.author.organization ?? UNSPECIFIED);
    return this.actor(
      "IfcPersonAndOrganization",
      `${person} ${organization}`,
      (id) =>
        targetOf(draft.graph, id, "ThePerson") === person &&
        targetOf(draft.graph, id, "TheOrganization") === organization,
      () => ({ ThePerson: new Ref(person), TheOrganization: new Ref(organization) }),
    );
  }

  private organization(text: string): number {
    const Name = label(text);
    return this.actor(
      "IfcOrganization",
      Name,
      (id) => textOf(this.draft.graph, id, "Name") === Name,
      () => ({ Name }),
    );
  }

  /** Both the name and the identifier of an application must be unique. */
  private application(): number {
    const { graph } = this.draft;
    const name = label(this.author.application);
    const describe = (): Record<string, Value> => {
      const ids = [...graph.idsOf(this.draft.classNamed("IfcApplication"))];
      const taken = new Set(ids.map((id) => textOf(graph, id, "ApplicationIdentifier")));
      let identifier = name;
      for (let n = 2; taken.has(identifier); n++) identifier = label(`${n} ${name}`);
      return {
        ApplicationDeveloper: new Ref(this.organization(UNSPECIFIED)),
        Version: UNSPECIFIED,
        ApplicationFullName: name,
        ApplicationIdentifier: identifier,
      };
    };
    return this.actor("IfcApplication", name, (id) => applicationName(graph, id) === name, describe);
  }

  private actor(
    type: string,
    name: string,
    matches: (id: number) => boolean,
    describe: () => Record<string, Value>,
  ): number {
    const { draft, hints } = this;
    const hint = hints.get(`${type} ${name}`);
    if (hint !== undefined && isA(draft.graph, hint, type) && matches(hint)) return hint;
    const id = [...draft.graph.idsOf(draft.classNamed(type))].find(matches) ?? draft.create(type, describe());
    hints.set(`${type} ${name}`, id);
    return id;
  }
}

/** Any text, as a valid IfcLabel. */
function label(text: string): string {
  return text.slice(0, LABEL_WIDTH).replace(/\p{Surrogate}/gu, "\ufffd");
}
