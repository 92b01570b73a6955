import { asBuffer } from "#formats";
import type { Json } from "#store";

class Encoded {
  constructor(readonly bytes: Buffer) {}
}

/** Sends JSON that a model's thread has encoded. To the route's types it is the value itself. */
export function answer<Value>({ bytes }: Json<Value>): NonNullable<Value> {
  return new Encoded(asBuffer(bytes)) as unknown as NonNullable<Value>;
}

/** Answers are typed already, and zod would drop a property named `__proto__`. Fastify takes bytes as well as text. */
export function serialize(value: unknown): string {
  return value instanceof Encoded ? (value.bytes as unknown as string) : JSON.stringify(value);
}
