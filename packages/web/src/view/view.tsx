import type { JSX } from "preact";
import { useWorkspace } from "../workspace/workspace.ts";
import { ColourCard } from "./colour-card.tsx";
import { Surface } from "./surface.tsx";
import { Toolbar } from "./toolbar.tsx";

/** The 3D view of the open model. */
export function View(): JSX.Element {
  const workspace = useWorkspace();
  const { model, branch } = workspace;
  return (
    <Surface key={`${model} ${branch}`} onOpen={(viewer) => viewer.add({ model, workspace })}>
      {(viewer) => (
        <>
          {viewer && <Toolbar viewer={viewer} />}
          <ColourCard />
        </>
      )}
    </Surface>
  );
}
