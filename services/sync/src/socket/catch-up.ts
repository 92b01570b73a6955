import type { LiveModel } from "#store";
import { Frame } from "./frame.ts";
import type { Wire } from "./wire.ts";

const COMMITS_PER_READ = 100;
const FRAME_LENGTH = 256 * 1024;

/**
 * Sends the commits after a revision from the log, as fast as the client reads them. `goLive` is called in the same
 * turn as the last comparison of revisions, so the hand-over has no gap and no repeat.
 */
export async function catchUp(wire: Wire, model: LiveModel, after: number, goLive: () => void): Promise<void> {
  for (let sent = after; wire.open && sent < model.state.revision; ) {
    const batch = await model.read(sent, COMMITS_PER_READ);
    sent += batch.length;
    let texts = "";
    for (const landed of batch) {
      if (!wire.open) return;
      texts += (texts && ",") + JSON.stringify(landed.commit);
      if (texts.length < FRAME_LENGTH && landed !== batch.at(-1)) continue;
      wire.send(new Frame(`{"type":"commits","commits":[${texts}]}`));
      texts = "";
      await wire.drained();
    }
  }
  if (wire.open) goLive();
}
