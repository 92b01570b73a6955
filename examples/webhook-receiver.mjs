// A webhook receiver that verifies signatures and drops repeats. It prints each event as a line of JSON.
//
//   npm install standardwebhooks
//   WEBHOOK_SECRET=whsec_... PORT=9000 node webhook-receiver.mjs
import { createServer } from "node:http";
import { Webhook } from "standardwebhooks";

const MAX_BODY_BYTES = 1_000_000;
const REMEMBERED = 100_000;

const { WEBHOOK_SECRET, PORT = "9000", HOST = "127.0.0.1" } = process.env;
if (!WEBHOOK_SECRET) {
  console.error("Set WEBHOOK_SECRET to the secret that was shown when the webhook was created.");
  process.exit(2);
}
const webhook = new Webhook(WEBHOOK_SECRET);
// In production, store the id in the same transaction as the event's effect, so that it survives a restart.
const seen = new Set();

function handle(event) {
  console.log(JSON.stringify(event));
}

async function statusFor(request) {
  if (request.method !== "POST") return 405;
  const length = request.headers["content-length"];
  if (length === undefined) return 411;
  if (Number(length) > MAX_BODY_BYTES) return 413;
  const body = Buffer.concat(await request.toArray());
  let event;
  try {
    // The bytes as they came: parsing and serialising again would break the signature.
    event = webhook.verify(body, request.headers);
  } catch {
    return 401;
  }
  const id = request.headers["webhook-id"];
  if (seen.has(id)) return 204;
  handle(event);
  // Only once it is handled: after a failure the next try must count.
  seen.add(id);
  if (seen.size > REMEMBERED) seen.delete(seen.values().next().value);
  return 204;
}

const server = createServer(async (request, response) => {
  const status = await statusFor(request).catch((error) => {
    console.error(error);
    return 500;
  });
  response.writeHead(status).end();
});
server.listen(Number(PORT), HOST, () => console.error(`Listening on http://${HOST}:${server.address().port}`));
