import { type Command, InvalidArgumentError } from "commander";
import type { DeliverySettings } from "#webhooks";
import { setting } from "../syntax/options.ts";
import { t } from "../texts/server-help.ts";

const UNIT_MS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

export interface WebhookDeliveryOptions {
  readonly webhookRetries?: number[];
  readonly webhookTimeout?: number;
  readonly webhookLease?: number;
}

function millisecondsOf(text: string): number {
  const [, number, unit] = /^(\d+(?:\.\d+)?)(ms|s|m|h|d)?$/.exec(text.trim()) ?? [];
  return Math.round(Number(number) * UNIT_MS[unit ?? "s"]);
}

function duration(least: string, most: string): (text: string) => number {
  return (text) => {
    const ms = millisecondsOf(text);
    if (ms >= millisecondsOf(least) && ms <= millisecondsOf(most)) return ms;
    throw new InvalidArgumentError(t("notWait", { least, most }));
  };
}

export function withWebhookDelivery(command: Command): Command {
  return command
    .addOption(
      setting("--webhook-retries <list>", t("webhookRetries")).argParser((text) =>
        text.split(",").map(duration("10ms", "30d")),
      ),
    )
    .addOption(setting("--webhook-timeout <duration>", t("webhookTimeout")).argParser(duration("10ms", "10m")))
    .addOption(setting("--webhook-lease <duration>", t("webhookLease")).argParser(duration("500ms", "10m")));
}

export function deliveryOf(options: WebhookDeliveryOptions): DeliverySettings {
  return { retryMs: options.webhookRetries, timeoutMs: options.webhookTimeout, leaseMs: options.webhookLease };
}
