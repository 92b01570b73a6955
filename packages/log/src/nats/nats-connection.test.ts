import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import { nkeys } from "@nats-io/transport-node";
import { expect, onTestFinished, test } from "vitest";
import { scratchFolder } from "../../../../test/support/cli.ts";
import { startNats } from "../../../../test/support/nats.ts";
import { connectNats, openNatsLog } from "../index.ts";

async function serve(...args) {
  const server = await startNats({ args });
  onTestFinished(() => server.stop());
  return server.url;
}

async function streamsThrough(settings) {
  const nats = await connectNats(settings);
  onTestFinished(nats.close);
  const log = await openNatsLog(nats);
  await log.create("a");
  return log.streams();
}

/** All that a logger could print of the refusal. */
const refusal = (settings) => connectNats(settings).then((nats) => nats.close(), inspect);

test("a user and password work as settings and in the address, and no refusal shows them", async () => {
  const password = "s3cret/@:";
  const url = await serve("--user", "sync", "--pass", password);
  const holding = (text) => [url.replace("//", `//sync:${text}@`)];
  expect(await streamsThrough({ servers: [url], user: "sync", password })).toEqual(["a"]);
  expect(await streamsThrough({ servers: holding(encodeURIComponent(password)) })).toEqual(["a"]);
  for (const [servers, cause] of [
    [[url], "Authorization Violation"],
    [holding("s3cret-wrong"), "Authorization Violation"],
    [holding(password), "address 1 is not like"],
  ]) {
    const text = await refusal({ servers });
    expect(text).toContain(cause);
    expect(text).not.toContain("s3cret");
  }
});

test("a token works as a setting and in the address", async () => {
  const url = await serve("--auth", "s3cret");
  expect(await streamsThrough({ servers: [url], token: "s3cret" })).toEqual(["a"]);
  expect(await streamsThrough({ servers: [url.replace("//", "//s3cret@")] })).toEqual(["a"]);
});

test("a credentials file signs in with its key", async () => {
  const user = nkeys.createUser();
  const [config, credentialsFile] = ["nats.conf", "user.creds"].map((name) => join(scratchFolder(), name));
  const block = (name, text) => `-----BEGIN ${name}-----\n${text}\n------END ${name}------\n\n`;
  writeFileSync(config, `authorization { users: [{ nkey: ${user.getPublicKey()} }] }`);
  writeFileSync(
    credentialsFile,
    block("NATS USER JWT", "a.b.c") + block("USER NKEY SEED", Buffer.from(user.getSeed())),
  );
  const servers = [await serve("-c", config)];
  expect(await streamsThrough({ servers, credentialsFile })).toEqual(["a"]);
  expect(await refusal({ servers })).toContain("Authorization Violation");
});

test("TLS checks both sides, and is not given up for a server without it", async () => {
  const [cert, key] = ["cert.pem", "key.pem"].map((name) => join(scratchFolder(), name));
  const request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
  execFileSync("openssl", [...request.split(" "), "-keyout", key, "-out", cert], { stdio: "ignore" });
  const servers = [await serve("--tlsverify", "--tlscert", cert, "--tlskey", key, "--tlscacert", cert)];
  expect(await streamsThrough({ servers, tlsCa: cert, tlsCert: cert, tlsKey: key })).toEqual(["a"]);
  expect(await refusal({ servers, tlsCert: cert, tlsKey: key })).toMatch(/self.signed/);
  const byName = [servers[0].replace("127.0.0.1", "localhost")];
  expect(await refusal({ servers: byName, tlsCa: cert, tlsCert: cert, tlsKey: key })).toContain("does not match");
  expect(await refusal({ servers, tlsCa: cert })).toContain("Cannot connect to NATS");
  expect(await refusal({ servers, tlsCa: `${cert}.gone` })).toContain("Cannot read the NATS CA file");
  expect(await refusal({ servers: [await serve()], tlsCa: cert })).toContain("does not offer TLS");
});
