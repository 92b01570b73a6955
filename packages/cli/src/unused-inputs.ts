import type { Command, OptionValues } from "commander";
import { UsageError } from "./failure.ts";
import type { Output } from "./output.ts";
import { t } from "./texts/usage.ts";

interface UnusedFlags {
  readonly commands: readonly string[];
  readonly flags: RegExp;
  readonly when: (options: OptionValues, args: readonly string[]) => boolean;
  readonly reason: () => string;
}

const UNUSED: readonly UnusedFlags[] = [
  {
    commands: ["serve"],
    flags: /^data$/,
    when: ({ nats }) => nats !== undefined,
    reason: () => t("withNats"),
  },
  {
    commands: ["serve", "restore", "recover"],
    flags: /^nats-/,
    when: ({ nats }) => nats === undefined,
    reason: () => t("withoutNats"),
  },
  {
    commands: ["serve"],
    flags: /^encoding$/,
    when: (_, files) => files.length === 0,
    reason: () => t("withoutFile"),
  },
  {
    commands: ["serve"],
    flags: /^oidc-/,
    when: ({ only = "sync" }) => only !== "sync",
    reason: () => t("withoutSync"),
  },
  {
    commands: ["serve"],
    flags: /^webhook-/,
    when: ({ only = "webhooks" }) => only !== "webhooks",
    reason: () => t("withoutWebhooks"),
  },
  {
    commands: ["verify"],
    flags: /^(server|token)$/,
    when: ({ backup }) => backup !== undefined,
    reason: () => t("withBackup"),
  },
];

const PREFIX = "IFCSYNC_";
/** Its flag reads it by hand. */
const OTHER_VARIABLES = ["IFCSYNC_ALLOW_PRIVATE_WEBHOOKS"];

/** Says what a command will pass over. Its result is right without those inputs, so it still runs. */
export function reportUnusedInputs(program: Command, output: Output): void {
  program.hook("preAction", async (_, command) => {
    const options = command.opts();
    if (options.type !== undefined && (options.class ?? options.type) !== options.type) {
      throw new UsageError(t("classAndType"));
    }
    for (const line of [...unusedFlags(command), ...(await misspeltVariables(program))]) output.note(line);
  });
}

function unusedFlags(command: Command): string[] {
  // One environment serves many commands, so only what was typed counts.
  const typed = command.options.filter((option) => command.getOptionValueSource(option.attributeName()) === "cli");
  return UNUSED.filter(
    ({ commands, when }) => commands.includes(command.name()) && when(command.opts(), command.args),
  ).flatMap(({ flags, reason }) =>
    typed
      .filter((option) => flags.test(option.name()))
      .map((option) => t("noEffect", { name: option.name(), reason: reason() })),
  );
}

/** Only those near a known one: Kubernetes, for one, sets variables with this prefix for a service of this name. */
async function misspeltVariables(program: Command): Promise<string[]> {
  const known = [...variablesOf(program), ...OTHER_VARIABLES];
  const unknown = Object.keys(process.env).filter(
    (name) => name.startsWith(PREFIX) && process.env[name] !== "" && !known.includes(name),
  );
  if (unknown.length === 0) return [];
  const { nearMatches } = await import("#protocol");
  const endings = known.map((name) => name.slice(PREFIX.length));
  return unknown.flatMap((name) => {
    const meant = nearMatches(name.slice(PREFIX.length), endings).map((ending) => PREFIX + ending);
    return meant.length > 0 ? [t("notSetting", { name, meant: meant.join(t("eitherOf")) })] : [];
  });
}

function variablesOf({ options, commands }: Command): string[] {
  return [...options.flatMap(({ envVar }) => envVar ?? []), ...commands.flatMap(variablesOf)];
}
