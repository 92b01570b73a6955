// The receiver of the webhook benchmark, on a thread of its own. It posts its port, and then each arrival.
import { createServer } from "node:http";
import { parentPort } from "node:worker_threads";

const server = createServer((request, response) => {
  const { url: path } = request;
  if (path === "/hung") return;
  if (path === "/dead") return void response.destroy();
  const chunks = [];
  request.on("data", (chunk) => chunks.push(chunk));
  request.on("end", () => {
    const { revision } = JSON.parse(Buffer.concat(chunks)).data;
    parentPort.postMessage({ path, revision, time: Number(process.hrtime.bigint()) / 1e6 });
    response.writeHead(204).end();
  });
});
server.listen(0, "127.0.0.1", () => parentPort.postMessage(server.address().port));
