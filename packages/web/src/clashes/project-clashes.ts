import { batch, computed, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import { useLayoutEffect, useMemo } from "preact/hooks";
import type { Clash, ClashList, ClashTest, ClashTestRequest, ProjectSummary } from "#protocol";
import { type Query, request } from "../app/api.ts";
import { followProject } from "../app/follow-project.ts";
import { projectPath } from "../project/project-path.ts";
import { ClashChoice } from "./clash-choice.ts";

/** Between two readings of results that are not current. */
const REST_MS = 500;

export type Grouping = "storey" | "element";

export interface TestResults {
  readonly test: ClashTest;
  readonly standing?: ClashList;
  /** Read only while ended clashes are shown. */
  readonly ended?: ClashList;
  readonly failure?: unknown;
}

interface Reading extends Pick<ProjectSummary, "role" | "models"> {
  readonly results: readonly TestResults[];
  readonly suggested?: ClashTestRequest;
}

/** Tells one occurrence of a clash from a later one. */
const occurrenceOf = ({ id, history }: Clash): string => `${id} ${history.at(-1)?.time}`;

/** A project's tests and their clashes, kept current while a page shows them. */
export class ProjectClashes {
  readonly reading: Signal<Reading | undefined> = signal();
  readonly failure: Signal<unknown> = signal();
  /** What the pane shows. */
  readonly test: Signal<string | undefined> = signal();
  readonly status: Signal<Clash["status"]> = signal("open");
  readonly groupBy: Signal<Grouping> = signal("storey");
  readonly choice: ClashChoice = new ClashChoice();
  readonly open: ReadonlySignal<Clash[]> = computed(() =>
    (this.reading.value?.results ?? [])
      .flatMap(({ standing }) => standing?.clashes ?? [])
      .filter(({ status }) => status === "open"),
  );
  /** The occurrences that stood at the first reading, or that the user has been told of. */
  private readonly known = signal<ReadonlySet<string>>();
  private readonly closing = new AbortController();
  private readonly unfollow: () => void;
  private next: Promise<void> = Promise.resolve();
  private isQueued = false;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(readonly project: string) {
    this.unfollow = followProject(project, {
      onChange: () => void this.refresh(),
      onFailure: (error) => {
        this.failure.value = error;
      },
    });
  }

  testPath(name: string): string {
    return `${projectPath(this.project)}/clash-tests/${encodeURIComponent(name)}`;
  }

  clashPath(id: string): string {
    return `${projectPath(this.project)}/clashes/${encodeURIComponent(id)}`;
  }

  /** The open clashes that a user's commits have caused since the page was opened, until they are dismissed. */
  causedBy(user: string): Clash[] {
    return this.open.value.filter((clash) => {
      const last = clash.history.at(-1);
      return last?.user === user && last.model !== undefined && !this.known.value?.has(occurrenceOf(clash));
    });
  }

  dismiss(clashes: readonly Clash[]): void {
    this.known.value = new Set([...(this.known.peek() ?? []), ...clashes.map(occurrenceOf)]);
  }

  /** Turns the pane to a clash, and shows it in the view. */
  reveal(clash: Clash): void {
    batch(() => {
      this.test.value = clash.test;
      this.status.value = clash.status;
      this.choice.show(clash);
    });
    if (clash.status === "ended") void this.refresh();
  }

  /** Resolves after a reading that began later than the call. Calls that come during one reading share the next. */
  refresh(): Promise<void> {
    if (this.isQueued) return this.next;
    this.isQueued = true;
    this.next = this.next.then(async () => {
      this.isQueued = false;
      await this.read().catch((error: unknown) => {
        this.failure.value = error;
      });
    });
    return this.next;
  }

  close(): void {
    this.unfollow();
    this.closing.abort();
    clearTimeout(this.timer);
    this.choice.clear();
  }

  private async read(): Promise<void> {
    clearTimeout(this.timer);
    const root = projectPath(this.project);
    const [{ role, models }, { tests, suggested }] = await Promise.all([
      this.get<ProjectSummary>(root),
      this.get<{ tests: ClashTest[]; suggested?: ClashTestRequest }>(`${root}/clash-tests`),
    ]);
    const results = await Promise.all(tests.map((test) => this.readResults(test)));
    if (this.closing.signal.aborted) return;
    batch(() => {
      this.reading.value = { role, models, suggested, results };
      this.failure.value = undefined;
      if (!this.known.peek()) this.dismiss(this.open.peek());
      this.choice.follow(
        results.flatMap(({ standing, ended }) => [standing, ended].flatMap((list) => list?.clashes ?? [])),
      );
    });
    if (results.some(({ standing }) => standing?.current === false))
      this.timer = setTimeout(() => this.refresh(), REST_MS);
  }

  private async readResults(test: ClashTest): Promise<TestResults> {
    const list = (status?: "ended"): Promise<ClashList> =>
      this.get(`${this.testPath(test.name)}/clashes`, { groupBy: this.groupBy.peek(), status });
    try {
      const [standing, ended] = await Promise.all([list(), this.status.peek() === "ended" ? list("ended") : undefined]);
      return { test, standing, ended };
    } catch (failure) {
      return { test, failure };
    }
  }

  private async get<Answer>(path: string, query?: Query): Promise<Answer> {
    return (await request("GET", path, { query, signal: this.closing.signal })).json();
  }
}

const followed = new Map<string, { readonly clashes: ProjectClashes; users: number }>();

/** The components of a page share one, which closes with the last of them. */
export function useProjectClashes(project: string): ProjectClashes {
  const entry = useMemo(() => {
    const shared = followed.get(project) ?? { clashes: new ProjectClashes(project), users: 0 };
    followed.set(project, shared);
    shared.users++;
    return shared;
  }, [project]);
  useLayoutEffect(
    () => () => {
      if (--entry.users > 0) return;
      followed.delete(project);
      entry.clashes.close();
    },
    [entry],
  );
  return entry.clashes;
}
