import { ShieldOff } from "lucide-preact";
import type { JSX } from "preact";
import type { ModelSummary } from "#protocol";
import { show } from "../app/route.ts";
import { session } from "../app/session.ts";
import { useShown } from "../app/use-address.ts";
import { Empty } from "../ui/states.tsx";
import { Tabs } from "../ui/tabs.tsx";
import { Loaded } from "./parts.tsx";
import { listAll, useReading } from "./requests.ts";
import { Rules } from "./rules.tsx";
import { t } from "./texts.ts";
import { Tokens } from "./tokens.tsx";
import { Webhooks } from "./webhooks.tsx";
import "./admin.css";

const PANELS = { tokens: Tokens, rules: Rules, webhooks: Webhooks };
const TABS = ["tokens", "rules", "webhooks"] as const;

export function AdminPage(): JSX.Element {
  return session.value?.role === "admin" ? <Administration /> : <Empty icon={ShieldOff} title={t("adminsOnly")} />;
}

function Administration(): JSX.Element {
  const models = useReading(() => listAll<ModelSummary>("/v1/models", "models"));
  const named = useShown("tab");
  const tab = TABS.find((each) => each === named) ?? "tokens";
  const Panel = PANELS[tab];
  return (
    <div class="admin">
      <h1>{t("title")}</h1>
      <Tabs
        label={t("title")}
        tabs={TABS.map((id) => ({ id, label: t(id) }))}
        active={tab}
        onChange={(id) => show({ tab: id })}
      >
        <div class="admin-panel">
          <Loaded reading={models}>{(list) => <Panel models={list} />}</Loaded>
        </div>
      </Tabs>
    </div>
  );
}
