import type { JSX } from "preact";
import { userColour } from "./user-colours.ts";
import "./avatar.css";

export function Avatar({ user, size = 22 }: { readonly user: string; readonly size?: number }): JSX.Element {
  const style = { background: userColour(user), width: `${size}px`, height: `${size}px`, fontSize: `${size / 2}px` };
  return (
    <span class="avatar" role="img" aria-label={user} title={user} style={style}>
      {/[\p{L}\p{N}]/u.exec(user)?.[0].toUpperCase() ?? "?"}
    </span>
  );
}
