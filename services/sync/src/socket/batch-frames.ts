import type { ModelState } from "#model";
import type { EntityState } from "#protocol";
import type { Landed } from "#store";

interface Touch {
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
  private readonly commits: string;
  private readonly touched = new Map<string, Touch>();
  private readonly frames = new Map<string, Buffer>();

  /** `state` has just taken the batch. */
  constructor(
    batch: readonly Landed[],
    private readonly state: ModelState,
  ) {
    this.commits = JSON.stringify(batch.map(({ commit }) => commit));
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

  frameFor(loaded: ReadonlySet<string>): Buffer {
    const [fewer, more] = loaded.size < this.touched.size ? [loaded, this.touched] : [this.touched, loaded];
    const keys = [...fewer.keys()].filter((key) => more.has(key));
    const name = JSON.stringify(keys);
    const frame = this.frames.get(name) ?? this.build(keys);
    this.frames.set(name, frame);
    return frame;
  }

  private build(keys: readonly string[]): Buffer {
    const parts = keys.map((key) => this.textsOf(key));
    const list = (name: "documents" | "entities"): string => {
      const items = parts.flatMap((part) => part[name]);
      return items.length > 0 ? `,"${name}":[${items.join(",")}]` : "";
    };
    return Buffer.from(`{"type":"commits","commits":${this.commits}${list("documents")}${list("entities")}}`);
  }

  private textsOf(key: string): NonNullable<Touch["texts"]> {
    const touch = this.touch(key);
    const { updates, fresh, reset } = touch;
    touch.texts ??= {
      documents: reset ? [] : updates.map((update) => JSON.stringify({ key, update })),
      entities: fresh || reset ? [JSON.stringify(entityState(this.state, key, reset))] : [],
    };
    return touch.texts;
  }

  private touch(key: string): Touch {
    const touch = this.touched.get(key) ?? { updates: [], fresh: false, reset: false };
    this.touched.set(key, touch);
    return touch;
  }
}

export function entityState(state: ModelState, name: string, withDocument: boolean): EntityState {
  const entity = state.entity(name) ?? null;
  const key = entity?.key ?? name;
  return { key, entity, document: entity && withDocument ? state.document(key) : undefined };
}
