import { type Command, Option } from "commander";
import type { Output } from "../output.ts";
import { t } from "../texts/project-help.ts";
import { duration, withServer } from "./options.ts";
import { withGrant } from "./projects.ts";

export function addAccounts(program: Command, output: Output): void {
  const load = (): Promise<typeof import("../commands/accounts/accounts.ts")> =>
    import("../commands/accounts/accounts.ts");
  withServer(program.command("login"))
    .description(t("login"))
    .option("--user <name>", t("loginUser"))
    .action(async (options) => (await load()).login(options, output));
  withServer(program.command("logout"))
    .description(t("logout"))
    .action(async (options) => (await load()).logout(options, output));

  const role = new Option("--role <role>").choices(["client", "viewer", "editor", "manager"]).makeOptionMandatory();
  withGrant(withServer(program.command("invite <project> <user>")).addOption(role))
    .description(t("invite"))
    .option("--organization <name>", t("firm"))
    .option("--expires-in <time>", t("inviteExpiry"), duration)
    .action(async (project, user, options) => (await load()).invite(project, user, options, output));
  const invitation = program.command("invitation").description(t("invitation"));
  withServer(invitation.command("list <project>"))
    .description(t("invitationList"))
    .action(async (project, options) => (await load()).listInvitations(project, options, output));
  withServer(invitation.command("withdraw <project> <id>"))
    .description(t("invitationWithdraw"))
    .action(async (project, id, options) => (await load()).withdrawInvitation(project, id, options, output));
  withServer(program.command("reset-password <user>"))
    .description(t("resetPassword"))
    .action(async (user, options) => (await load()).resetPassword(user, options, output));
}
