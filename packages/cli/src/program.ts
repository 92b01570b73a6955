import { type Command, Option } from "commander";
import { addAccounts } from "./accounts.ts";
import { addAdministration } from "./administration.ts";
import { addAttachments } from "./attachments.ts";
import { withBackend } from "./backend.ts";
import { addBranches } from "./branches.ts";
import { addClashes } from "./clashes.ts";
import { addFileClash } from "./file-clash.ts";
import { addWaiversAndReport } from "./findings.ts";
import { addHistory } from "./history.ts";
import { addIssues } from "./issues.ts";
import { addLocks } from "./locks.ts";
import { withOidc } from "./oidc.ts";
import {
  byteCount,
  DEFAULT_PORT,
  duration,
  encodingOption,
  integer,
  setting,
  uploadOption,
  withBranch,
  withServer,
} from "./options.ts";
import type { Output } from "./output.ts";
import { addProjects } from "./projects.ts";
import { addQuery } from "./query.ts";
import { addRevisions } from "./revisions.ts";
import { addRules } from "./rules.ts";
import { addSchedules } from "./schedules.ts";
import { SERVICES } from "./services.ts";
import { withWebhookAddresses } from "./webhook-addresses.ts";
import { withWebhookDelivery } from "./webhook-delivery.ts";
import { addWebhooks } from "./webhooks.ts";

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** Each command's module is loaded when it runs, so that `token list` does not wait for the schemas or Level. */
export function addCommands(program: Command, output: Output, setExitCode: (code: number) => void): void {
  addServe(program, output);

  withServer(program.command("import <file>"))
    .description(
      "create a model from a STEP or ifcXML file, plain, gzipped or zipped; or the models of an exchange package",
    )
    .option("--model <name>", "the model's name (default: the file's, without its extensions)")
    .option("--project <name>", "the project to list it under")
    .option("--source <name>", "a name for where the file came from")
    .option("--prefix <text>", "goes before each name, for a package of several models")
    .option("--accept-errors", "take a package whose files differ from their checksums")
    .addOption(encodingOption())
    .action(async (file, options) => (await import("./commands/import.ts")).importFile(file, options, output));

  withPackage(withBranch(program.command("export [model]")))
    .description("write a revision of a model to a file")
    .requiredOption("-o, --output <file>", "ending in .ifc, .ifczip, .ifcxml, .glb or, for an exchange package, .zip")
    .option("--project <name>", "all the models of this project, as one package or glb")
    .option("--at <revision>", "a number, a time or a name (default: the newest)")
    .option("--since <revision>", "mark each entity ADDED, MODIFIED or NOCHANGE against this revision")
    .option("--deleted", "with --since: keep what was deleted, marked DELETED")
    .action(async (model, options) => (await import("./commands/export.ts")).exportModel(model, options, output));

  withPackage(program.command("convert <in> <out>"))
    .option("--model <name>", "the model to take from a package, or its name in a new one")
    .description("write a file in the format that the extension of <out> picks, without a server")
    .addOption(encodingOption())
    .addOption(uploadOption())
    .action(async (from, to, options) => (await import("./commands/convert.ts")).convert(from, to, options, output));

  withBranch(program.command("push <model> <file>"))
    .description("merge an edited file, or an xlsx or CSV sheet, into a model as one commit")
    .option("--base <revision>", "what the file's author last saw (default: from its header, or its source)")
    .option("--source <name>", "the authoring model that the file is from, whose previous file is the base")
    .option("--propose <name>", "hold the file for review as this branch, or update that proposal")
    .option("--match", "recognise elements whose GlobalId changed (default: only with --propose)")
    .option("--no-match", "with --propose: take an element with a new GlobalId for a new one")
    .option("--dry-run", "show the changes and conflicts, and store nothing")
    .addOption(new Option("--prefer <side>", "whose value stands in a conflict").choices(["server", "file"]))
    .option("--accept-errors", "take the errors that the file adds, on the record")
    .option("--allow-mass-delete", "take a file that deletes most of the model")
    .option("--package-model <name>", "which model to push, of a package that holds several")
    .option("--skip", "of a sheet: land the other cells, though some cannot")
    .addOption(new Option("--units <system>", "of a sheet: where a header names no unit").choices(["model", "si"]))
    .addOption(new Option("--decimal <mark>", "of a sheet: what settles 1,234").choices(["point", "comma"]))
    .option("-m, --message <text>", "why, for the log")
    .option("--id <id>", "the commit's id: a retry with it gets the same commit")
    .option("--all", "list every change and conflict, and not only the first 50")
    .addOption(encodingOption())
    .action(async (model, file, options) => {
      setExitCode(await (await import("./commands/push.ts")).push(model, file, options, output));
    });

  withBranch(program.command("link <model> <path>"))
    .description("push each save of a file, or each export into a folder, or propose it where review is required")
    .option("--pull", "write colleagues' changes to the file while it holds nothing unpushed")
    .option("--once", "do what is due and exit, with 1 if something is left waiting or refused")
    .option("--source <name>", "the authoring model that the files are from, whose previous file is the base")
    .option("--propose <name>", "hold the saves for review as this branch, even where none is required")
    .option("--match", "recognise elements whose GlobalId changed (default: only in a proposal)")
    .option("--settle <ms>", "how long a file must stay as it is to count as saved", integer(1, 600_000), 1000)
    .option("--base <revision>", "for the save that waits now: what its author last saw")
    .addOption(
      new Option("--prefer <side>", "for the save that waits now: whose value stands").choices(["server", "file"]),
    )
    .option("--accept-errors", "for the save that waits now: take its errors, on the record")
    .option("--allow-mass-delete", "for the save that waits now: let it delete most of the model")
    .option("-m, --message <text>", "why, for the log (default: the file's name)")
    .addOption(encodingOption())
    .action(async (model, path, options) => {
      setExitCode(await (await import("./commands/link.ts")).link(model, path, options, output));
    });

  withBranch(program.command("revert"))
    .description("take a commit back, as a new commit")
    .argument("<model>")
    .argument("<revision>", "the commit's number, as log shows it", integer(1, Number.MAX_SAFE_INTEGER))
    .option("--run", "take back the whole run of typing that the revision is a phrase of")
    .option("--accept-errors", "take the errors that the revert adds, on the record")
    .option("-m, --message <text>", "why, for the log")
    .option("--id <id>", "the commit's id: a retry with it gets the same commit")
    .action(async (model, revision, options) => {
      setExitCode(await (await import("./commands/revert.ts")).revert(model, revision, options, output));
    });

  program
    .command("validate <file>")
    .description("check an IFC file or an exchange package, without a server")
    .option("--ids <file>", "an IDS file to check against; may be repeated", collect)
    .option("--profile <name>", "a profile to check too, such as cn-storage; may be repeated", collect)
    .option("--all", "list every finding, and not only the first few of each rule")
    .option("--bcf <file>", "also write the findings as a BCF 2.1 file")
    .addOption(encodingOption())
    .addOption(uploadOption())
    .action(async (file, options) => {
      setExitCode(await (await import("./commands/validate.ts")).validate(file, options, output));
    });

  withBranch(program.command("findings <model>"))
    .description("report a model's current findings, grouped by rule")
    .addOption(new Option("--severity <severity>", "only those of this severity").choices(["error", "warning", "note"]))
    .option("--rule <rule>", "only those of this rule, rule set or attached IDS file")
    .option("--entity <id>", "only those on this entity: a key, a GlobalId or #n")
    .option("--all", "list every finding, and not only the first few of each rule")
    .option("--bcf <file>", "also write the findings as a BCF 2.1 file")
    .addOption(new Option("--topics <each>", "what a BCF topic is about (default: rule)").choices(["rule", "element"]))
    .option("--at <revision>", "a number, a time, a name or a milestone (default: the newest)")
    .addOption(new Option("--waived <which>", "(default: exclude)").choices(["exclude", "include", "only"]))
    .action(async (model, options) => {
      setExitCode(await (await import("./commands/findings.ts")).showFindings(model, options, output));
    });

  withBranch(program.command("watch <model>"))
    .description("print a model's commits as they land")
    .action(async (model, options) => (await import("./commands/watch.ts")).watch(model, options, output));

  addWaiversAndReport(program, output);
  addAttachments(program, output);
  addQuery(program, output);
  addLocks(program, output);
  addProjects(program, output);
  addSchedules(program, output);
  addRevisions(program, output);
  addHistory(program, output);
  addBranches(program, output, setExitCode);
  addClashes(program, output, setExitCode);
  addFileClash(program, output, setExitCode);
  addIssues(program, output);
  addAccounts(program, output);
  addToken(program.command("token").description("create, list and revoke tokens"), output);
  addModel(program.command("model").description("list, rename, move, archive, restore and delete models"), output);
  addRules(program.command("rules").description("show and change what a model is checked against"), output);
  addWebhooks(program, output, setExitCode);
  addAdministration(program, output, setExitCode);
}

