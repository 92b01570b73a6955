import { Languages, LogOut, Moon, Sun, UserRound } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { chooseLanguage, language } from "../i18n/language.ts";
import { Avatar } from "../ui/avatar.tsx";
import { IconButton } from "../ui/button.tsx";
import { Menu } from "../ui/menu.tsx";
import { t as accountTexts } from "./account-texts.ts";
import { writeAddress } from "./address.ts";
import { go } from "./route.ts";
import { serverPages } from "./server-pages.ts";
import { type Session, session } from "./session.ts";
import { signOut } from "./sign-in.ts";
import { t } from "./texts.ts";
import { chooseTheme, theme } from "./theme.ts";

function Account(signedIn: Session): JSX.Element {
  const { user, role } = signedIn;
  const items = [
    ...serverPages(signedIn).map(({ page, ...item }) => ({ ...item, onSelect: () => go(writeAddress({ page })) })),
    ...(role === "member" ? [{ label: accountTexts("account"), icon: UserRound, onSelect: () => go("/account") }] : []),
    { label: t("signOut"), icon: LogOut, onSelect: () => signOut() },
  ];
  const heading = (
    <>
      <strong>{user}</strong> <span class="badge">{t(`${role}Role`)}</span>
    </>
  );
  return (
    <Menu label={t("account", { user })} items={items} heading={heading} iconOnly>
      <Avatar user={user} />
    </Menu>
  );
}

interface TopBarProps {
  readonly children?: ComponentChildren;
  /** What stands at the right, before the settings. */
  readonly end?: ComponentChildren;
}

export function TopBar({ children, end }: TopBarProps): JSX.Element {
  const otherTheme = theme.value === "dark" ? "light" : "dark";
  return (
    <header class="top-bar">
      <a class="top-bar-home" href="#/" aria-label="ifcsync">
        <img src="icon.svg" alt="" width={20} height={20} />
        <span class="top-bar-name">ifcsync</span>
      </a>
      {children}
      <div class="top-bar-end">
        {end}
        <IconButton
          icon={Languages}
          label={t("otherLanguage")}
          onClick={() => chooseLanguage(language.value === "zh" ? "en" : "zh")}
        />
        <IconButton
          icon={otherTheme === "dark" ? Moon : Sun}
          label={t(otherTheme)}
          onClick={() => chooseTheme(otherTheme)}
        />
        {session.value && <Account {...session.value} />}
      </div>
    </header>
  );
}
