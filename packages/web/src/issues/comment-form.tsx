import { Camera, ImagePlus, X } from "lucide-preact";
import type { JSX } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import type { CommentRequest } from "#protocol";
import { useAction } from "../admin/requests.ts";
import { api } from "../app/api.ts";
import { session } from "../app/session.ts";
import { Button, IconButton } from "../ui/button.tsx";
import { Refusal } from "../ui/form-dialog.tsx";
import type { Workspace } from "../workspace/workspace.ts";
import { selectedElements } from "./issue-elements.tsx";
import { base64Of, drawnViewer, viewpointOf } from "./pictures.tsx";
import { newId } from "./project-issues.ts";
import { t } from "./texts.ts";

const PICTURE_TYPES = ["image/png", "image/jpeg"];
const MOST_SUGGESTED = 6;

/** By the path, so that a look at another issue loses nothing typed. */
const unsent = new Map<string, string>();
session.subscribe((now) => now ?? unsent.clear());

interface Props {
  /** Of the issue. */
  readonly path: string;
  readonly users: readonly string[];
  readonly workspaces: readonly Workspace[];
  readonly onSent: () => Promise<void>;
}

export function CommentForm({ path, users, workspaces, onSent }: Props): JSX.Element {
  const [text, setText] = useState(unsent.get(path) ?? "");
  const [caret, setCaret] = useState(0);
  const [files, setFiles] = useState<readonly File[]>([]);
  const [hasView, setHasView] = useState(false);
  const id = useMemo(newId, [text, files, hasView]);
  const { busy, error, run } = useAction(onSent);
  const [area, picker] = [useRef<HTMLTextAreaElement>(null), useRef<HTMLInputElement>(null)];
  const viewer = drawnViewer();
  const canSend = !busy && (text.trim() !== "" || files.length > 0 || hasView);

  function write(next: string, at: number): void {
    unsent.set(path, next);
    setText(next);
    setCaret(at);
  }
  async function send(): Promise<void> {
    const viewpoint = viewer && hasView ? viewpointOf(viewer, selectedElements(workspaces)) : undefined;
    const body: CommentRequest = { id, text, viewpoint, pictures: await Promise.all(files.map(base64Of)) };
    await api("POST", `${path}/comments`, { body });
    write("", 0);
    setFiles([]);
    setHasView(false);
  }

  const begun = /(?<![\w.])@([^\s@]*)$/.exec(text.slice(0, caret))?.[1];
  const suggested = users.filter((user) => begun !== undefined && user.toLowerCase().startsWith(begun.toLowerCase()));
  function mention(user: string): void {
    const field = area.current;
    if (!field) return;
    field.setRangeText(`${user} `, caret - (begun?.length ?? 0), caret, "end");
    field.focus();
    write(field.value, field.selectionEnd);
  }
  function onKeyDown(event: KeyboardEvent): void {
    if (event.key !== "Enter" || event.isComposing) return;
    if (event.ctrlKey || event.metaKey) {
      if (canSend) void run(send);
    } else if (suggested.length > 0) {
      event.preventDefault();
      mention(suggested[0]);
    }
  }

  return (
    <div class="issue-reply">
      {suggested.length > 0 && (
        <fieldset class="issue-chips" aria-label={t("members")}>
          {suggested.slice(0, MOST_SUGGESTED).map((user) => (
            <Button key={user} onClick={() => mention(user)}>
              @{user}
            </Button>
          ))}
        </fieldset>
      )}
      <textarea
        ref={area}
        rows={2}
        aria-label={t("comment")}
        placeholder={t("commentHint")}
        readOnly={busy}
        value={text}
        onInput={({ currentTarget }) => write(currentTarget.value, currentTarget.selectionEnd)}
        onClick={({ currentTarget }) => setCaret(currentTarget.selectionEnd)}
        onKeyUp={({ currentTarget }) => setCaret(currentTarget.selectionEnd)}
        onKeyDown={onKeyDown}
        onPaste={({ clipboardData }) =>
          setFiles([...files, ...[...(clipboardData?.files ?? [])].filter(({ type }) => PICTURE_TYPES.includes(type))])
        }
      />
      <Refusal error={error} />
      <div class="issue-chips">
        <input
          ref={picker}
          type="file"
          hidden
          multiple
          accept={PICTURE_TYPES.join()}
          onChange={({ currentTarget }) => {
            setFiles([...files, ...(currentTarget.files ?? [])]);
            currentTarget.value = "";
          }}
        />
        <IconButton icon={ImagePlus} label={t("addPictures")} onClick={() => picker.current?.click()} />
        {viewer && (
          <IconButton icon={Camera} label={t("withView")} pressed={hasView} onClick={() => setHasView(!hasView)} />
        )}
        {files.map((file, at) => (
          <Button
            key={at}
            icon={X}
            aria-label={t("dropPicture", { name: file.name })}
            onClick={() => setFiles(files.toSpliced(at, 1))}
          >
            {file.name}
          </Button>
        ))}
        <Button variant="primary" class="issue-send" disabled={!canSend} onClick={() => run(send)}>
          {t("comment")}
        </Button>
      </div>
    </div>
  );
}