function withPackage(command: Command): Command {
  const fileType = new Option("--file-type <type>", "the form of a package's models (default: EXPRESS)");
  return command
    .addOption(fileType.choices(["EXPRESS", "XML"]))
    .option("--author <name>", "for a package's header")
    .option("--package-version <text>", "for a package's header");
}

function addServe(program: Command, output: Output): void {
  const levels = ["silent", "error", "warn", "info", "debug"];
  withWebhookDelivery(withWebhookAddresses(withOidc(withBackend(program.command("serve [files...]")))))
    .description("run the server, importing each file that is not in it yet")
    .addOption(setting("--only <service>", "with --nats: run this service alone").choices(Object.keys(SERVICES)))
    .addOption(setting("--host <host>", "the address to listen on").default("127.0.0.1"))
    .addOption(
      setting("--port <n>", `0 picks a free one (default: ${DEFAULT_PORT}, or 0 without sync)`).argParser(
        integer(0, 65535),
      ),
    )
    .option("--new-token", "make and print another admin token")
    .addOption(encodingOption())
    .addOption(setting("--log-level <level>", "of the JSON log on stderr").choices(levels).default("warn"))
    .addOption(
      setting("--idle-unload <seconds>", "when an unused model leaves memory; 0 for never")
        .argParser(integer(0, 1e6))
        .default(900),
    )
    .addOption(
      setting("--memory-budget <size>", "for the models in memory (default: half of the memory)").argParser(
        byteCount("4096GiB"),
      ),
    )
    .addOption(
      setting(
        "--workers <n>",
        "the most threads that hold models; 0 for none (default: the cores, at least 4)",
      ).argParser(integer(0, 256)),
    )
    .addOption(
      setting("--drain <seconds>", "how long it serves on, not ready, after a stop signal")
        .argParser(integer(0, 3600))
        .default(0),
    )
    .addOption(uploadOption())
    .addOption(
      setting("--max-attachment <size>", "the largest attachment (default: 256MiB)").argParser(byteCount("2GB")),
    )
    .addOption(
      setting("--max-message <size>", "the largest JSON body or socket message (default: 32MiB)").argParser(
        byteCount("500MB"),
      ),
    )
    .addOption(
      setting("--max-stall <seconds>", "the longest pause in an upload (default: 60)").argParser(integer(1, 86_400)),
    )
    .addOption(setting("--max-nesting <n>", "the deepest JSON (default: 64)").argParser(integer(8, 256)))
    .addOption(setting("--max-ops <n>", "the most ops in a commit (default: 100000)").argParser(integer(1, 1e7)))
    .addOption(setting("--max-rate <n>", "commits a second, for each user (default: 10000)").argParser(integer(1, 1e9)))
    .addOption(
      setting("--max-buffer <size>", "what may wait to be sent to one socket (default: 64MiB)").argParser(
        byteCount("4GB"),
      ),
    )
    .action(async (files, options) => (await import("./commands/serve.ts")).serve(files, options, output));
}

