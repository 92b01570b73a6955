import { Copy } from "lucide-preact";
import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { type NewToken, type Role, role as roles } from "#protocol";
import { api } from "../app/api.ts";
import { signInLink } from "../app/session.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { FormDialog, RadioGroup, TextField } from "../ui/form-dialog.tsx";
import { t } from "./texts.ts";

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

interface Props {
  readonly model: string;
  readonly onClose: () => void;
}

export function InviteDialog({ model, onClose }: Props): JSX.Element {
  const [user, setUser] = useState("");
  const [role, setRole] = useState<Role>("viewer");
  const [made, setMade] = useState<NewToken>();
  const make = async (): Promise<void> =>
    setMade(await api<NewToken>("POST", "/v1/tokens", { body: { user: user.trim(), role, model } }));

  if (made) return <Invitation model={model} made={made} onClose={onClose} />;
  return (
    <FormDialog
      title={t("inviteTitle", { model })}
      action={t("makeLink")}
      disabled={!user.trim()}
      onSubmit={make}
      onClose={onClose}
    >
      <TextField label={t("invitee")} value={user} onInput={setUser} />
      <RadioGroup
        name="role"
        legend={t("role")}
        options={roles.options}
        labelOf={(each) => t(each)}
        hintOf={(each) => t(`${each}May`)}
        value={role}
        onChange={setRole}
      />
    </FormDialog>
  );
}

function Invitation({ model, made: { token, user }, onClose }: Props & { readonly made: NewToken }): JSX.Element {
  const field = useRef<HTMLInputElement>(null);
  const [status, setStatus] = useState<"copied" | "copyByHand">();
  const link = signInLink(token, model);
  useEffect(() => field.current?.select(), []);

  /** A page that is served over plain HTTP has no clipboard. */
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(link);
      setStatus("copied");
    } catch {
      field.current?.select();
      setStatus("copyByHand");
    }
  }

  const actions = (
    <Button variant="primary" icon={Copy} onClick={copy}>
      {t("copy")}
    </Button>
  );
  return (
    <Dialog title={t("inviteTitle", { model })} actions={actions} onClose={onClose}>
      <div class="form-stack">
        <input ref={field} readOnly aria-label={t("link", { user })} value={link} />
        <p class="form-hint">{t("linkHint", { user })}</p>
        {LOOPBACK.test(location.hostname) && <p class="form-question">{t("localLink")}</p>}
        {status && <p role="status">{t(status)}</p>}
      </div>
    </Dialog>
  );
}
