import type { LucideIcon } from "lucide-preact";
import type { ComponentProps, JSX } from "preact";
import "./button.css";

type Native = Omit<ComponentProps<"button">, "class" | "icon" | "label"> & { readonly class?: string };

interface ButtonProps extends Native {
  readonly variant?: "plain" | "primary" | "danger" | "quiet";
  readonly icon?: LucideIcon;
}

export function Button({
  variant = "plain",
  icon: Icon,
  class: more = "",
  children,
  ...rest
}: ButtonProps): JSX.Element {
  return (
    <button type="button" class={`button button-${variant} ${more}`} {...rest}>
      {Icon && <Icon size={14} aria-hidden="true" />}
      {children}
    </button>
  );
}

interface IconButtonProps extends Native {
  /** Its accessible name, and its tooltip. */
  readonly label: string;
  readonly icon?: LucideIcon;
  readonly pressed?: boolean;
}

export function IconButton(props: IconButtonProps): JSX.Element {
  const { label, icon: Icon, pressed, class: more = "", children, ...rest } = props;
  return (
    <button
      type="button"
      class={`button button-quiet icon-button ${more}`}
      aria-label={label}
      aria-pressed={pressed}
      title={label}
      {...rest}
    >
      {Icon && <Icon size={16} aria-hidden="true" />}
      {children}
    </button>
  );
}
