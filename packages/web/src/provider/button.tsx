import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { ProviderStatus } from "#protocol";
import { Button } from "../ui/button.tsx";
import { messageOf } from "../ui/states.tsx";
import { askProvider } from "./requests.ts";
import { leaveForProvider } from "./sign-in.ts";
import { t } from "./texts.ts";

/** Nothing, on a server without an identity provider. */
export function ProviderButton(): JSX.Element | null {
  const [available, setAvailable] = useState(false);
  const [failure, setFailure] = useState<unknown>();
  useEffect(() => {
    askProvider<ProviderStatus>("").then(
      (status) => setAvailable(status.available),
      () => undefined,
    );
  }, []);
  if (!available) return null;
  return (
    <>
      <Button type="button" variant="primary" onClick={() => leaveForProvider().catch(setFailure)}>
        {t("signIn")}
      </Button>
      {failure !== undefined && <p role="alert">{messageOf(failure)}</p>}
    </>
  );
}
