import { say } from "#messages/client";
import {
  type ClientMessage,
  type Commit,
  commitRequest,
  MAIN,
  type Peer,
  PROTOCOL_VERSION,
  type Problem,
  ProblemError,
  problemError,
  type ServerMessage,
  type UnsavedText,
} from "#protocol";
import { joinKeystrokes } from "../editing/actions.ts";
import {
  CANCELLED,
  type Draft,
  type Edit,
  EditError,
  type Intent,
  isRevert,
  keysOf,
  type QueueOptions,
} from "../editing/edit.ts";
import { EditQueue } from "../editing/edit-queue.ts";
import { newGlobalId } from "../editing/global-id.ts";
import { type EditStorage, type KeptEdit, resumable, versionOf } from "../editing/kept-edits.ts";
import { Phrases } from "../editing/phrases.ts";
import { Replicas } from "../editing/replicas.ts";
import { UndoStack } from "../editing/undo.ts";
import type { ClientEvents, ConnectionState } from "../events.ts";
import { Listeners } from "../listeners.ts";
import type { RetryOptions } from "../types.ts";
import type { ConnectOptions } from "./connect-options.ts";
import { Connection, socketUrl } from "./connection.ts";
import { Http } from "./http.ts";
import { Requests } from "./requests.ts";
import { webSocketTransport } from "./transport.ts";

const SYNC_RETRY_MS = 500;

/** One running client, across its connections: it hands each message to the part that it concerns. */
export class Session {
  readonly events = new Listeners<ClientEvents>();
  readonly requests = new Requests();
  readonly replicas: Replicas;
  readonly queue: EditQueue;
  readonly steps: UndoStack = new UndoStack(this);
  readonly phrases: Phrases = new Phrases(this);
  readonly random: (bytes: number) => Uint8Array;
  state: ConnectionState = "offline";
  revision = 0;
  peers: readonly Peer[] = [];
  welcome?: ServerMessage<"welcome">;
  readonly application: string;
  /** The name of its branch. Undefined on main. */
  readonly branch?: string;
  /** Why it was closed. */
  ended?: Problem;
  /** Starts the ids of its edits. It is new even where the session is an earlier one. */
  private readonly prefix: string;
  private readonly id: string;
  private readonly storage?: EditStorage;
  private readonly resumed: readonly KeptEdit[];
  private readonly kept = new Map<string, KeptEdit>();
  private readonly connection: Connection;
  private routes?: Http;
  private live = false;
  private announced = 0;
  private edits = 0;
  private selection: string[] = [];
  private whenIdle: (() => void)[] = [];

  constructor(private readonly options: ConnectOptions) {
    const { model, token, application = "ifcsync client", transport = webSocketTransport } = options;
    this.branch = options.branch === MAIN ? undefined : options.branch;
    const query = this.branch === undefined ? "" : `?branch=${encodeURIComponent(this.branch)}`;
    const urls = [options.server].flat().map((server) => socketUrl(server, model) + query);
    if (urls.length === 0) throw problemError("bad-request", say("noServers"));
    this.random = options.random ?? ((bytes) => crypto.getRandomValues(new Uint8Array(bytes)));
    this.application = application;
    this.storage = options.storage;
    this.resumed = resumable(options.resume ?? []);
    this.prefix = newGlobalId(this.random);
    this.id = this.resumed.at(0)?.session ?? this.prefix;
    this.edits = this.resumed.at(-1)?.sequence ?? 0;
    this.connection = new Connection(urls, token, transport, this.random, {
      hello: (secret) => ({
        type: "hello",
        protocol: PROTOCOL_VERSION,
        token: secret,
        session: this.id,
        application,
        modelId: this.resumed.at(0)?.modelId,
        branchId: this.welcome?.branchId,
        ...(this.welcome && { after: this.revision, modelId: this.welcome.modelId }),
      }),
      message: (message) => this.receive(message),
      lost: (problem) => this.leave("connecting", problem),
      failed: (problem) => {
        // Nothing more can be sent, so the open phrase must not come back as one that may have landed.
        this.queue.pause();
        this.close(problem);
      },
    });
    this.replicas = new Replicas(this.requests, {
      send: (message) => this.live && this.connection.send(message),
      fresh: () => this.goOnline(),
      reloadFailed: (reason) => this.live && this.connection.lose(reason),
    });
    this.queue = new EditQueue(this.replicas, {
      refused: (error) => this.events.emit("refused", error),
      ended: (edit, outcome) => {
        this.steps.ended(edit, outcome);
        this.forget(edit, outcome instanceof EditError && outcome.problem !== CANCELLED ? outcome : undefined);
      },
      bound: ({ id }) => {
        const kept = this.kept.get(id);
        if (kept) this.storage?.keep(kept);
      },
      again: (edit) => this.retry([edit], { overwrite: true }),
      revert: (edit) => this.revert(edit),
      changed: () => this.announce(),
    });
  }

