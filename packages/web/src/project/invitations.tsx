import type { JSX } from "preact";
import type { MemberRole } from "#protocol";
import { Section, Table, Time } from "../admin/parts.tsx";
import { listAll, useAction, useReading } from "../admin/requests.ts";
import { api } from "../app/api.ts";
import { Button } from "../ui/button.tsx";
import { Refusal } from "../ui/form-dialog.tsx";
import { projectPath } from "./project-path.ts";
import { t } from "./texts.ts";

interface Pending {
  readonly id: string;
  readonly user: string;
  readonly role: MemberRole;
  readonly expires: string;
}

export function Invitations({ project }: { readonly project: string }): JSX.Element | null {
  const pending = useReading(() => listAll<Pending>(projectPath(project, "invitations"), "invitations"));
  const action = useAction(pending.reload);
  if (!pending.data?.length) return <Refusal error={pending.error} retry={pending.reload} />;
  return (
    <Section title={t("invitations")}>
      <Refusal error={action.error} />
      <Table columns={[t("user"), t("role"), t("expires")]} empty="">
        {pending.data.map(({ id, user, role, expires }) => (
          <tr key={id}>
            <th scope="row">{user}</th>
            <td>
              <span class="badge">{t(role)}</span>
            </td>
            <td>
              <Time at={expires} />
            </td>
            <td>
              <Button onClick={() => action.run(() => api("DELETE", projectPath(project, "invitations", id)))}>
                {t("withdraw")}
              </Button>
            </td>
          </tr>
        ))}
      </Table>
    </Section>
  );
}
