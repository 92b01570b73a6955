import { config } from "zod";

// Zod would try `new Function` as it builds a schema, which the Content-Security-Policy forbids.
config({ jitless: true });
