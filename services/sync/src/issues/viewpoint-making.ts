import type { TopicFields } from "#issues";
import { ProblemError, type View, type ViewpointRequest } from "#protocol";
import { type DrawnView, type IssueScope, type NewViewpoint, putPicture } from "#store";

/** How long a request waits for all of its drawings. */
export const DRAWING_WAIT_MS = 2000;
const GLOBAL_ID = /^[0-9A-Za-z_$]{22}$/;

/** What a viewpoint is about. Models are named by id. */
export type Subject = Partial<Pick<TopicFields, "elements" | "change" | "point">>;

export interface MadeViewpoint {
  readonly viewpoint: NewViewpoint;
  readonly point?: readonly number[];
  /** Whether the deadline came before the drawing. */
  readonly isLate: boolean;
}

/**
 * The view with a camera, its snapshot unless `snapshot` is false, and the pin. Undefined if the geometry service is not
 * running, or has not finished by the deadline, which is a time of `performance.now()`.
 */
export async function drawView(
  { store, project }: Omit<IssueScope, "actor">,
  { elements = [], change, point }: Subject,
  { view, snapshot, deadline }: { readonly view: View; readonly snapshot: boolean; readonly deadline?: number },
): Promise<DrawnView | undefined> {
  const waitMs = deadline === undefined ? undefined : deadline - performance.now();
  if (waitMs !== undefined && waitMs <= 0) return undefined;
  const branch = change ? store.catalog.branches.find(change.model, change.branch) : undefined;
  const sources = branch?.state === "open" ? { [branch.model]: { branch: branch.id } } : undefined;
  const framed = { elements: elements.length > 0 ? elements : undefined, point: point ?? undefined };
  const drawing = store.geometry.call("picture", { project, ...framed, sources, view, snapshot, waitMs });
  let timer: NodeJS.Timeout | undefined;
  const overdue = new Promise<undefined>((resolve) => {
    // Starting the service and loading a model are outside its own wait.
    if (waitMs !== undefined) timer = setTimeout(() => resolve(undefined), waitMs);
  });
  try {
    const drawn = await Promise.race([drawing, overdue]);
    return drawn?.pending ? undefined : drawn;
  } catch (err) {
    // An issue is worth more than its picture.
    const isAbsent = err instanceof ProblemError && err.problem.code === "unavailable";
    if (!isAbsent) store.environment.logger?.warn({ err, project }, "cannot draw a viewpoint");
    return undefined;
  } finally {
    clearTimeout(timer);
  }
}

/** Stores the snapshot. The server supplies what the request leaves out: selection, camera and snapshot. */
export async function makeViewpoint(
  scope: IssueScope,
  subject: Subject,
  request: ViewpointRequest = {},
  deadline = performance.now() + DRAWING_WAIT_MS,
): Promise<MadeViewpoint> {
  const selection = (subject.elements ?? []).flatMap(({ key }) => (GLOBAL_ID.test(key) ? { globalId: key } : []));
  const view = { ...(selection.length > 0 && { selection }), ...request.view };
  const given = request.snapshot === undefined ? undefined : Buffer.from(request.snapshot, "base64");
  const sent = given && (await putPicture(scope, given, "The snapshot"));
  const lacksPin = !subject.point && selection.length > 0;
  if (sent && view.camera && !lacksPin) return { viewpoint: { view, snapshot: sent }, isLate: false };
  const drawn = await drawView(scope, subject, { view, snapshot: !sent, deadline });
  const snapshot = sent ?? (drawn?.png && (await putPicture(scope, drawn.png)));
  return { viewpoint: { view: drawn?.view ?? view, snapshot }, point: drawn?.point, isLate: !drawn };
}
