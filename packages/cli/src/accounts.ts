import { type Command, Option } from "commander";
import { duration, withServer } from "./options.ts";
import type { Output } from "./output.ts";
import { withGrant } from "./projects.ts";

export function addAccounts(program: Command, output: Output): void {
  const load = (): Promise<typeof import("./commands/accounts.ts")> => import("./commands/accounts.ts");
  withServer(program.command("login"))
    .description("sign in, or keep a given --token, so that commands for that server need none")
    .option("--user <name>", "whose password is asked for, or read from stdin")
    .action(async (options) => (await load()).login(options, output));
  withServer(program.command("logout"))
    .description("end the session of `login`, and forget its token")
    .action(async (options) => (await load()).logout(options, output));

  const role = new Option("--role <role>").choices(["client", "viewer", "editor", "manager"]).makeOptionMandatory();
  withGrant(withServer(program.command("invite <project> <user>")).addOption(role))
    .description("print a link that lets someone into a project, and works once")
    .option("--organization <name>", "their firm")
    .option("--expires-in <time>", "such as 12h or 30d (default: 7d)", duration)
    .action(async (project, user, options) => (await load()).invite(project, user, options, output));
  const invitation = program.command("invitation").description("list and withdraw invitations");
  withServer(invitation.command("list <project>"))
    .description("list those that can still be accepted")
    .action(async (project, options) => (await load()).listInvitations(project, options, output));
  withServer(invitation.command("withdraw <project> <id>"))
    .description("make a link void")
    .action(async (project, id, options) => (await load()).withdrawInvitation(project, id, options, output));
  withServer(program.command("reset-password <user>"))
    .description("print a link with which a user sets a new password")
    .action(async (user, options) => (await load()).resetPassword(user, options, output));
}
