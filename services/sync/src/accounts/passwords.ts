import { randomBytes, scrypt, timingSafeEqual } from "node:crypto";
import { RateLimiterMemory } from "rate-limiter-flexible";
import { say } from "#messages/accounts";
import { ProblemError, problemError } from "#protocol";
import { type AccountEntry, type Catalog, personKey } from "#store";

/** A stored hash is `scrypt1$SALT$KEY`, where the version stands for these costs: 32 MiB of memory. */
const VERSION = "scrypt1";
const COST = { N: 2 ** 15, r: 8, p: 3, maxmem: 2 ** 26 };
const KEY_BYTES = 32;
const MOST_WAITING = 32;
const WINDOW_SECONDS = 15 * 60;

const limiter = (points: number): RateLimiterMemory => new RateLimiterMemory({ points, duration: WINDOW_SECONDS });

/** Hashes one password at a time, which leaves Node's other threads to the files, and counts wrong guesses. */
export class Passwords {
  private readonly byAddress = limiter(100);
  /** The tightest limit is on the pair, so that a stranger at one address cannot lock a user out. */
  private readonly byPair = limiter(10);
  private readonly byUser = limiter(50);
  private last: Promise<unknown> = Promise.resolve();
  private waiting = 0;

  constructor(private readonly catalog: Catalog) {}

  async hash(password: string): Promise<string> {
    const salt = randomBytes(16).toString("base64url");
    return [VERSION, salt, (await this.derive(password, salt)).toString("base64url")].join("$");
  }

  /** The account, if that is its password. An unknown user costs the same work and counts the same. */
  async check(user: string, password: string, address: string): Promise<AccountEntry | undefined> {
    const key = personKey(user);
    const counts = [
      [this.byAddress, address],
      [this.byPair, `${address} ${key}`],
      [this.byUser, key],
    ] as const;
    // Counted first, or many guesses at once would all pass.
    for (const [each, name] of counts) await each.consume(name).catch(refuseGuess);
    await this.catalog.refresh();
    const account = this.catalog.accounts.find(user);
    const [version, salt = "", stored] = account?.passwordHash?.split("$") ?? [];
    const derived = await this.derive(password, salt);
    if (version !== VERSION || !timingSafeEqual(derived, Buffer.from(stored, "base64url"))) return undefined;
    for (const [each, name] of counts) await each.reward(name);
    return account;
  }

  private async derive(password: string, salt: string): Promise<Buffer> {
    if (this.waiting >= MOST_WAITING) {
      throw problemError("unavailable", say("busy"), { retryAfter: 5 });
    }
    this.waiting++;
    const derived = this.last.then(
      () =>
        new Promise<Buffer>((resolve, reject) =>
          scrypt(password.normalize("NFKC"), salt, KEY_BYTES, COST, (error, key) =>
            error ? reject(error) : resolve(key),
          ),
        ),
    );
    this.last = derived.catch(() => undefined).then(() => this.waiting--);
    return derived;
  }
}

function refuseGuess({ msBeforeNext }: { msBeforeNext: number }): never {
  const retryAfter = Math.ceil(msBeforeNext / 1000);
  const detail = say("wrongTooOften", { minutes: Math.ceil(retryAfter / 60) });
  throw new ProblemError({
    ...problemError("rate-limited", detail, { retryAfter }).problem,
    title: say("tooManyAttempts"),
  });
}

const ofCatalog = new WeakMap<Catalog, Passwords>();

/** One for each server, so that all its routes share the counts. */
export function passwordsOf(catalog: Catalog): Passwords {
  const passwords = ofCatalog.get(catalog) ?? new Passwords(catalog);
  ofCatalog.set(catalog, passwords);
  return passwords;
}
