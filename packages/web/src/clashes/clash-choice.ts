import { type Signal, signal } from "@preact/signals";
import type { Clash, ClashSummary } from "#protocol";
import { type Focus, focus } from "../view/focus.ts";

/** Of the two elements, in the list and in the view. */
export const COLOURS = { a: "#e5484d", b: "#2fa36b" };

type Chosen = ClashSummary & Partial<Pick<Clash, "status">>;

/** The clash that is opened in a list, and set apart in the view. */
export class ClashChoice {
  readonly chosen: Signal<Chosen | undefined> = signal();
  private shown?: Focus;

  show(clash: Chosen): void {
    const [x, y, z] = clash.point;
    const elements = (["a", "b"] as const).map((side) => {
      const { model, key } = clash[side];
      return { model, key, colour: COLOURS[side] };
    });
    this.chosen.value = clash;
    this.shown = { elements, point: [x, y, z] };
    focus.value = this.shown;
  }

  /** A second click ends the choice, unless the view has been turned to something else since the first. */
  toggle(clash: Chosen): void {
    if (this.chosen.peek()?.id === clash.id && this.isInView) this.clear();
    else this.show(clash);
  }

  clear(): void {
    this.chosen.value = undefined;
    if (this.isInView) focus.value = undefined;
  }

  /** Moves the mark with the clash, and takes it away when the clash ends. */
  follow(clashes: readonly Chosen[]): void {
    const before = this.chosen.peek();
    if (!before) return;
    const now = clashes.find(({ id }) => id === before.id);
    const place = ({ a, b, point }: Chosen): string => JSON.stringify([a.key, b.key, point]);
    if (!now) this.clear();
    else if (this.isInView && place(now) !== place(before)) this.show(now);
  }

  private get isInView(): boolean {
    return this.shown !== undefined && focus.peek() === this.shown;
  }
}
