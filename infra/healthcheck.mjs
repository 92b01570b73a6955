// The image has no curl.
const response = await fetch(`http://127.0.0.1:${process.env.IFCSYNC_PORT ?? 4380}/healthz`).catch(() => undefined);
process.exit(response?.ok ? 0 : 1);
