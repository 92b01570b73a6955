import type { JSX } from "preact";
import type { Entity, JsonValue } from "#protocol";
import { attributeLabel, classLabel } from "../../i18n/standard-names.ts";
import { useWorkspace } from "../../workspace/workspace.ts";
import { wordsFor } from "../fields/values.ts";
import { useAnswer } from "../reading.ts";
import { t } from "../texts.ts";

/** Each is a request, and a list of points may have thousands. */
const MOST_SHOWN = 6;

export const isResource = (key: string): boolean => key.startsWith("#");

export const refsIn = (value: JsonValue): string[] =>
  [value].flat().flatMap((each) => (each !== null && typeof each === "object" && "ref" in each ? each.ref : []));

export function Link({ to }: { to: string }): JSX.Element {
  const { outline, reveal } = useWorkspace();
  // Reading it draws the link again when the name changes.
  void outline.version.value;
  const name = outline.get(to)?.name || to;
  return (
    <button type="button" class="inspector-link" title={name} onClick={() => reveal(to)}>
      {name}
    </button>
  );
}

/** What an attribute refers to: a link to each entity, and the values of each resource, such as a task's dates. */
export function References({ refs, owner }: { refs: readonly string[]; owner: string }): JSX.Element {
  return (
    <div class="inspector-links">
      {refs
        .slice(0, MOST_SHOWN)
        .map((ref) =>
          isResource(ref) ? <Resource key={ref} resource={ref} owner={owner} /> : <Link key={ref} to={ref} />,
        )}
      {refs.length > MOST_SHOWN && <span class="muted">{t("more", { n: refs.length - MOST_SHOWN })}</span>}
    </div>
  );
}

function Resource({ resource, owner }: { resource: string; owner: string }): JSX.Element {
  const found = useAnswer<Entity>(`/entities/${encodeURIComponent(resource)}`, ({ changes }) =>
    changes.some(({ key }) => key === resource || key === owner),
  );
  return (
    <div>
      <span class="muted">
        {found && classLabel(found.type)} {resource}
      </span>
      {Object.entries(found?.attributes ?? {})
        .filter(([, value]) => value !== null)
        .map(([name, value]) => (
          <div key={name} class="inspector-part inspector-pair">
            <span class="muted">{attributeLabel(name)}</span> <span>{wordsFor(value)}</span>
          </div>
        ))}
    </div>
  );
}
