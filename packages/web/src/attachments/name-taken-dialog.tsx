import type { JSX } from "preact";
import { useNames } from "../history/use-names.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { t } from "./texts.ts";
import { uploadsOf } from "./uploads.ts";

const TIES_SHOWN = 10;

/** Open while an upload waits to be told what to do about another file of its name. */
export function NameTakenDialog(): JSX.Element | null {
  const question = uploadsOf(useWorkspace()).question.value;
  const nameOf = useNames();
  if (!question) return null;
  const { holder, answer } = question;
  const { name, user, entities } = holder;
  const actions = (
    <>
      <Button onClick={() => answer("skip")}>{t("skip")}</Button>
      <Button onClick={() => answer("replace")}>{t("replace")}</Button>
      <Button variant="primary" onClick={() => answer("keepBoth")}>
        {t("keepBoth")}
      </Button>
    </>
  );
  return (
    <Dialog title={t("taken", { name })} actions={actions} onClose={() => answer("skip")}>
      <p>{t("takenNote", { user })}</p>
      {entities.length > 0 && (
        <>
          <p>{t("takenTies")}</p>
          <ul>
            {entities.slice(0, TIES_SHOWN).map((key) => (
              <li key={key}>{nameOf(key) || key}</li>
            ))}
            {entities.length > TIES_SHOWN && <li>{t("more", { n: entities.length - TIES_SHOWN })}</li>}
          </ul>
        </>
      )}
    </Dialog>
  );
}
