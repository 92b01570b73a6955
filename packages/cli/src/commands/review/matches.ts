import type { IdentityMatch, MatchDecision, Review } from "#protocol";
import { UsageError } from "../../failure.ts";
import { mostShown, type Output, some } from "../../output.ts";
import { branchPath, Remote, type RemoteOptions } from "../../remote/remote.ts";
import { describeMatch, doubtfulFirst } from "../../reports/review.ts";
import { t } from "../../texts/merging.ts";

interface MatchesOptions extends RemoteOptions {
  readonly same?: string[];
  readonly different?: string[];
  readonly all?: boolean;
}

/** Lists the matches, after the decisions if there are any. */
export async function decideMatches(
  model: string,
  name: string,
  options: MatchesOptions,
  output: Output,
): Promise<void> {
  const { same = [], different = [] } = options;
  const remote = new Remote(options);
  const path = branchPath(model, name);
  const read = async (): Promise<IdentityMatch[]> =>
    (await remote.json<Review>("GET", `${path}/review`, { query: { limit: "1" } })).matches;
  let matches = await read();
  const decisions = [
    ...same.map((pair) => ({ ...pairOf(pair, matches), same: true })),
    ...different.map((pair) => ({ ...pairOf(pair, matches), same: false })),
  ];
  if (decisions.length > 0) {
    await remote.json("POST", `${path}/matches`, { body: JSON.stringify({ matches: decisions }) });
    matches = await read();
  }
  const doubtful = matches.filter(({ doubt }) => doubt !== undefined).length;
  output.result({ matches }, [
    ...some(doubtfulFirst(matches), mostShown(options.all), describeMatch),
    t("matchCount", { n: matches.length - doubtful, doubtful }),
    ...(doubtful > 0 ? [t("doubtfulAdvice")] : []),
  ]);
}

function pairOf(text: string, matches: readonly IdentityMatch[]): Omit<MatchDecision, "same"> {
  const [, from, to] = /^([^=]+)=([^=]+)$/.exec(text) ?? [];
  if (from) return { from, to };
  const listed = matches.filter((match) => match.from === text);
  if (listed.length === 1) return { from: text, to: listed[0].to };
  throw new UsageError(t("ambiguousMatch", { text, n: listed.length }));
}
