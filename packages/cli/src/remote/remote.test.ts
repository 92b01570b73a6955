import { once } from "node:events";
import { createServer } from "node:http";
import { PassThrough } from "node:stream";
import { expect, onTestFinished, test } from "vitest";
import { Remote } from "./remote.ts";

test("an upload that is answered before its stream has ended leaves no connection open", async () => {
  const server = createServer({ keepAliveTimeout: 600_000 }, (request, response) => {
    request.resume().on("end", () => response.setHeader("content-type", "application/json").end('{"ok":true}'));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const closed = once(server, "connection").then(([socket]) => once(socket, "close"));

  const body = new PassThrough();
  body.write("photo");
  const remote = new Remote({ server: `127.0.0.1:${server.address().port}`, token: "t" });
  expect(await remote.json("PUT", "/v1/file", { body, length: 5 })).toEqual({ ok: true });
  await closed;
  expect(body.destroyed).toBe(true);
});
