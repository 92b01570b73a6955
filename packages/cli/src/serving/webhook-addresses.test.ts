import { Command } from "commander";
import { afterEach, expect, test, vi } from "vitest";
import { whyRefused } from "#addresses";
import { webhookAddressesOf, withWebhookAddresses } from "./webhook-addresses.ts";

afterEach(() => void vi.unstubAllEnvs());

function allowed(...args) {
  const policy = webhookAddressesOf(withWebhookAddresses(new Command()).parse(args, { from: "user" }).opts());
  return ["127.0.0.1", "10.0.0.1", "::1"].filter((address) => !whyRefused(address, policy));
}

test("the options open what they name", () => {
  expect(allowed()).toEqual([]);
  expect(allowed("--allow-private-webhooks")).toHaveLength(3);
  expect(allowed("--allow-webhooks-to", "10.0.0.0/8, a.example", "--allow-webhooks-to", "::1")).toEqual([
    "10.0.0.1",
    "::1",
  ]);
  expect(() => allowed("--allow-webhooks-to", "10/8")).toThrow("--allow-webhooks-to: '10/8' is not");
});

test("the variable must say true", () => {
  const withValue = (value) => vi.stubEnv("IFCSYNC_ALLOW_PRIVATE_WEBHOOKS", value) && allowed();
  expect(["true", "false", "0", ""].map((value) => withValue(value).length)).toEqual([3, 0, 0, 0]);
  expect(() => withValue("no")).toThrow("must be true or false");
});
