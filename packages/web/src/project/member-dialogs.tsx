import type { JSX } from "preact";
import { useId, useState } from "preact/hooks";
import { type Member, memberRole, missesOrganization, type Organization } from "#protocol";
import { Choice, FormDialog, RadioGroup, TextField } from "../ui/form-dialog.tsx";
import { draftOf, type GrantDraft, GrantFields, grantOf } from "./grant-fields.tsx";
import { t } from "./texts.ts";

interface Props<Value> {
  /** Absent for a new one. */
  readonly old?: Value;
  readonly models: readonly string[];
  readonly onSubmit: (value: Value) => Promise<unknown>;
  readonly onClose: () => void;
}

interface MemberProps extends Props<Member> {
  readonly organizations: readonly Organization[];
}

export function MemberDialog({ old, models, organizations, onSubmit, onClose }: MemberProps): JSX.Element {
  const [user, setUser] = useState(old?.user ?? "");
  const [role, setRole] = useState(old?.role ?? "viewer");
  const [organization, setOrganization] = useState(old?.organization ?? "");
  const [drafts, setDrafts] = useState<readonly GrantDraft[]>(old?.write?.map(draftOf) ?? []);
  // An empty list of grants allows nothing, and saving another change must not turn it into everything.
  const hasGrants = drafts.length > 0 || old?.write?.length === 0;
  const [isDirect, setDirect] = useState(old?.role === "manager" && (old.write?.some(({ direct }) => direct) ?? false));
  const managerGrants = role === "manager" && isDirect ? [{ direct: true }] : undefined;
  const write = role === "editor" && hasGrants ? drafts.map(grantOf) : managerGrants;
  const asked = { role, organization: organization.trim() || undefined, write };
  const names = organizations.map(({ name }) => name);
  const list = useId();
  return (
    <FormDialog
      title={old ? t("edit", { name: old.user }) : t("invite")}
      action={t(old ? "save" : "makeLink")}
      disabled={!user.trim()}
      onSubmit={() => onSubmit({ user: user.trim(), ...asked })}
      onClose={onClose}
    >
      {!old && <TextField label={t("invitee")} value={user} onInput={setUser} />}
      <TextField label={t("organization")} list={list} value={organization} onInput={setOrganization} />
      <datalist id={list}>
        {names.map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
      <RadioGroup
        name="role"
        legend={t("role")}
        options={memberRole.options}
        labelOf={(each) => t(each)}
        hintOf={(each) => t(`${each}May`)}
        value={role}
        onChange={setRole}
      />
      {role === "manager" && <Choice label={t("direct")} checked={isDirect} onChange={setDirect} />}
      {missesOrganization(asked, organizations) ? (
        <p class="form-refusal" role="status">
          {t("organizationWithoutGrants", { organization: organization.trim(), others: names.join(", ") })}
        </p>
      ) : (
        role === "editor" && !hasGrants && <p class="form-hint">{t("withoutGrants")}</p>
      )}
      {role === "editor" && <GrantFields models={models} drafts={drafts} onChange={setDrafts} />}
    </FormDialog>
  );
}

export function OrganizationDialog({ old, models, onSubmit, onClose }: Props<Organization>): JSX.Element {
  const [name, setName] = useState(old?.name ?? "");
  const [drafts, setDrafts] = useState<readonly GrantDraft[]>((old?.write ?? [{}]).map(draftOf));
  return (
    <FormDialog
      title={old ? t("edit", { name: old.name }) : t("addOrganization")}
      action={t("save")}
      disabled={/^\.{0,2}$/.test(name.trim())}
      onSubmit={() => onSubmit({ name: name.trim(), write: drafts.map(grantOf) })}
      onClose={onClose}
    >
      {!old && <TextField label={t("organization")} value={name} onInput={setName} />}
      <GrantFields models={models} drafts={drafts} onChange={setDrafts} />
    </FormDialog>
  );
}
