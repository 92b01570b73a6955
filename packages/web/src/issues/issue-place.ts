import type { Workspace } from "../workspace/workspace.ts";

/** The page that issues are shown on. */
export interface PaneProps {
  readonly project: string;
  /** On a model's page, which lists only the issues about that model. */
  readonly model?: string;
  readonly workspaces: readonly Workspace[];
  /** More workspaces are to come, which a view waits for before it is restored. */
  readonly isOpening?: boolean;
}
