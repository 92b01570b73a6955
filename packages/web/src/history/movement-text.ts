import { type Change, type Difference, type Field, inMetres, splitMovement } from "#protocol";
import { t } from "./texts.ts";

export type Placed = Pick<Change, "fields"> & Pick<Difference, "moved" | "rotated">;

/** Such as "moved 0.3 m" and "turned 90°", and the fields that these do not cover. */
export function wordMovement(
  { fields, moved, rotated }: Placed,
  metresPerUnit: number | undefined,
): { words: string[]; rest: readonly Field[] } {
  const { movement, rest } = splitMovement(fields);
  const distance = moved ? Math.hypot(...moved) : movement.distance;
  const degrees = rotated ?? movement.degrees;
  const shown = (length: number): number => inMetres(length, metresPerUnit ?? 1);
  const words: string[] = [];
  if (distance) {
    const text = t(metresPerUnit ? "moved" : "movedInUnits", { n: shown(distance) });
    words.push(moved ? `${text} (${moved.map(shown).join(", ")})` : text);
  }
  if (degrees) words.push(t("turned", { n: degrees }));
  if (movement.reparented) words.push(t("reparented"));
  return { words, rest };
}
