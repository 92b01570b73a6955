import { expect, test } from "vitest";
import { addressPolicy, PUBLIC_ONLY, reachableAddresses, whyRefused, whyUrlRefused } from "./index.ts";

// Nothing here opens a socket: the addresses are only text.
const words = (text) => text.trim().split(/\s+/);
const resolvingTo =
  (...addresses) =>
  async () =>
    addresses;

test.each(
  words(`0.0.0.0 0.1.2.3 127.0.0.1 127.255.255.254 10.0.0.1 172.16.0.1 172.31.255.255 192.168.1.1 169.254.1.1 100.64.0.1
  192.0.0.8 192.0.2.1 198.18.0.1 224.0.0.1 240.0.0.1 255.255.255.255 :: ::1 0:0:0:0:0:0:0:1 fe80::1 fe80::1%eth0 fd12::1
  fec0::1 ff02::1 ::ffff:127.0.0.1 ::ffff:a00:1 ::7f00:1 ::127.0.0.1 ::ffff:0:7f00:1 64:ff9b::a00:1 64:ff9b:1::1
  2002:7f00:1:: 2001::1 2001:db8::1 100::1 4000::1 nonsense`),
)("%s is refused", (address) => expect(whyRefused(address, PUBLIC_ONLY)).toContain(address));

test.each(words("11.0.0.1 172.32.0.1 100.128.0.1 2a00::1 ::ffff:11.0.0.1 64:ff9b::b00:1"))("%s is public", (address) =>
  expect(whyRefused(address, PUBLIC_ONLY)).toBeUndefined(),
);

test.each(
  words(`127.1 2130706433 0x7f000001 0177.0.0.1 0x7f.1 127.0.0.1. %31%32%37.0.0.1 ①②⑦.0.0.1 [::1] [::FFFF:127.0.0.1]
  example.com@127.0.0.1 localhost LOCALHOST. a.localhost`),
)("the host %s is seen to be loopback", (host) => {
  expect(whyUrlRefused(`http://${host}:9000/`, PUBLIC_ONLY)).toMatch(/loopback.*--allow-private-webhooks/);
  expect(whyUrlRefused(`http://${host}:9000/`, addressPolicy(true))).toBeUndefined();
});

test("only http and https are sent to, whatever is allowed", () => {
  expect(whyUrlRefused("ftp://example.com/", addressPolicy(true))).toContain("not ftp:");
  expect(whyUrlRefused("example.com/hook", addressPolicy(true))).toContain("not a URL");
  expect(whyUrlRefused("https://example.com/hook", PUBLIC_ONLY)).toBeUndefined();
});

test("an allow-list opens what it names and no more", () => {
  const policy = addressPolicy(false, ["10.1.0.0/16", "192.168.0.7", "fd12::/32", "::ffff:10.9.0.1"]);
  const allowed = (list) => words(list).filter((address) => !whyRefused(address, policy));
  const inside = "10.1.2.3 ::ffff:10.1.2.3 192.168.0.7 fd12::5 10.9.0.1";
  expect(allowed(`${inside} 10.2.0.1 192.168.0.8 fd13::5 10.9.0.2 127.0.0.1`)).toEqual(words(inside));
});

test.each(["10/8", "10.0.0.0/33", "010.0.0.1", "0x7f000001", "http://erp.example", "*.example", "erp.example:80"])(
  "the allow-list entry %s is refused",
  (entry) => expect(() => addressPolicy(false, [entry])).toThrow(`'${entry}' is not an address`),
);

test("a name leads only to those of its addresses that are allowed", async () => {
  const mixed = resolvingTo("10.0.0.1", "11.0.0.1", "::1");
  expect(await reachableAddresses("erp.example", PUBLIC_ONLY, mixed)).toEqual(["11.0.0.1"]);
  const policy = addressPolicy(false, ["ERP.example"]);
  expect(await reachableAddresses("erp.example.", policy, resolvingTo("10.0.0.1"))).toEqual(["10.0.0.1"]);
  await expect(reachableAddresses("x.erp.example", policy, resolvingTo("10.0.0.1"))).rejects.toThrow(
    "x.erp.example is refused: 10.0.0.1 is a private address",
  );
});

test("a password that could never be sent is refused with the URL", () => {
  expect(whyUrlRefused("https://fm:100%@erp.example/", PUBLIC_ONLY)).toContain("%25");
  expect(whyUrlRefused("https://fm:100%25@erp.example/50%", PUBLIC_ONLY)).toBeUndefined();
});
