/** The element of index.html with this id. */
export function byId<Type extends HTMLElement>(id: string, type: new () => Type): Type {
  const found = document.getElementById(id);
  if (found instanceof type) return found;
  throw new Error(`The page has no ${type.name} "${id}".`);
}

/** A new element. Strings become text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** A box for what may be wider than the screen. It takes the focus, so that the arrow keys scroll it. */
export const scrollable = (name: string, content: Node): HTMLElement =>
  element("section", { className: "scroll", tabIndex: 0, ariaLabel: name }, content);

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
