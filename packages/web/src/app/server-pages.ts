import { Boxes, FolderKanban, Inbox, type LucideIcon, Settings } from "lucide-preact";
import type { Session } from "./session.ts";
import { t } from "./texts.ts";

interface ServerPage {
  readonly page: "models" | "projects" | "inbox" | "admin";
  readonly label: string;
  readonly icon: LucideIcon;
}

/** The pages above all projects that this user has. */
export function serverPages({ role, model }: Session): ServerPage[] {
  const pages = [
    { page: "models", icon: Boxes, isOffered: role !== "member" },
    { page: "projects", icon: FolderKanban, isOffered: model === undefined },
    { page: "inbox", icon: Inbox, isOffered: model === undefined },
    { page: "admin", icon: Settings, isOffered: role === "admin" },
  ] as const;
  return pages.filter(({ isOffered }) => isOffered).map(({ page, icon }) => ({ page, icon, label: t(page) }));
}
