import type { JSX } from "preact";
import "./avatar.css";

/** Each carries white text, and none is the blue of one's own selection. */
const COLOURS = ["#c2410c", "#0f766e", "#9333ea", "#be185d", "#4d7c0f", "#a16207", "#0e7490", "#a21caf"];

/** As `#rrggbb`, the same in every browser. */
export function userColour(user: string): string {
  let hash = 0;
  for (const character of user) hash = (hash * 31 + (character.codePointAt(0) ?? 0)) % 65_521;
  return COLOURS[hash % COLOURS.length];
}

export function Avatar({ user, size = 22 }: { readonly user: string; readonly size?: number }): JSX.Element {
  const style = { background: userColour(user), width: `${size}px`, height: `${size}px`, fontSize: `${size / 2}px` };
  return (
    <span class="avatar" role="img" aria-label={user} title={user} style={style}>
      {/[\p{L}\p{N}]/u.exec(user)?.[0].toUpperCase() ?? "?"}
    </span>
  );
}
