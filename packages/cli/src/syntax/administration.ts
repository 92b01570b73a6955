import type { Command } from "commander";
import { UsageError } from "../failure.ts";
import type { Output } from "../output.ts";
import { type BackendOptions, withBackend } from "../serving/backend.ts";
import { t } from "../texts/server-help.ts";
import { withServer } from "./options.ts";

export function addAdministration(program: Command, output: Output, setExitCode: (code: number) => void): void {
  withServer(program.command("backup [file]"))
    .description(t("backup"))
    .option("-o, --output <file>", t("backupOutput"))
    .action(async (file, options) =>
      (await import("../commands/administration/backup.ts")).backup(file, options, output),
    );

  withBackend(program.command("restore <file>"))
    .description(t("restore"))
    .action(async (file, options, command) => {
      checkOneTarget(options, command);
      await (await import("../commands/administration/restore.ts")).restore(file, options, output);
    });

  withBackend(program.command("recover [files...]"))
    .description(t("recover"))
    .option("--backup <file>", t("recoverBackup"))
    .option("--accept-loss", t("recoverAcceptLoss"))
    .action(async (files, options, command) => {
      checkOneTarget(options, command);
      setExitCode(await (await import("../commands/administration/recover.ts")).recover(files, options, output));
    });

  withServer(program.command("verify [model]"))
    .description(t("verify"))
    .option("--head <hash>", t("verifyHead"))
    .option("--backup <file>", t("verifyBackup"))
    .option("--package <file>", t("verifyPackage"))
    .option("--project <name>", t("verifyProject"))
    .action(async (model, options) => {
      setExitCode(await (await import("../commands/administration/verify.ts")).verify(model, options, output));
    });

  withServer(program.command("rebuild [model]"))
    .description(t("rebuild"))
    .action(async (model, options) => {
      setExitCode(await (await import("../commands/administration/rebuild.ts")).rebuild(model, options, output));
    });
}

function checkOneTarget(options: BackendOptions, command: Command): void {
  if (options.nats !== undefined && command.getOptionValueSource("data") === "cli") {
    throw new UsageError(t("oneTarget"));
  }
}
