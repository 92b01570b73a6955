import type { Author, Phrase } from "#model";
import { PHRASE_LONGEST_MS, PHRASE_PAUSE_MS, RUN_PAUSE_MS } from "#protocol";

interface Run {
  readonly id: string;
  lastKey: number;
  open?: { readonly phrase: Phrase; readonly firstKey: number; readonly timer: NodeJS.Timeout };
}

const nameOf = ({ user }: Author, attribute: string): string => JSON.stringify([user, attribute]);

/** Divides each user's typing in the texts of one document into runs, and those into phrases. */
export class TypingRuns {
  private readonly runs = new Map<string, Run>();

  constructor(
    private readonly newId: () => string,
    private readonly onDue: (phrase: Phrase) => void,
  ) {}

  /** The phrase that a key typed now would be a part of. */
  phraseFor(author: Author, attribute: string): Phrase {
    const run = this.runs.get(nameOf(author, attribute));
    const goesOn = run && performance.now() - run.lastKey < RUN_PAUSE_MS;
    return run?.open?.phrase ?? { id: this.newId(), run: goesOn ? run.id : this.newId(), attribute, author };
  }

  typed(phrase: Phrase): void {
    const [name, now] = [nameOf(phrase.author, phrase.attribute), performance.now()];
    const { firstKey = now, timer: earlier } = this.runs.get(name)?.open ?? {};
    clearTimeout(earlier);
    const timer = setTimeout(() => this.onDue(phrase), Math.min(PHRASE_PAUSE_MS, firstKey + PHRASE_LONGEST_MS - now));
    this.runs.set(name, { id: phrase.run, lastKey: now, open: { phrase, firstKey, timer } });
  }

  endPhrase({ author, attribute }: Phrase): void {
    const run = this.runs.get(nameOf(author, attribute));
    clearTimeout(run?.open?.timer);
    if (run) run.open = undefined;
  }

  close(): void {
    for (const { open } of this.runs.values()) clearTimeout(open?.timer);
  }
}
