import { say } from "#messages/client";
import { type Commit, MAX_SELECTION, type Op, ProblemError, problemError, selection } from "#protocol";
import type { ConnectOptions } from "./connection/connect-options.ts";
import { Session } from "./connection/session.ts";
import { deletingOf } from "./editing/deleting.ts";
import { newGlobalId } from "./editing/global-id.ts";
import { faultOf, spliced } from "./editing/typing.ts";
import { attachmentsOf } from "./models/attachments.ts";
import { branchesOf } from "./models/branches.ts";
import { reportingOf } from "./models/findings.ts";
import { historyOf } from "./models/history.ts";
import { locksOf } from "./models/locks.ts";
import { pushingOf } from "./models/push.ts";
import { revisionsOf } from "./models/revisions.ts";
import { queryingOf } from "./models/tables.ts";
import { verifyingOf } from "./models/verify.ts";
import { rightsOf } from "./projects/rights.ts";
import type { Client, EditOptions } from "./types.ts";

/** Connects to a model. It rejects with a `ProblemError` if no server can be reached, or one says no. */
export async function connect(options: ConnectOptions): Promise<Client> {
  const session = new Session(options);
  await new Promise<void>((resolve, reject) => {
    const unsubscribe = session.events.add("state", (state, reason) => {
      if (state === "connecting") return;
      unsubscribe();
      if (reason) reject(new ProblemError(reason));
      else resolve();
    });
    session.start();
  });
  await session.resume();
  return clientOf(session);
}

function clientOf(session: Session): Client {
  const { replicas, requests, steps, http, mainHttp } = session;
  const edit = (op: Op, options?: EditOptions): Promise<Commit> =>
    session.edit({ ops: [op], message: options?.message });

  return {
    ...historyOf(http, mainHttp),
    ...revisionsOf(http),
    ...attachmentsOf(http),
    ...pushingOf(http),
    ...verifyingOf(mainHttp),
    ...deletingOf(http),
    ...reportingOf(http),
    ...queryingOf(http),
    ...rightsOf(http),
    ...locksOf(http, edit),
    branches: branchesOf(mainHttp),
    branch: session.branch,
    branchId: session.welcome?.branchId,
    modelId: session.welcome?.modelId ?? "",
    user: session.welcome?.user ?? "",
    schema: session.welcome?.schema ?? "",
    get role() {
      return session.welcome?.role ?? "";
    },
    get revision() {
      return session.revision;
    },
    get state() {
      return session.state;
    },
    get peers() {
      return session.peers;
    },
    get pending() {
      return session.queue.size;
    },
    get actions() {
      return session.queue.actions;
    },
    cancel: (id) => session.cancel(id),
    retry: (edits, options) => session.retry(edits, options),

    load: (key) => replicas.load(key),
    get: (key) => replicas.get(key),
    release: (key) => replicas.release(key),
    search: (query = {}) =>
      query.where !== undefined
        ? http.json("GET", "/entities", { query: { ...query } })
        : new Promise((resolve, reject) =>
            requests.ask(
              { type: "search", query },
              (answer) => answer.type === "found" && resolve({ entities: answer.entities, next: answer.next }),
              (problem) => reject(new ProblemError(problem)),
            ),
          ),

    set: (id, attribute, value, options) => edit({ op: "set", id, attribute, value, shared: options?.shared }, options),
    editText(id, attribute, { index, delete: count = 0, insert = "" }, options) {
      const entity = replicas.get(id);
      const value = entity?.attributes[attribute];
      const before = options?.before ?? (typeof value === "string" ? value : "");
      const typing = { attribute, before, index, delete: count, insert };
      let fault = faultOf(typing);
      if (value !== null && typeof value !== "string") fault = say("noText", { id, attribute });
      if (!entity) fault = say("notLoaded", { id });
      const op: Op = { op: "set", id, attribute, value: spliced(typing.before, typing) };
      const outcome = session.edit({ ops: [op], typing, message: options?.message }, { fault, keystroke: true });
      return options?.unhurried ? outcome : session.phrases.sentWhenAwaited(outcome);
    },
    endTyping: () => session.endTyping(),
    add: (id, attribute, values, options) =>
      edit({ op: "add", id, attribute, values, shared: options?.shared }, options),
    remove: (id, attribute, values, options) =>
      edit({ op: "remove", id, attribute, values, shared: options?.shared }, options),
    setProperty: (id, pset, name, value, options) =>
      edit({ op: "setProperty", id, pset, name, value, shared: options?.shared }, options),
    removeProperty: (id, pset, name, options) =>
      edit({ op: "removeProperty", id, pset, name, shared: options?.shared }, options),
    create(type, attributes, options) {
      const key = options?.globalId ?? newGlobalId(session.random);
      const op: Op = { op: "create", type, globalId: key, attributes, container: options?.container };
      return Object.assign(edit(op, options), { key });
    },
    delete: (id, options) => edit({ op: "delete", id, cascade: options?.cascade }, options),
    contain: (id, container, options) => edit({ op: "contain", id, container }, options),
    move: (id, by, options) => edit({ op: "move", id, by, ...(options?.with && { with: [...options.with] }) }, options),
    assign: (id, to, options) => edit({ ...to, op: "assign", id }, options),
    classify: (id, system, code, options) => edit({ op: "classify", id, system, code, name: options?.name }, options),
    reclassify: (id, type, options) => edit({ op: "reclassify", id, type, attributes: options?.attributes }, options),
    commit: (ops, options) => session.edit({ ops, message: options?.message, base: options?.base }),

    get canUndo() {
      return steps.canUndo;
    },
    get nextSteps() {
      return steps.nextSteps;
    },
    get canRedo() {
      return steps.canRedo;
    },
    undo: (options) => steps.undo(options),
    redo: (options) => steps.redo(options),
    revert: (revision, options) => steps.revert(revision, options),

    select(keys) {
      const { data } = selection.safeParse(keys.slice(0, MAX_SELECTION));
      if (!data) throw problemError("bad-request", say("notSelection"));
      session.select(data);
    },
    on: (event, listener) => session.events.add(event, listener),
    watch: (key, listener) => replicas.watch(key, listener),

    settled: () => session.settled(),
    disconnect: () => session.stop(),
    reconnect: () => session.start(),
    close: () => session.close(problemError("unavailable", say("closed")).problem),
  };
}