  /** For use after the welcome, which gives the model's id. */
  get http(): Http {
    const { branch: name, welcome } = this;
    const branch = name !== undefined && welcome?.branchId !== undefined ? { name, id: welcome.branchId } : undefined;
    this.routes ??= new Http({ ...this.options, modelId: welcome?.modelId }, "models", branch);
    return this.routes;
  }

  /** As `http`, for what a model has once for all its branches. */
  get mainHttp(): Http {
    return this.branch === undefined ? this.http : new Http({ ...this.options, modelId: this.welcome?.modelId });
  }

  edit(
    draft: Draft,
    { fault, record, keystroke, id = `${this.prefix}-${this.edits + 1}` }: QueueOptions = {},
  ): Promise<Commit> {
    const asked = this.queue.outcomeOf(id);
    if (asked) return asked;
    this.edits++;
    const checked = fault ?? (isRevert(draft) ? draft.ops : check(draft));
    if (typeof checked === "string") {
      return this.queue.giveBack({ ...draft, id, base: this.revision }, problemError("bad-request", checked).problem);
    }
    const ops = checked.map((op) => (op.op === "create" ? op : { ...op, id: this.replicas.keyFor(op.id) }));
    const edit = { ...draft, id, ops, base: this.revision };
    // During a catch-up the revision runs ahead of what the entities show.
    const seen = keysOf(edit).reduce(
      (oldest, key) => Math.min(oldest, this.replicas.find(key)?.staleSince ?? oldest),
      this.revision,
    );
    const based = { ...edit, base: draft.base ?? seen };
    if (this.ended) return this.queue.giveBack(based, this.ended);
    if (!keystroke) this.phrases.endRun();
    const intent = keystroke ? this.phrases.take(based) : based;
    this.keep(intent);
    if (record) record(intent);
    else this.steps.record(intent);
    const outcome = keystroke ? this.queue.hold(intent) : this.queue.add(intent);
    this.announce();
    return outcome;
  }

  retry(edits: readonly Edit[], { overwrite, acceptErrors }: RetryOptions = {}): Promise<Commit> {
    const outcomes = joinKeystrokes(edits).map(({ takesBack, ...edit }) => {
      if (!takesBack || edit.typing) return this.edit({ ...edit, overwrite: overwrite ?? edit.overwrite });
      return this.edit({ ...edit, takesBack: { ...takesBack, acceptErrors: acceptErrors ?? takesBack.acceptErrors } });
    });
    if (outcomes.length === 0) throw problemError("bad-request", say("noEdits"));
    const outcome = Promise.all(outcomes).then((commits) => commits[commits.length - 1]);
    // As for any edit, an application may listen for `refused` instead.
    outcome.catch(() => {});
    return outcome;
  }

  cancel(id: string): boolean {
    const cancelled = this.queue.cancelAction(id);
    this.announce();
    return cancelled;
  }

  /** Tells the listeners, once a message or a call is wholly taken in. */
  announce(): void {
    this.replicas.notify();
    this.steps.tell();
    this.phrases.show();
    if (this.announced !== this.queue.version) {
      this.announced = this.queue.version;
      this.events.emit("actions");
    }
    if (this.idle) for (const resolve of this.whenIdle.splice(0)) resolve();
  }

  /** Queues the edits of the earlier session, once the texts that they type in are loaded. */
  async resume(): Promise<void> {
    const { resumed } = this;
    if (resumed.length === 0) return;
    if (resumed[0].user !== this.welcome?.user) {
      this.close(problemError("forbidden", say("keptUser", { user: resumed[0].user })).problem);
    }
    if (resumed[0].branchId !== this.welcome?.branchId) {
      const made = resumed[0].branchId === undefined ? "main" : say("anotherBranch");
      const detail = say("keptBranch", { Made: made, branch: this.branch ?? "main" });
      this.close(problemError("bad-request", detail).problem);
    }
    const typedIn = [...new Set(resumed.flatMap(({ edit }) => (edit.typing ? keysOf(edit) : [])))];
    const loads = await Promise.allSettled(typedIn.map((key) => this.replicas.load(key)));
    // Without its document, typing would replace the text. A deleted entity is for the server to explain.
    const failed = loads.find((load) => load.status === "rejected" && load.reason.problem.code !== "not-found");
    if (failed?.status === "rejected") this.close(failed.reason.problem);
    if (this.ended) throw new ProblemError(this.ended);
    for (const kept of resumed) {
      this.kept.set(kept.edit.id, kept);
      void this.queue.add(kept.edit, true);
    }
    for (const key of typedIn) this.replicas.release(key);
  }

  select(selection: string[]): void {
    this.selection = selection;
    if (this.live) this.connection.send({ type: "select", selection });
  }

  showTyping(typing: UnsavedText | undefined): void {
    if (this.live) this.connection.send({ type: "typing", typing });
  }

  endTyping(): void {
    this.phrases.endRun();
    this.announce();
  }

