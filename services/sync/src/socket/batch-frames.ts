import type { CommitsText, Touch } from "#store";
import { Frame } from "./frame.ts";

/** The `commits` message of one batch. Clients that follow the same of its entities share a frame. */
export class BatchFrames {
  private readonly places: Map<string, number>;
  private readonly frames = new Map<string, Frame>();

  constructor(
    private readonly commits: CommitsText,
    private readonly touches: readonly Touch[],
  ) {
    this.places = new Map(touches.map(({ key }, place) => [key, place]));
  }

  frameFor(loaded: ReadonlySet<string>): Frame {
    const followed: number[] = [];
    if (loaded.size < this.places.size) {
      for (const key of loaded) {
        const place = this.places.get(key);
        if (place !== undefined) followed.push(place);
      }
      // Clients that loaded the same entities in another order share a frame too.
      followed.sort((a, b) => a - b);
    } else for (const [key, place] of this.places) if (loaded.has(key)) followed.push(place);
    const name = followed.join();
    const frame = this.frames.get(name) ?? this.build(followed);
    this.frames.set(name, frame);
    return frame;
  }

  private build(followed: readonly number[]): Frame {
    const list = (name: "documents" | "entities"): string => {
      const items = followed.flatMap((place) => this.touches[place][name]);
      return items.length > 0 ? `,"${name}":[${items.join(",")}]` : "";
    };
    return new Frame(`${list("documents")}${list("entities")}}`, this.commits);
  }
}