function addToken(token: Command, output: Output): void {
  const load = (): Promise<typeof import("./commands/token.ts")> => import("./commands/token.ts");
  withServer(token.command("create"))
    .description("make a token, and print it once")
    .requiredOption("--user <id>", "a stable id, which commits and owner histories will carry")
    .addOption(new Option("--role <role>").choices(["viewer", "editor", "admin", "member"]).makeOptionMandatory())
    .option("--organization <name>", "for owner histories")
    .option("--model <name>", "the one model that it reaches (default: all)")
    .option("--name <name>", "what it is for")
    .option("--expires-in <time>", "such as 12h or 90d (default: never)", duration)
    .action(async (options) => (await load()).createToken(options, output));
  withServer(token.command("create-own <name>"))
    .description("make a token with your own rights, for a program; it needs `login`")
    .option("--expires-in <time>", "up to 366d (default: 90d)", duration)
    .action(async (name, options) => (await load()).createOwnToken(name, options, output));
  withServer(token.command("list"))
    .description("list the tokens that work")
    .option("--own", "your own tokens and sessions")
    .action(async (options) => (await load()).listTokens(options, output));
  withServer(token.command("revoke <id>"))
    .description("end a token, and close its sockets")
    .option("--own", "one of your own")
    .action(async (id, options) => (await load()).revokeToken(id, options, output));
}

function addModel(model: Command, output: Output): void {
  const load = (): Promise<typeof import("./commands/model.ts")> => import("./commands/model.ts");
  withServer(model.command("list"))
    .description("list models, archived ones too")
    .option("--project <name>", "only those of this project")
    .action(async (options) => (await load()).listModels(options, output));
  withServer(model.command("rename <model> <name>"))
    .description("rename a model, keeping its history and tokens")
    .action(async (old, name, options) => (await load()).updateModel(old, { name }, options, output));
  withServer(model.command("move <model> [project]"))
    .description("put a model in a project, or with none given take it out of its project")
    .action(async (name, project, options) =>
      (await load()).updateModel(name, { project: project ?? null }, options, output),
    );
  withServer(model.command("archive <model>"))
    .description("make a model read-only")
    .action(async (name, options) => (await load()).updateModel(name, { archived: true }, options, output));
  withServer(model.command("restore <model>"))
    .description("let an archived model take commits again")
    .action(async (name, options) => (await load()).updateModel(name, { archived: false }, options, output));
  withServer(model.command("delete <model>"))
    .description("delete an archived model and its history, for good")
    .action(async (name, options) => (await load()).deleteModel(name, options, output));
}
