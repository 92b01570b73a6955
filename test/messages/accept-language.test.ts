import { afterAll, beforeAll, expect, test } from "vitest";
import { translate } from "#messages";
import { A, smallModel } from "../support/models/small-model.ts";
import { startServer, type TestServer } from "../support/server.ts";

const M = "/v1/models/house";
const HAN = /\p{sc=Han}/u;
let server: TestServer;

const ask = (language: string | undefined, method: string, path: string, body?: unknown) =>
  server.call(method, path, { body, headers: language ? { "accept-language": language } : {} });
const rename = (value: string, terms = {}) => ({ ops: [{ op: "set", id: A, attribute: "Name", value }], ...terms });

beforeAll(async () => {
  server = await startServer();
  await ask("zh", "PUT", M, smallModel("IFC4"));
});
afterAll(() => server.stop());

test.each([
  ["zh", "zh"],
  ["zh-CN,zh;q=0.9,en;q=0.8", "zh"],
  ["de, ZH-tw;q=0.5", "zh"],
  ["en-GB,zh;q=0.9", "en"],
  ["zh;q=0, en;q=0.1", "en"],
  ["de", "en"],
  ["*", "en"],
  [";;,=", "en"],
])("Accept-Language: %s gets %s", async (header, language) => {
  const { body, headers } = await ask(header, "GET", "/v1/models/tower");
  expect(headers.get("content-language")).toBe(language);
  expect(headers.get("vary")).toMatch(/accept-language/i);
  expect([HAN.test(body.title), HAN.test(body.detail)]).toEqual([language === "zh", language === "zh"]);
  expect(body).toMatchObject({ code: "not-found", detail: expect.stringContaining('"tower"') });
});

test("a problem has its message's code and parameters only for a request that names a language", async () => {
  const [plain, english, chinese] = await Promise.all(
    [undefined, "en", "zh"].map((l) => ask(l, "GET", "/v1/models/x")),
  );
  expect(plain.body.text).toBeUndefined();
  expect(english.body).toEqual({ ...plain.body, text: chinese.body.text });
  expect(chinese.body.text).toEqual({ code: expect.stringMatching(/^\w+\.\w+$/), parameters: { name: '"x"' } });
});

test("a refusal's findings and conflicts are translated", async () => {
  const invalid = await ask("zh", "POST", `${M}/commits`, {
    ops: [{ op: "set", id: A, attribute: "PredefinedType", value: "USERDEFINED" }],
  });
  expect(invalid.status).toBe(422);
  for (const text of [invalid.body.detail, invalid.body.findings[0].message]) expect(text).toMatch(HAN);

  const { token } = await server.makeToken("editor-a");
  await server.call("POST", `${M}/commits`, { token, body: rename("Theirs") });
  const conflict = await ask("zh", "POST", `${M}/commits`, rename("Mine", { base: 1 }));
  expect(conflict.body.conflicts).toMatchObject([{ theirs: "Theirs", message: expect.stringMatching(HAN) }]);
});

test("the log keeps English, and what users wrote is never translated", async () => {
  const words = "The request is malformed";
  expect(translate(words, "zh")).toMatch(HAN);
  const { body: made } = await ask("zh", "POST", `${M}/commits`, rename(words, { message: words }));
  expect(made).toMatchObject({ message: words, changes: [{ fields: [{ after: words }] }] });
  await ask("zh", "POST", `${M}/commits`, { ops: [{ op: "lock", id: A, reason: words }] });
  expect((await ask("zh", "GET", `${M}/locks`)).body.locks).toMatchObject([{ reason: words }]);
  expect((await ask("zh", "GET", `${M}/entities/${A}`)).body.attributes.Name).toBe(words);

  const { body: reverted } = await ask("zh", "POST", `${M}/commits/${made.revision}/revert`, {});
  expect(reverted.message).toMatch(HAN);
  expect((await ask(undefined, "GET", `${M}/commits/${reverted.revision}`)).body.message).toMatch(/^Revert/);
});

test("a difference's summary is translated, but not the values in it", async () => {
  const words = "It's {n} moved by 3 m, and the request is malformed";
  const { body: made } = await ask("zh", "POST", `${M}/commits`, rename(words));
  const diff = (language) => ask(language, "GET", `${M}/diff?from=${made.revision - 1}`);
  expect((await diff("zh")).body.changes[0].summary).toEqual([expect.stringContaining(` 改为 "${words}"`)]);
  expect((await diff("en")).body.changes[0].summary).toEqual([expect.stringContaining(` to "${words}"`)]);
});

test("a file that a user attached comes back as it is", async () => {
  const file = JSON.stringify({ status: 400, detail: "The request is malformed" });
  await server.call("PUT", `${M}/attachments/a.json`, {
    body: file,
    headers: { "content-type": "application/problem+json" },
  });
  expect(String((await ask("zh", "GET", `${M}/attachments/a.json`)).bytes)).toBe(file);
});
