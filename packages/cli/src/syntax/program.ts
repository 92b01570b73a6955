import { type Command, Option } from "commander";
import type { Output } from "../output.ts";
import { withBackend } from "../serving/backend.ts";
import { withOidc } from "../serving/oidc.ts";
import { SERVICES } from "../serving/services.ts";
import { withWebhookAddresses } from "../serving/webhook-addresses.ts";
import { withWebhookDelivery } from "../serving/webhook-delivery.ts";
import { t } from "../texts/model-help.ts";
import { addAccounts } from "./accounts.ts";
import { addAdministration } from "./administration.ts";
import { addAttachments } from "./attachments.ts";
import { addBranches } from "./branches.ts";
import { addClashes } from "./clashes.ts";
import { addFileClash } from "./file-clash.ts";
import { addWaiversAndReport } from "./findings.ts";
import { addHistory } from "./history.ts";
import { addIssues } from "./issues.ts";
import { addLocks } from "./locks.ts";
import {
  byteCount,
  collect,
  DEFAULT_PORT,
  duration,
  encodingOption,
  integer,
  setting,
  uploadOption,
  withBranch,
  withServer,
} from "./options.ts";
import { addProjects } from "./projects.ts";
import { addQuery } from "./query.ts";
import { addRevisions } from "./revisions.ts";
import { addRules } from "./rules.ts";
import { addSchedules } from "./schedules.ts";
import { addWebhooks } from "./webhooks.ts";

