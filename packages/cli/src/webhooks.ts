import type { Command } from "commander";
import { integer, withServer } from "./options.ts";
import type { Output } from "./output.ts";

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];
const collectList = (value: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...value.split(",").map((each) => each.trim()),
];

function withFilter(command: Command): Command {
  return command
    .option("--event <types>", "such as commit, model.imported, findings.added or milestone.approved", collectList)
    .option("--type <classes>", "IFC classes, each with its subtypes", collectList)
    .option("--change-action <actions>", "ADDED, MODIFIED or DELETED", collectList)
    .option("--global-id <ids>", "only these entities", collectList)
    .option("--container <ids>", "only what is in these buildings, storeys or spaces", collectList)
    .option("--path <path>", "an attribute or property, as Pset_DoorCommon.FireRating; may be repeated", collect)
    .option("--where <query>", "only entities that this query selects before or after the commit")
    .option("--description <text>", "what it is for");
}

function withWait(command: Command): Command {
  return command.option("--wait <seconds>", "how long to wait for the receiver's answer", integer(0, 60), 20);
}

export function addWebhooks(program: Command, output: Output, setExitCode: (code: number) => void): void {
  const load = (): Promise<typeof import("./commands/webhooks.ts")> => import("./commands/webhooks.ts");
  const webhook = program.command("webhook").description("tell other systems of commits, imports and findings");
  const command = (usage: string, description: string): Command =>
    withServer(webhook.command(usage))
      .description(description)
      .option("--project <name>", "in this project, as its manager");

  withFilter(command("create [model]", "subscribe to a model, a project, or else all imports; prints the secret once"))
    .requiredOption("--url <url>", "where the events go")
    .option("--after <revision>", "send what follows this number, time or name (default: the newest)")
    .action(async (model, options) => (await load()).create(model, options, output));
  command("list [model]", "list the webhooks of a model, or all").action(async (model, options) =>
    (await load()).list(model, options, output),
  );
  command("show <id>", "show a webhook, and how far its delivery has come").action(async (id, options) =>
    (await load()).show(id, options, output),
  );
  withFilter(command("change <id>", "change what is given, and keep the rest"))
    .option("--url <url>", "where the events go")
    .option("--clear-filter", "drop the filter's keys that are not given")
    .action(async (id, options) => (await load()).change(id, options, output));
  command("pause <id>", "stop sending, and keep the position").action(async (id, options) =>
    (await load()).setPaused(id, true, options, output),
  );
  command("resume <id>", "go on from the position, at once").action(async (id, options) =>
    (await load()).setPaused(id, false, options, output),
  );
  command("delete <id>", "delete a webhook").action(async (id, options) => (await load()).remove(id, options, output));
  command("rotate <id>", "make a new secret, and print it once")
    .option("--overlap <seconds>", "how long earlier secrets sign too (default: 86400)", integer(0, 30 * 86_400))
    .action(async (id, options) => (await load()).rotate(id, options, output));
  withWait(command("test <id>", "send a test event")).action(async (id, options) =>
    setExitCode(await (await load()).test(id, options, output)),
  );
  command("attempts <id>", "list the latest attempts, newest first").action(async (id, options) =>
    (await load()).attempts(id, options, output),
  );
  withWait(command("redeliver <id>", "send the events of a revision again"))
    .option("--model <name>", "for a webhook on a project: whose revision it is")
    .argument("<revision>", "as the attempts show it", integer(1, Number.MAX_SAFE_INTEGER))
    .action(async (id, revision, options) =>
      setExitCode(await (await load()).redeliver(id, revision, options, output)),
    );
}
