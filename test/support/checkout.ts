import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished } from "vitest";
import { clientPython, pythonEnvironment } from "./python.ts";
import { modelPath, type TestServer } from "./server.ts";

const SCRIPT = fileURLToPath(new URL("checkout-script.py", import.meta.url));

/** Runs checkout-script.py on a model at revision 1, edits while it has the model checked out, and checks both. */
export async function expectCheckoutBesideColleague(server: TestServer, model: string): Promise<void> {
  const [author, colleague] = [await server.makeToken("author"), await server.makeToken("colleague")];
  const child = spawn(clientPython as string, [SCRIPT, server.url, author.token, model], { env: pythonEnvironment() });
  onTestFinished(() => void child.kill());
  const ended = Promise.all([once(child, "exit"), text(child.stderr)]);
  const { value: line } = await createInterface(child.stdout)[Symbol.asyncIterator]().next();
  if (!line) throw new Error((await ended)[1]);
  const { rated, renamed, added, moved, removed, untouched } = JSON.parse(line);

  const ops = [
    { op: "setProperty", id: rated, pset: "Pset_WallCommon", name: "AcousticRating", value: "52 dB" },
    { op: "set", id: renamed, attribute: "Description", value: "Checked on site" },
    { op: "set", id: untouched, attribute: "Name", value: "By the colleague" },
  ];
  expect((await server.commit(model, ops, { token: colleague.token })).body.revision).toBe(2);
  child.stdin.end("\n");
  expect(await ended).toEqual([[0, null], ""]);

  const { commits } = (await server.call("GET", `${modelPath(model)}/commits?after=2`)).body;
  expect(commits).toMatchObject([{ revision: 3, user: "author", message: "Rework", note: { push: { base: "1" } } }]);
  const elements = commits[0].changes.filter(({ type }) => !/^Ifc(Rel|PropertySet|ElementQuantity)/.test(type));
  const fieldsOf = (key: string) =>
    elements.find((change) => change.key === key).fields.map(({ path }) => path.join("."));
  expect(Object.fromEntries(elements.map(({ key, changeAction }) => [key, changeAction]))).toEqual({
    [rated]: "MODIFIED",
    [renamed]: "MODIFIED",
    [moved]: "MODIFIED",
    [added]: "ADDED",
    [removed]: "DELETED",
  });
  expect([rated, renamed].map(fieldsOf)).toEqual([["Pset_WallCommon.FireRating"], ["Name"]]);
  expect(new Set(fieldsOf(moved).map((path) => path.split(".")[0]))).toEqual(new Set(["ObjectPlacement"]));

  expect((await server.entity(model, rated)).properties.Pset_WallCommon).toMatchObject({
    FireRating: "REI 120",
    AcousticRating: "52 dB",
  });
  expect((await server.entity(model, renamed)).attributes).toMatchObject({
    Name: "Außenwand 外墙 🧱",
    Description: "Checked on site",
  });
  expect((await server.entity(model, untouched)).attributes.Name).toBe("By the colleague");
  expect((await server.entity(model, added)).attributes.Name).toBe("New wall");
  expect((await server.call("GET", `${modelPath(model)}/entities/${encodeURIComponent(removed)}`)).status).toBe(404);
}
