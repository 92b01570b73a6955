import { effect, type Signal, untracked, useComputed, useSignal } from "@preact/signals";
import { useLayoutEffect } from "preact/hooks";
import type { Shown } from "./address.ts";
import { route, show, shown } from "./route.ts";

/** One field of the address. The component is not drawn again for the others. */
export function useShown<Name extends keyof Shown>(name: Name): Shown[Name] {
  return useComputed(() => shown.value[name]).value;
}

interface Binding {
  readonly names: readonly (keyof Shown)[];
  /** Gives those fields from the page's signals. */
  read(): Shown;
  /** Makes the page show what the address says. It may take its time. */
  apply(wanted: Shown): void;
}

/** Keeps some state of the page and its fields of the address alike. At first the address leads, if it has any of them. */
export function useInAddress({ names, read, apply }: Binding, isOn = true): void {
  const page = route.value;
  useLayoutEffect(() => {
    if (!isOn) return;
    const textOf = (fields: Shown): string => JSON.stringify(names.map((name) => fields[name]));
    let agreed = textOf({});
    let isAddressLeading = textOf(shown.peek()) !== agreed;
    const pass = (fields: Shown, to: (fields: Shown) => void): void => {
      // A page that is being left has no say in the next one's address.
      if (route.peek() !== page || textOf(fields) === agreed) return;
      agreed = textOf(fields);
      untracked(() => to(Object.fromEntries(names.map((name) => [name, fields[name]]))));
    };
    const stopApplying = effect(() => pass(shown.value, apply));
    const stopWriting = effect(() => {
      const fields = read();
      if (!isAddressLeading) pass(fields, show);
      isAddressLeading = false;
    });
    return () => {
      stopApplying();
      stopWriting();
    };
  }, [page, isOn]);
}

/** The text of the page's search box. */
export function useSearchText(): Signal<string> {
  const text = useSignal("");
  useInAddress({
    names: ["search"],
    read: () => ({ search: text.value || undefined }),
    apply({ search = "" }): void {
      text.value = search;
    },
  });
  return text;
}
