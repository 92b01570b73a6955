import type { Command } from "commander";
import type { Output } from "../output.ts";
import { t } from "../texts/server-help.ts";
import { collect, integer, withServer } from "./options.ts";

const collectList = (value: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...value.split(",").map((each) => each.trim()),
];

function withFilter(command: Command): Command {
  return command
    .option("--event <types>", t("filterEvents"), collectList)
    .option("--type <classes>", t("filterClasses"), collectList)
    .option("--change-action <actions>", t("filterActions"), collectList)
    .option("--global-id <ids>", t("filterEntities"), collectList)
    .option("--container <ids>", t("filterPlaces"), collectList)
    .option("--path <path>", t("filterFields"), collect)
    .option("--where <query>", t("filterQuery"))
    .option("--description <text>", t("purpose"));
}

function withWait(command: Command): Command {
  return command.option("--wait <seconds>", t("webhookWait"), integer(0, 60), 20);
}

export function addWebhooks(program: Command, output: Output, setExitCode: (code: number) => void): void {
  const load = (): Promise<typeof import("../commands/administration/webhooks.ts")> =>
    import("../commands/administration/webhooks.ts");
  const webhook = program.command("webhook").description(t("webhook"));
  const command = (usage: string, description: string): Command =>
    withServer(webhook.command(usage)).description(description).option("--project <name>", t("webhookProject"));

  withFilter(command("create [model]", t("webhookAdd")))
    .requiredOption("--url <url>", t("webhookUrl"))
    .option("--after <revision>", t("webhookAfter"))
    .action(async (model, options) => (await load()).create(model, options, output));
  command("list [model]", t("webhookList")).action(async (model, options) =>
    (await load()).list(model, options, output),
  );
  command("show <id>", t("webhookShow")).action(async (id, options) => (await load()).show(id, options, output));
  withFilter(command("change <id>", t("webhookEdit")))
    .option("--url <url>", t("webhookUrl"))
    .option("--clear-filter", t("webhookReplaceFilter"))
    .action(async (id, options) => (await load()).change(id, options, output));
  command("pause <id>", t("webhookPause")).action(async (id, options) =>
    (await load()).setPaused(id, true, options, output),
  );
  command("resume <id>", t("webhookResume")).action(async (id, options) =>
    (await load()).setPaused(id, false, options, output),
  );
  command("delete <id>", t("webhookDelete")).action(async (id, options) => (await load()).remove(id, options, output));
  command("rotate <id>", t("webhookRotate"))
    .option("--overlap <seconds>", t("webhookOverlap"), integer(0, 30 * 86_400))
    .action(async (id, options) => (await load()).rotate(id, options, output));
  withWait(command("test <id>", t("webhookTest"))).action(async (id, options) =>
    setExitCode(await (await load()).test(id, options, output)),
  );
  command("attempts <id>", t("webhookAttempts")).action(async (id, options) =>
    (await load()).attempts(id, options, output),
  );
  withWait(command("redeliver <id>", t("webhookResend")))
    .option("--model <name>", t("webhookResendModel"))
    .argument("<revision>", t("webhookRevision"), integer(1, Number.MAX_SAFE_INTEGER))
    .action(async (id, revision, options) =>
      setExitCode(await (await load()).redeliver(id, revision, options, output)),
    );
}
