import { Pencil, Trash2, UserPlus } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Member, MemberList, Organization, ProjectSummary } from "#protocol";
import { Loaded, Section, Table } from "../admin/parts.tsx";
import { useAction, useReading } from "../admin/requests.ts";
import { SecretDialog } from "../admin/secret-dialog.tsx";
import { api } from "../app/api.ts";
import { SERVER } from "../app/session.ts";
import { Button, IconButton } from "../ui/button.tsx";
import { confirm } from "../ui/dialog.tsx";
import { Refusal } from "../ui/form-dialog.tsx";
import { wordsFor } from "./grant-fields.tsx";
import { Invitations } from "./invitations.tsx";
import { MemberDialog, OrganizationDialog } from "./member-dialogs.tsx";
import { projectPath } from "./project-path.ts";
import { t } from "./texts.ts";

const REFRESH_MS = 10_000;

type Open =
  | { readonly dialog: "member"; readonly old?: Member }
  | { readonly dialog: "organization"; readonly old?: Organization }
  | { readonly dialog: "link"; readonly user: string; readonly link: string };

function writes({ role, write, organization }: Member, organizations: readonly Organization[]): string {
  if (role !== "editor") return t(role === "manager" ? "everything" : "nothing");
  const firm = organizations.find(({ name }) => name.normalize() === organization?.normalize());
  const parts = [
    write && (write.length > 0 || !firm) && wordsFor(write),
    firm && t("asOrganization", { name: firm.name }),
  ];
  return parts.filter(Boolean).join("; ") || t("everything");
}

export function Members({ project: { project, role, models } }: { readonly project: ProjectSummary }): JSX.Element {
  const team = useReading(() => api<MemberList>("GET", projectPath(project, "members")), REFRESH_MS);
  const action = useAction(team.reload);
  const [open, setOpen] = useState<Open>();
  const manages = role === "manager";
  const close = (): void => setOpen(undefined);

  async function put(kind: string, name: string, body: object): Promise<void> {
    await api("PUT", projectPath(project, kind, name), { body });
    await team.reload();
    close();
  }
  async function invite(body: Member): Promise<void> {
    const { secret } = await api<{ secret: string }>("POST", projectPath(project, "invitations"), { body });
    setOpen({ dialog: "link", user: body.user, link: `${SERVER}/#invitation=${secret}` });
  }
  const controls = (kind: string, name: string, edit: Open): JSX.Element => (
    <td>
      {manages && <IconButton icon={Pencil} label={t("edit", { name })} onClick={() => setOpen(edit)} />}
      {manages && (
        <IconButton
          icon={Trash2}
          label={t("remove", { name })}
          onClick={async () => {
            const agreed = await confirm({ title: t("removeQuestion", { name }), danger: true });
            if (agreed) await action.run(() => api("DELETE", projectPath(project, kind, name)));
          }}
        />
      )}
    </td>
  );
  const inviting = (
    <Button variant="primary" icon={UserPlus} onClick={() => setOpen({ dialog: "member" })}>
      {t("invite")}
    </Button>
  );
  const granting = <Button onClick={() => setOpen({ dialog: "organization" })}>{t("addOrganization")}</Button>;

  return (
    <Loaded reading={team}>
      {({ members, organizations }) => (
        <>
          <Refusal error={action.error} />
          <Section title={t("members")} actions={manages && inviting}>
            <Table columns={[t("user"), t("role"), t("organization"), t("mayWrite")]} empty={t("noMembers")}>
              {members.map((each) => (
                <tr key={each.user}>
                  <th scope="row">{each.user}</th>
                  <td>
                    <span class="badge">{t(each.role)}</span>
                  </td>
                  <td>{each.organization}</td>
                  <td>{writes(each, organizations)}</td>
                  {controls("members", each.user, { dialog: "member", old: each })}
                </tr>
              ))}
            </Table>
          </Section>
          {manages && <Invitations key={`${members.length} ${open?.dialog === "link"}`} project={project} />}
          <Section title={t("organizations")} hint={t("organizationsHint")} actions={manages && granting}>
            <Table columns={[t("organization"), t("mayWrite")]} empty={t("noOrganizations")}>
              {organizations.map((each) => (
                <tr key={each.name}>
                  <th scope="row">{each.name}</th>
                  <td>{wordsFor(each.write)}</td>
                  {controls("organizations", each.name, { dialog: "organization", old: each })}
                </tr>
              ))}
            </Table>
          </Section>
          {open?.dialog === "member" && (
            <MemberDialog
              organizations={organizations}
              old={open.old}
              models={models}
              onSubmit={open.old ? ({ user, ...body }) => put("members", user, body) : invite}
              onClose={close}
            />
          )}
          {open?.dialog === "organization" && (
            <OrganizationDialog
              old={open.old}
              models={models}
              onSubmit={({ name, write }) => put("organizations", name, { write })}
              onClose={close}
            />
          )}
          {open?.dialog === "link" && (
            <SecretDialog title={t("linkFor", { user: open.user })} secret={open.link} onClose={close} />
          )}
        </>
      )}
    </Loaded>
  );
}
