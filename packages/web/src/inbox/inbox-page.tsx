import { Inbox as InboxIcon } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import type { Inbox } from "#protocol";
import { Loaded, Section, Time } from "../admin/parts.tsx";
import { useReading } from "../admin/requests.ts";
import { request } from "../app/api.ts";
import { issueRoute, modelRoute } from "../app/route.ts";
import { t as appTexts } from "../app/texts.ts";
import { Empty } from "../ui/states.tsx";
import { t } from "./texts.ts";
import "./inbox.css";

/** It spans projects, and a waiting request for each would use up the browser's connections. */
const REFRESH_MS = 5000;

interface ItemProps {
  readonly route: string;
  readonly title: string;
  readonly project: string;
  readonly children?: ComponentChildren;
}

function Item({ route, title, project, children }: ItemProps): JSX.Element {
  return (
    <li>
      <a href={`#${route}`}>
        <strong>{title}</strong>
        <span class="badge">{project}</span>
        {children}
      </a>
    </li>
  );
}

function Group({ title, children }: { title: string; children: readonly JSX.Element[] }): JSX.Element | null {
  if (children.length === 0) return null;
  return (
    <Section title={title}>
      <ul class="inbox-list">{children}</ul>
    </Section>
  );
}

function Groups({ assigned, mentions, reviews }: Inbox): JSX.Element {
  if (assigned.length + mentions.length + reviews.length === 0) {
    return (
      <Empty icon={InboxIcon} title={t("nothing")}>
        {t("nothingHint")}
      </Empty>
    );
  }
  return (
    <>
      <Group title={t("assigned")}>
        {assigned.map(({ project, id, number, title, due }) => (
          <Item
            key={`${project} ${id}`}
            route={issueRoute(project, id)}
            title={`#${number} ${title}`}
            project={project}
          >
            {due && <p>{t("due", { date: due.slice(0, "YYYY-MM-DD".length) })}</p>}
          </Item>
        ))}
      </Group>
      <Group title={t("mentions")}>
        {mentions.map(({ project, id, number, title, comment }) => (
          <Item
            key={`${project} ${comment.id}`}
            route={issueRoute(project, id)}
            title={`#${number} ${title}`}
            project={project}
          >
            <p>
              {comment.user}, <Time at={comment.time} />: {comment.text}
            </p>
          </Item>
        ))}
      </Group>
      <Group title={t("reviews")}>
        {reviews.map(({ project, model, branch, by }) => (
          <Item
            key={`${model} ${branch}`}
            route={modelRoute(model, { review: branch })}
            title={branch}
            project={project}
          >
            <p>{t("reviewOf", { model, user: by })}</p>
          </Item>
        ))}
      </Group>
    </>
  );
}

export function InboxPage(): JSX.Element {
  const inbox = useReading<Inbox>(async () => (await request("GET", "/v1/me/inbox")).json(), REFRESH_MS);
  return (
    <div class="admin">
      <h1>{appTexts("inbox")}</h1>
      <Loaded reading={inbox}>{(data) => <Groups {...data} />}</Loaded>
    </div>
  );
}
