import { asBuffer } from "#formats";
import type { Json } from "#store";

class Encoded {
  constructor(readonly bytes: Buffer) {}
}

/** Sends JSON that a model's thread has encoded. To the route's types it is the value itself. */
export function answer<Value>({ bytes }: Json<Value>): NonNullable<Value> {
  return new Encoded(asBuffer(bytes)) as unknown as NonNullable<Value>;
}

/** A copy of a route's answer as plain data. */
export const decoded = (value: unknown): unknown => JSON.parse(String(serialize(value)));

/** Answers are typed already, and zod would drop a property named `__proto__`. Fastify takes bytes as well as text. */
export function serialize(value: unknown): string {
  return value instanceof Encoded ? (value.bytes as unknown as string) : JSON.stringify(value);
}
