import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { onTestFinished } from "vitest";

type Direction = "up" | "down";

/** A network between a client and a server, at an address that stays while servers come and go. It ends with the test. */
export class Cable {
  url = "";
  /** What is sent in these directions is lost, and neither end is told. */
  private readonly losing = new Set<Direction>();
  private readonly sockets = new Set<Socket>();
  private isCut = false;

  private constructor(public target: () => string) {}

  static async to(target: () => string): Promise<Cable> {
    const cable = new Cable(target);
    const listener = createServer({ noDelay: true }, (socket) => cable.carry(socket)).listen(0, "127.0.0.1");
    await once(listener, "listening");
    cable.url = `http://127.0.0.1:${(listener.address() as AddressInfo).port}`;
    onTestFinished(() => {
      cable.cut();
      listener.close();
    });
    return cable;
  }

  cut(): void {
    this.isCut = true;
    for (const socket of this.sockets) socket.destroy();
  }

  lose(direction: Direction): void {
    this.losing.add(direction);
  }

  /** A connection that lost bytes cannot go on, so it is broken first. */
  mend(): void {
    if (this.losing.size > 0) this.cut();
    this.losing.clear();
    this.isCut = false;
  }

  private carry(near: Socket): void {
    if (this.isCut) return void near.destroy();
    const far = connect({ host: "127.0.0.1", port: Number(new URL(this.target()).port), noDelay: true });
    const pipe = (from: Socket, to: Socket, direction: Direction) => {
      this.sockets.add(from);
      from.on("data", (bytes) => this.losing.has(direction) || to.write(bytes));
      from.on("error", () => to.destroy());
      from.on("close", () => {
        this.sockets.delete(from);
        to.end();
      });
    };
    pipe(near, far, "up");
    pipe(far, near, "down");
  }
}
