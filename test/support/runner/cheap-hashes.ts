import crypto from "node:crypto";
import { syncBuiltinESMExports } from "node:module";
import { afterAll, beforeAll } from "vitest";

const { scrypt } = crypto;

function hashWith(hash): void {
  crypto.scrypt = hash;
  syncBuiltinESMExports();
}

/**
 * Call at the top of a test file that signs in often: each password costs a quarter of a second by design.
 * Servers in processes of their own, and other files, hash at the real cost.
 */
export function useCheapHashes(): void {
  beforeAll(() =>
    hashWith((password, salt, length, cost, done) => scrypt(password, salt, length, { ...cost, N: 512 }, done)),
  );
  afterAll(() => hashWith(scrypt));
}