/** Each command's module is loaded when it runs, so that `token list` does not wait for the schemas or Level. */
export function addCommands(program: Command, output: Output, setExitCode: (code: number) => void): void {
  addServe(program, output);

  withServer(program.command("import <file>"))
    .description(t("import"))
    .option("--model <name>", t("importModel"))
    .option("--project <name>", t("importProject"))
    .option("--source <name>", t("importSource"))
    .option("--prefix <text>", t("importPrefix"))
    .option("--accept-errors", t("importAcceptErrors"))
    .addOption(encodingOption())
    .action(async (file, options) =>
      (await import("../commands/exchange/import.ts")).importFile(file, options, output),
    );

  withPackage(withBranch(program.command("export [model]")))
    .description(t("export"))
    .requiredOption("-o, --output <file>", t("exportOutput"))
    .option("--project <name>", t("exportProject"))
    .option("--at <revision>", t("at"))
    .option("--since <revision>", t("exportSince"))
    .option("--deleted", t("exportDeleted"))
    .action(async (model, options) =>
      (await import("../commands/exchange/export.ts")).exportModel(model, options, output),
    );

  withPackage(program.command("convert <in> <out>"))
    .option("--model <name>", t("convertModel"))
    .description(t("convert"))
    .addOption(encodingOption())
    .addOption(uploadOption())
    .action(async (from, to, options) =>
      (await import("../commands/exchange/convert.ts")).convert(from, to, options, output),
    );

  withBranch(program.command("push <model> <file>"))
    .description(t("push"))
    .option("--base <revision>", t("pushBase"))
    .option("--source <name>", t("pushSource"))
    .option("--propose <name>", t("pushPropose"))
    .option("--match", t("pushMatch"))
    .option("--no-match", t("pushNoMatch"))
    .option("--dry-run", t("pushDryRun"))
    .addOption(new Option("--prefer <side>", t("pushPrefer")).choices(["server", "file"]))
    .option("--accept-errors", t("pushAcceptErrors"))
    .option("--allow-mass-delete", t("pushMassDelete"))
    .option("--package-model <name>", t("pushPackageModel"))
    .option("--skip", t("pushSkip"))
    .addOption(new Option("--units <system>", t("pushUnits")).choices(["model", "si"]))
    .addOption(new Option("--decimal <mark>", t("pushDecimal")).choices(["point", "comma"]))
    .option("-m, --message <text>", t("message"))
    .option("--id <id>", t("commitId"))
    .option("--all", t("pushAll"))
    .addOption(encodingOption())
    .action(async (model, file, options) => {
      setExitCode(await (await import("../commands/exchange/push.ts")).push(model, file, options, output));
    });

  withBranch(program.command("link <model> <path>"))
    .description(t("link"))
    .option("--pull", t("linkPull"))
    .option("--once", t("linkOnce"))
    .option("--source <name>", t("linkSource"))
    .option("--propose <name>", t("linkPropose"))
    .option("--match", t("linkMatch"))
    .option("--settle <ms>", t("linkSettle"), integer(1, 600_000), 1000)
    .option("--base <revision>", t("linkBase"))
    .addOption(new Option("--prefer <side>", t("linkPrefer")).choices(["server", "file"]))
    .option("--accept-errors", t("linkAcceptErrors"))
    .option("--allow-mass-delete", t("linkMassDelete"))
    .option("-m, --message <text>", t("linkMessage"))
    .addOption(encodingOption())
    .action(async (model, path, options) => {
      setExitCode(await (await import("../commands/exchange/link.ts")).link(model, path, options, output));
    });

  withBranch(program.command("revert"))
    .description(t("revert"))
    .argument("<model>")
    .argument("<revision>", t("revertRevision"), integer(1, Number.MAX_SAFE_INTEGER))
    .option("--run", t("revertRun"))
    .option("--accept-errors", t("revertAcceptErrors"))
    .option("-m, --message <text>", t("message"))
    .option("--id <id>", t("commitId"))
    .action(async (model, revision, options) => {
      setExitCode(await (await import("../commands/history/revert.ts")).revert(model, revision, options, output));
    });

  program
    .command("validate <file>")
    .description(t("validate"))
    .option("--ids <file>", t("validateIds"), collect)
    .option("--profile <name>", t("validateProfile"), collect)
    .option("--all", t("allFindings"))
    .option("--bcf <file>", t("bcf"))
    .addOption(encodingOption())
    .addOption(uploadOption())
    .action(async (file, options) => {
      setExitCode(await (await import("../commands/findings/validate.ts")).validate(file, options, output));
    });

  withBranch(program.command("findings <model>"))
    .description(t("findings"))
    .addOption(new Option("--severity <severity>", t("findingsSeverity")).choices(["error", "warning", "note"]))
    .option("--rule <rule>", t("findingsRule"))
    .option("--entity <id>", t("findingsEntity"))
    .option("--all", t("allFindings"))
    .option("--bcf <file>", t("bcf"))
    .addOption(new Option("--topics <each>", t("findingsTopics")).choices(["rule", "element"]))
    .option("--at <revision>", t("atOrMilestone"))
    .addOption(new Option("--waived <which>", t("findingsWaived")).choices(["exclude", "include", "only"]))
    .action(async (model, options) => {
      setExitCode(await (await import("../commands/findings/findings.ts")).showFindings(model, options, output));
    });

  withBranch(program.command("watch <model>"))
    .description(t("watch"))
    .action(async (model, options) => (await import("../commands/models/watch.ts")).watch(model, options, output));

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
  addToken(program.command("token").description(t("token")), output);
  addModel(program.command("model").description(t("model")), output);
  addRules(program.command("rules").description(t("rules")), output);
  addWebhooks(program, output, setExitCode);
  addAdministration(program, output, setExitCode);
}

function withPackage(command: Command): Command {
  const fileType = new Option("--file-type <type>", t("packageFileType"));
  return command
    .addOption(fileType.choices(["EXPRESS", "XML"]))
    .option("--author <name>", t("packageHeader"))
    .option("--package-version <text>", t("packageHeader"));
}

