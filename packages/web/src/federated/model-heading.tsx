import { batch } from "@preact/signals";
import { Blend, Eye, EyeOff, Palette } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { IconButton } from "../ui/button.tsx";
import type { Viewer } from "../view/viewer.ts";
import { t } from "./texts.ts";

/** Calmer than those of queries and clashes, which must stand out against them. */
const MODEL_COLOURS = ["#d9a441", "#2f9c85", "#8e6fc1", "#c4735a", "#7fa6bf", "#97a857", "#c583a8", "#77716b"];
const colourOf = (at: number): string => MODEL_COLOURS[at % MODEL_COLOURS.length];

interface ModelHeadingProps {
  readonly model: string;
  readonly viewer?: Viewer;
  /** Its name, or a button with that. */
  readonly children: ComponentChildren;
  readonly end?: ComponentChildren;
}

/** A model's line in the list, with how it is drawn. */
export function ModelHeading({ model, viewer, children, end }: ModelHeadingProps): JSX.Element {
  const look = viewer?.models.value.find((drawn) => drawn.model === model)?.look;
  const { hidden = false, ghost = false, colour } = look?.value ?? {};
  const change = (part: { hidden?: boolean; ghost?: boolean; colour?: string }): void => {
    if (look) look.value = { ...look.value, ...part };
  };
  return (
    <div class="federated-model" data-hidden={hidden || undefined}>
      {children}
      {colour && (
        <input
          type="color"
          aria-label={t("colourOf", { name: model })}
          value={colour}
          onChange={({ currentTarget }) => change({ colour: currentTarget.value })}
        />
      )}
      {look && (
        <>
          <IconButton
            icon={Blend}
            label={t("ghostModel", { model })}
            pressed={ghost}
            onClick={() => change({ ghost: !ghost })}
          />
          <IconButton
            icon={hidden ? EyeOff : Eye}
            label={t(hidden ? "showModel" : "hideModel", { model })}
            onClick={() => change({ hidden: !hidden })}
          />
        </>
      )}
      {end}
    </div>
  );
}

/** Gives each model a colour, or takes them all away. */
export function ColourByModel({ viewer }: { readonly viewer: Viewer }): JSX.Element {
  const models = viewer.models.value.toSorted((a, b) => a.model.localeCompare(b.model));
  const isOn = models.some(({ look }) => look.value.colour);
  const toggle = (): void =>
    batch(() => {
      for (const [at, { look }] of models.entries())
        look.value = { ...look.value, colour: isOn ? undefined : colourOf(at) };
    });
  return <IconButton icon={Palette} label={t("colourByModel")} pressed={isOn} onClick={toggle} />;
}