  async settled(): Promise<void> {
    for (;;) {
      this.phrases.send();
      while (!this.idle) await new Promise<void>((resolve) => this.whenIdle.push(resolve));
      const problem = await new Promise<Problem | undefined>((resolve) =>
        this.requests.ask({ type: "sync" }, () => resolve(undefined), resolve),
      );
      if (problem?.code === "unavailable" && this.state !== "closed") {
        await new Promise((resolve) => setTimeout(resolve, SYNC_RETRY_MS));
      } else if (this.idle) return;
    }
  }

  start(): void {
    if (this.state === "closed" || this.live) return;
    this.connection.start();
    this.leave("connecting");
  }

  stop(): void {
    if (this.state === "closed") return;
    this.phrases.send();
    this.connection.stop();
    this.leave("offline");
  }

  close(problem: Problem): void {
    if (this.state === "closed") return;
    this.phrases.endRun();
    this.live = false;
    this.connection.stop();
    this.ended = problem;
    this.queue.end(problem);
    this.requests.end(problem);
    this.leave("closed", problem);
  }

  private async revert({ id, message, takesBack }: Intent): Promise<Commit | undefined> {
    const json = {
      id,
      message,
      acceptErrors: takesBack?.acceptErrors,
      run: takesBack?.run,
      application: this.application,
      session: this.id,
    };
    const commit = await this.http.json<Commit>("POST", `/commits/${takesBack?.revision}/revert`, { json });
    return commit.revision <= this.revision ? commit : undefined;
  }

  private keep(edit: Intent): void {
    if (!this.storage || !this.welcome) return;
    const { modelId, branchId, user } = this.welcome;
    const version = versionOf(edit, branchId);
    const kept = {
      version,
      modelId,
      ...(branchId && { branchId }),
      user,
      session: this.id,
      sequence: this.edits,
      edit,
    };
    this.kept.set(edit.id, kept);
    this.storage.keep(kept);
  }

  private forget({ id }: Intent, error?: EditError): void {
    const kept = this.kept.get(id);
    this.kept.delete(id);
    const mayResume = this.ended?.code === "unavailable" || this.ended?.code === "unauthorized";
    if (kept && !mayResume) this.storage?.forget(kept, error);
  }

  private get idle(): boolean {
    return this.state === "closed" || (this.state === "online" && this.queue.size === 0);
  }

  private receive(message: ServerMessage): void {
    switch (message.type) {
      case "welcome":
        // A server that is older than branches passes over the name, and the edits would land on main.
        if (this.branch !== undefined && message.branchId === undefined) {
          this.close(problemError("bad-request", say("noBranches")).problem);
          return;
        }
        if (!this.welcome) this.revision = message.revision;
        this.welcome = message;
        break;
      case "commits":
        this.replicas.receive(message);
        for (const commit of message.commits) {
          this.revision = commit.revision;
          this.queue.landed(commit);
        }
        break;
      case "live":
        this.live = true;
        this.phrases.forgetShown();
        if (this.selection.length > 0) this.select(this.selection);
        this.requests.resume((request) => this.connection.send(request));
        if (this.replicas.fresh) this.goOnline();
        break;
      case "acknowledged":
        this.queue.landed(message.commit);
        break;
      case "refused":
        this.queue.refused(message, this.revision);
        break;
      case "presence": {
        const peers = new Map([...this.peers, ...message.peers].map((peer) => [peer.id, peer]));
        for (const id of [...message.left, this.welcome?.peerId ?? ""]) peers.delete(id);
        this.setPeers([...peers.values()]);
        break;
      }
      case "loaded":
      case "found":
      case "synced":
      case "problem":
        this.requests.receive(message);
        break;
    }
    this.queue.pump();
    this.announce();
    if (message.type === "commits") for (const commit of message.commits) this.events.emit("commit", commit);
  }

  private goOnline(): void {
    if (!this.welcome || this.state !== "connecting") return;
    this.connection.succeeded();
    this.queue.resume({ welcome: this.welcome, send: (message: ClientMessage) => this.connection.send(message) });
    this.setState("online");
  }

  private leave(state: ConnectionState, reason?: Problem): void {
    this.live = false;
    this.requests.pause();
    this.queue.pause();
    if (state !== "closed") this.replicas.reloadAll(this.revision);
    this.setState(state, reason);
    this.setPeers([]);
    this.announce();
  }

  private setState(state: ConnectionState, reason?: Problem): void {
    if (state === this.state) return;
    this.state = state;
    this.events.emit("state", state, reason);
  }

  private setPeers(peers: readonly Peer[]): void {
    if (JSON.stringify(peers) === JSON.stringify(this.peers)) return;
    this.peers = peers;
    this.events.emit("presence", peers);
  }
}

/** A copy of the ops, or what is wrong with them. JSON would turn a NaN into null, and so clear the value. */
function check({ ops, message, base }: Draft): Intent["ops"] | string {
  try {
    const { error } = commitRequest.safeParse({ ops, message, base });
    return error ? `${error.issues[0].path.join(".")}: ${error.issues[0].message}` : JSON.parse(JSON.stringify(ops));
  } catch {
    return say("tooDeep");
  }
}
