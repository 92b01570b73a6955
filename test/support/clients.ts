import { afterAll, afterEach, beforeAll, beforeEach } from "vitest";
import { type Client, type ConnectOptions, connect, type EditError, type Transport } from "#client";
import type { Role } from "#protocol";
import type { Limits } from "#sync";
import { webSocketTransport } from "../../packages/client/src/connection/transport.ts";
import { startServer, type TestServer } from "./server.ts";

/** A real socket whose messages a test can watch, hold up, change or lose. */
export class Line {
  readonly sent = [];
  readonly received = [];
  /** Milliseconds for each message. The order is kept. */
  delay = () => 0;
  /** What the client is given in place of a message from the server. */
  incoming = (message) => [message];
  /** What the server is given in place of a message from the client. */
  outgoing = (message) => [message];
  /** Breaks the connection, and loses what is under way. */
  cut = () => {};

  private gate?: Promise<void>;

  readonly transport: Transport = (url, events) => {
    let open = true;
    const lane = () => {
      let last = Promise.resolve();
      return (deliver, gate?) => {
        const delay = this.delay();
        const due = delay > 0 && new Promise((resolve) => setTimeout(resolve, delay));
        last = Promise.all([last, due, gate]).then(() => open && deliver());
      };
    };
    const [up, down] = [lane(), lane()];
    const link = webSocketTransport(url, {
      open: events.open,
      message: (text) =>
        down(() => {
          const message = JSON.parse(text);
          this.received.push(message);
          for (const given of this.incoming(message)) events.message(JSON.stringify(given));
        }),
      close: (reason) => down(() => events.close(reason)),
    });
    const close = () => {
      open = false;
      link.close();
    };
    this.cut = () => {
      close();
      events.close("cut");
    };
    return {
      send: (text) => {
        const message = JSON.parse(text);
        this.sent.push(message);
        for (const given of this.outgoing(message)) up(() => link.send(JSON.stringify(given)), this.gate);
      },
      close,
    };
  };

  /** Holds up what the client sends, until the returned function is called. */
  hold(): () => void {
    let release: () => void;
    this.gate = new Promise((resolve) => {
      release = resolve;
    });
    return release;
  }

  /** The ops of each commit sent. */
  get ops() {
    return this.sent.flatMap((message) => (message.type === "commit" ? message.commit.ops : []));
  }
}

/** One server for the tests around the call, and for each a fresh copy of the example building. */
export function useTeam(limits?: Partial<Limits>) {
  const clients: Client[] = [];
  let count = 0;
  const team = {
    server: undefined as TestServer,
    model: "",
    /** Walls of the ground floor. */
    wall: "",
    otherWall: "",
    storeys: [] as string[],
    spaces: [] as string[],

    /** Connects a user with a token of their own, and loads the wall. */
    async join(user: string, options: Partial<ConnectOptions> & { role?: Role } = {}) {
      const { id, token } = await team.server.makeToken(user, options.role);
      const line = new Line();
      const { url: server } = team.server;
      const client = await connect({ server, model: team.model, token, transport: line.transport, ...options });
      clients.push(client);
      await client.load(team.wall);
      return Object.assign(client, { line, tokenId: id });
    },
    entity: (key: string) => team.server.entity(team.model, key),
    revision: async () => (await team.server.store.model(team.model)).state.revision,
  };

  beforeAll(async () => {
    team.server = await startServer({ limits });
  });
  beforeEach(async () => {
    team.model = `house ${++count}`;
    await team.server.importModel(team.model);
    const keys = async (type) => (await team.server.entities(team.model, type)).map(({ key }) => key);
    const walls = await team.server.entities(team.model, "IfcWall");
    [team.wall, team.otherWall] = walls.filter((w) => w.attributes.Name.startsWith("Ground")).map(({ key }) => key);
    team.storeys = await keys("IfcBuildingStorey");
    team.spaces = await keys("IfcSpace");
  });
  afterEach(() => {
    for (const client of clients.splice(0)) client.close();
  });
  afterAll(() => team.server.stop());
  return team;
}

/** Twice, so that each has also seen what the others sent. */
export async function settle(...clients: Client[]): Promise<void> {
  await Promise.all(clients.map((client) => client.settled()));
  await Promise.all(clients.map((client) => client.settled()));
}

export function refusal(edit: Promise<unknown>): Promise<EditError> {
  return edit.then(
    () => Promise.reject(new Error("The edit was accepted")),
    (error) => error,
  );
}
