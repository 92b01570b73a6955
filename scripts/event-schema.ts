import { z } from "zod";
import { publicEvent } from "#protocol";

// As input, objects stay open, so that a consumer's copy of the schema still holds when a field is added.
console.log(JSON.stringify(z.toJSONSchema(publicEvent, { io: "input" }), null, 2));