function addServe(program: Command, output: Output): void {
  const levels = ["silent", "error", "warn", "info", "debug"];
  withWebhookDelivery(withWebhookAddresses(withOidc(withBackend(program.command("serve [files...]")))))
    .description(t("serve"))
    .addOption(setting("--only <service>", t("serveOnly")).choices(Object.keys(SERVICES)))
    .addOption(setting("--host <host>", t("serveHost")).default("127.0.0.1"))
    .addOption(setting("--port <n>", t("servePort", { defaultPort: DEFAULT_PORT })).argParser(integer(0, 65535)))
    .option("--new-token", t("serveNewToken"))
    .addOption(setting("--example <what>", t("serveExample")).choices(["project", "model", "none"]).default("project"))
    .addOption(encodingOption())
    .addOption(setting("--log-level <level>", t("serveLogLevel")).choices(levels).default("warn"))
    .addOption(setting("--idle-unload <seconds>", t("serveIdleUnload")).argParser(integer(0, 1e6)).default(900))
    .addOption(setting("--memory-budget <size>", t("serveMemoryBudget")).argParser(byteCount("4096GiB")))
    .addOption(setting("--workers <n>", t("serveWorkers")).argParser(integer(0, 256)))
    .addOption(setting("--drain <seconds>", t("serveDrain")).argParser(integer(0, 3600)).default(0))
    .addOption(uploadOption())
    .addOption(setting("--max-attachment <size>", t("serveMaxAttachment")).argParser(byteCount("2GB")))
    .addOption(setting("--max-message <size>", t("serveMaxMessage")).argParser(byteCount("500MB")))
    .addOption(setting("--max-stall <seconds>", t("serveMaxStall")).argParser(integer(1, 86_400)))
    .addOption(setting("--max-nesting <n>", t("serveMaxNesting")).argParser(integer(8, 256)))
    .addOption(setting("--max-ops <n>", t("serveMaxOps")).argParser(integer(1, 1e7)))
    .addOption(setting("--max-rate <n>", t("serveMaxRate")).argParser(integer(1, 1e9)))
    .addOption(setting("--max-buffer <size>", t("serveMaxBuffer")).argParser(byteCount("4GB")))
    .action(async (files, options) =>
      (await import("../commands/administration/serve.ts")).serve(files, options, output),
    );
}

function addToken(token: Command, output: Output): void {
  const load = (): Promise<typeof import("../commands/accounts/token.ts")> => import("../commands/accounts/token.ts");
  withServer(token.command("create"))
    .description(t("tokenCreate"))
    .requiredOption("--user <id>", t("tokenUser"))
    .addOption(new Option("--role <role>").choices(["viewer", "editor", "admin", "member"]).makeOptionMandatory())
    .option("--organization <name>", t("tokenOrganization"))
    .option("--model <name>", t("tokenModel"))
    .option("--name <name>", t("purpose"))
    .option("--expires-in <time>", t("tokenExpiry"), duration)
    .action(async (options) => (await load()).createToken(options, output));
  withServer(token.command("create-own <name>"))
    .description(t("tokenCreateOwn"))
    .option("--expires-in <time>", t("ownTokenExpiry"), duration)
    .action(async (name, options) => (await load()).createOwnToken(name, options, output));
  withServer(token.command("list"))
    .description(t("tokenList"))
    .option("--own", t("tokenListOwn"))
    .action(async (options) => (await load()).listTokens(options, output));
  withServer(token.command("revoke <id>"))
    .description(t("tokenRevoke"))
    .option("--own", t("tokenRevokeOwn"))
    .action(async (id, options) => (await load()).revokeToken(id, options, output));
}

function addModel(model: Command, output: Output): void {
  const load = (): Promise<typeof import("../commands/models/model.ts")> => import("../commands/models/model.ts");
  withServer(model.command("list"))
    .description(t("modelList"))
    .option("--project <name>", t("modelListProject"))
    .action(async (options) => (await load()).listModels(options, output));
  withServer(model.command("rename <model> <name>"))
    .description(t("modelRename"))
    .action(async (old, name, options) => (await load()).updateModel(old, { name }, options, output));
  withServer(model.command("move <model> [project]"))
    .description(t("modelMove"))
    .action(async (name, project, options) =>
      (await load()).updateModel(name, { project: project ?? null }, options, output),
    );
  withServer(model.command("archive <model>"))
    .description(t("modelArchive"))
    .action(async (name, options) => (await load()).updateModel(name, { archived: true }, options, output));
  withServer(model.command("restore <model>"))
    .description(t("modelRestore"))
    .action(async (name, options) => (await load()).updateModel(name, { archived: false }, options, output));
  withServer(model.command("delete <model>"))
    .description(t("modelDelete"))
    .action(async (name, options) => (await load()).deleteModel(name, options, output));
}
