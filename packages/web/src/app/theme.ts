import { type Signal, signal } from "@preact/signals";
import { readPreference, writePreference } from "../preferences/preferences.ts";

export type Theme = "light" | "dark";

const system = matchMedia("(prefers-color-scheme: dark)");

function wanted(): Theme {
  const chosen = readPreference("theme");
  if (chosen === "light" || chosen === "dark") return chosen;
  return system.matches ? "dark" : "light";
}

export const theme: Signal<Theme> = signal(wanted());

// The first subscriber, so that later ones read the new theme's CSS variables.
theme.subscribe((value) => {
  document.documentElement.dataset.theme = value;
});
system.addEventListener("change", () => {
  theme.value = wanted();
});

export function chooseTheme(chosen: Theme): void {
  theme.value = chosen;
  writePreference("theme", chosen);
}
