import { say } from "#messages/requests";
import { problemError } from "#protocol";
import { ranOutOfMemory, type Submission } from "#store";

/** More than one, since a commit may only have been waiting beside the one that was too large. */
const MAX_DEATHS = 2;
const MAX_REMEMBERED = 10_000;

/** A client sends an unanswered commit again. One that exhausts its worker would otherwise do so for ever. */
export class OversizedCommits {
  private readonly deaths = new Map<string, number>();

  note(modelId: string, { id, ops }: Submission, error: unknown): void {
    // An update of one document is small whatever it holds.
    if (!ranOutOfMemory(error) || ops.every(({ op }) => op === "merge")) return;
    if (this.deaths.size >= MAX_REMEMBERED) this.deaths.clear();
    const key = `${modelId} ${id}`;
    this.deaths.set(key, (this.deaths.get(key) ?? 0) + 1);
  }

  check(modelId: string, { id }: Submission): void {
    if (this.deaths.size === 0 || (this.deaths.get(`${modelId} ${id}`) ?? 0) < MAX_DEATHS) return;
    const detail = say("commitTooHeavy", { n: MAX_DEATHS });
    throw problemError("too-large", detail);
  }
}
