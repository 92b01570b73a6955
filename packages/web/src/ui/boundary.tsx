import type { ComponentChildren, JSX } from "preact";
import { useErrorBoundary } from "preact/hooks";
import { Failure } from "./states.tsx";

/** Keeps one panel's fault from taking the others down. */
export function Boundary({ children }: { readonly children: ComponentChildren }): JSX.Element {
  const [error, retry] = useErrorBoundary((fault) => reportError(fault));
  return <>{error ? <Failure error={error} retry={retry} /> : children}</>;
}
