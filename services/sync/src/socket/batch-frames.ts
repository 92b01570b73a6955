import type { ModelState } from "#model";
import type { EntityState } from "#protocol";
import type { StoredCommit } from "#store";
import { Frame } from "./frame.ts";

interface Touch {
  readonly key: string;
  /** Its number in the batch. */
  readonly place: number;
  readonly updates: string[];
  /** The entity must be read again. */
  fresh: boolean;
  /** Its document started afresh. */
  reset: boolean;
  /** JSON texts for the two lists of the message. */
  texts?: { readonly documents: string[]; readonly entities: string[] };
}

/** The `commits` message of one batch. Each part is serialised once, and clients with the same parts share a frame. */
export class BatchFrames {
  private readonly commits: Frame;
  private readonly touched = new Map<string, Touch>();
  private readonly frames = new Map<string, Frame>();

  /** `state` has just taken the batch. */
  constructor(
    batch: readonly StoredCommit[],
    private readonly state: ModelState,
  ) {
    this.commits = new Frame(`{"type":"commits","commits":${JSON.stringify(batch.map(({ commit }) => commit))}`);
    for (const { commit, result } of batch) {
      if (!result) continue;
      for (const { key, update } of result.documents) {
        if (update === undefined) this.touch(key).reset = true;
        else this.touch(key).updates.push(update);
      }
      for (const { key, changeAction } of commit.changes) if (changeAction === "ADDED") this.touch(key).reset = true;
      for (const key of result.refresh) this.touch(key).fresh = true;
      // A resource has no document.
      for (const { id } of result.writes) this.touch(`#${id}`).fresh = true;
    }
  }

  frameFor(loaded: ReadonlySet<string>): Frame {
    const followed: Touch[] = [];
    if (loaded.size < this.touched.size) {
      for (const key of loaded) {
        const touch = this.touched.get(key);
        if (touch) followed.push(touch);
      }
      // Clients that loaded the same entities in another order share a frame too.
      followed.sort((a, b) => a.place - b.place);
    } else for (const touch of this.touched.values()) if (loaded.has(touch.key)) followed.push(touch);
    const name = followed.map(({ place }) => place).join();
    const frame = this.frames.get(name) ?? this.build(followed);
    this.frames.set(name, frame);
    return frame;
  }

  private build(followed: readonly Touch[]): Frame {
    const parts = followed.map((touch) => this.textsOf(touch));
    const list = (name: "documents" | "entities"): string => {
      const items = parts.flatMap((part) => part[name]);
      return items.length > 0 ? `,"${name}":[${items.join(",")}]` : "";
    };
    return new Frame(`${list("documents")}${list("entities")}}`, this.commits);
  }

  private textsOf(touch: Touch): NonNullable<Touch["texts"]> {
    const { key, updates, fresh, reset } = touch;
    touch.texts ??= {
      documents: reset ? [] : updates.map((update) => JSON.stringify({ key, update })),
      entities: fresh || reset ? [JSON.stringify(entityState(this.state, key, reset))] : [],
    };
    return touch.texts;
  }

  private touch(key: string): Touch {
    const touch = this.touched.get(key) ?? { key, place: this.touched.size, updates: [], fresh: false, reset: false };
    this.touched.set(key, touch);
    return touch;
  }
}

export function entityState(state: ModelState, name: string, withDocument: boolean): EntityState {
  const entity = state.entity(name) ?? null;
  const key = entity?.key ?? name;
  return { key, entity, document: entity && withDocument ? state.document(key) : undefined };
}
