import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { PATIENTLY, useEditor } from "../support/browser.ts";
import { pycrdtPython } from "../support/python.ts";
import { converged, StockClient } from "../support/stock-client.ts";

const WALL = "01BCGp0Yocu5MSarxaIOll";
const RATING = "Pset_WallCommon.FireRating";

const editor = useEditor();
const soon = <T>(read: () => T) => expect.poll(read, PATIENTLY);

/** Gives a function that evaluates Python in a process with pycrdt, which is built on yrs and not on Yjs. */
function startPycrdt(address: string) {
  const script = fileURLToPath(new URL("../support/pycrdt-client.py", import.meta.url));
  const child = spawn(pycrdtPython, ["-X", "utf8", script, address], { stdio: ["pipe", "pipe", "inherit"] });
  onTestFinished(() => void child.kill());
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return async (expression: string) => {
    child.stdin.write(`${expression}\n`);
    const { done, value } = await answers.next();
    if (done) throw new Error(`pycrdt ended at ${expression}`);
    return JSON.parse(value);
  };
}

test.skipIf(!pycrdtPython)("y-websocket, pycrdt and the editor edit one wall together", async () => {
  const { server } = editor;
  const tokenOf = async (user: string) => (await server.makeToken(user)).token;
  const address = `${server.url.replace("http", "ws")}/v1/models/example/yjs/${WALL}`;
  const python = startPycrdt(`${address}?token=${await tokenOf("py")}`);
  const js = await new StockClient(server.url, { model: "example", key: WALL, token: await tokenOf("js") }).online();
  const page = await editor.open({ user: "ana" });
  const field = (name: string) => page.locator(".inspector").getByLabel(name, { exact: true });

  // Each sees the two others.
  await page.getByRole("button", { name: "js: go to Ground floor south wall" }).waitFor();
  await page.getByRole("button", { name: "py: go to Ground floor south wall" }).click();
  const names = (states) => states.flatMap(({ user }) => user?.name ?? []).sort();
  await soon(() => names([...js.provider.awareness.getStates().values()])).toEqual(["ana", "py"]);
  await soon(async () => names(await python("list(awareness.states.values())"))).toEqual(["ana", "js"]);

  await soon(() => python("attributes.get('Name')")).toBe("Ground floor south wall");
  js.attributes.set("Name", "Party wall");
  await python(`properties.update({'${RATING}': 'EI 120', 'Site.Layers': 3, 'Site.Dry': True, 'Site.Lean': 0.5})`);
  await field("Tag").fill("W-1");
  await field("Tag").press("Enter");
  await soon(() => field("Name").inputValue()).toBe("Party wall");
  await soon(() => field("FireRating").inputValue()).toBe("EI 120");
  await soon(() => python("[attributes.get('Name'), attributes.get('Tag')]")).toEqual(["Party wall", "W-1"]);

  // yrs counts a text in bytes of UTF-8 and Yjs in units of UTF-16, so each of them types beyond ASCII.
  js.type(0, "墙 🧱 | |");
  await soon(() => python("str(text)")).toBe("墙 🧱 | |");
  await soon(() => field("Description").inputValue()).toBe("墙 🧱 | |");
  await field("Description").press("Control+End");
  await Promise.all([
    page.keyboard.type(" editor", { delay: 30 }),
    python("text.insert(len('墙 🧱 |'.encode()), ' pythön 🐍')"),
    js.type(0, "yjs "),
  ]);
  const text = "yjs 墙 🧱 | pythön 🐍 | editor";
  await soon(() => js.text.toString()).toBe(text);

  await python("attributes.update({'PredefinedType': 'NO_SUCH_TYPE'})");
  const refusal = { path: ["attributes", "PredefinedType"], value: "NO_SUCH_TYPE", user: "py" };
  await soon(() => python("refusals.to_py()")).toMatchObject([refusal]);

  const exported = await converged(server, "example", WALL, [js]);
  expect(exported).toMatchObject({
    attributes: { Name: "Party wall", Tag: "W-1", PredefinedType: null },
    properties: { [RATING]: "EI 120", "Site.Layers": 3, "Site.Dry": true, "Site.Lean": 0.5 },
    text,
  });
  const all = "{'attributes': attributes.to_py(), 'properties': properties.to_py(), 'text': str(text)}";
  await soon(() => python(all)).toEqual(js.values);
  await soon(() => field("Description").inputValue()).toBe(text);

  // pycrdt sends back every update that it receives, which must not make it their author.
  const { fields } = (await server.call("GET", `/v1/models/example/entities/${WALL}/blame`)).body;
  const blamed = Object.fromEntries(fields.map(({ path, user }) => [path.join("."), user]));
  expect(blamed).toMatchObject({ Name: "js", Tag: "ana", [RATING]: "py" });
  const { commits } = (await server.call("GET", "/v1/models/example/commits?user=py")).body;
  const typed = commits.flatMap(({ changes }) => changes.flatMap(({ fields }) => fields));
  const phrases = typed.filter(({ path }) => path[0] === "Description");
  expect(phrases.map(({ before, after }) => after.replace(" pythön 🐍", "") === before)).toEqual([true]);

  js.close();
  await page.getByRole("button", { name: /^js: / }).waitFor({ state: "detached" });
});
