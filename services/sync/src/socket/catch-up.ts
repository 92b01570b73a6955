import { Frame } from "./frame.ts";
import type { Room } from "./room.ts";
import type { Wire } from "./wire.ts";

const COMMITS_PER_READ = 100;

/**
 * Sends the commits after a revision from the log, as fast as the client reads them, and none that the room has yet to
 * broadcast. `goLive` is called in the same turn as the last comparison of revisions, so there is no gap and no repeat.
 */
export async function catchUp(wire: Wire, room: Room, after: number, goLive: () => void): Promise<void> {
  for (let sent = after; wire.open && sent < room.revision; ) {
    for (const commits of await room.model.read(sent, Math.min(COMMITS_PER_READ, room.revision - sent))) {
      if (!wire.open) return;
      wire.send(new Frame("}", commits));
      sent = commits.revision;
      await wire.drained();
    }
  }
  if (wire.open) goLive();
}
