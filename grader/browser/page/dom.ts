// Small helpers for the page's elements.

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

/** Makes an element. Its children are nodes or text, and never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function onClick(id: string, act: () => unknown): void {
  byId(id).addEventListener("click", act);
}

/** Shows a message above the work. An empty one hides it. */
export function tell(text: string): void {
  byId("message-text").textContent = text;
  byId("message").hidden = !text;
}

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function download(name: string, content: BlobPart): void {
  element("a", { href: URL.createObjectURL(new Blob([content])), download: name }).click();
}
