// The answers that staff will read: typed here, or attached as a file.

import { element, tell } from "./dom";
import { fromBase64, toBase64 } from "./payload";
import type { Store } from "./store";

const MOST_MEGABYTES = 2; // a browser stores only about five in all

export class WrittenItem {
  private readonly name: string;
  private readonly text: HTMLTextAreaElement;

  constructor(
    private readonly article: HTMLElement,
    private readonly store: Store,
  ) {
    this.name = article.dataset.item!;
    this.text = article.querySelector("textarea")!;
    this.text.addEventListener("input", () => {
      const key = `files/${this.name}.md`;
      if (this.text.value) store.set(key, toBase64(new TextEncoder().encode(this.text.value)));
      else store.remove(key);
    });
    const picker = article.querySelector("input")!;
    picker.addEventListener("change", async () => {
      await this.attach(picker.files![0]);
      picker.value = "";
    });
  }

  refresh(): void {
    const { md = "", ...attached } = this.store.within(`files/${this.name}.`);
    this.text.value = new TextDecoder().decode(fromBase64(md));
    const items = Object.keys(attached).map((extension) => {
      const file = `${this.name}.${extension}`;
      const remove = element("button", { ariaLabel: `Remove ${file}` }, "Remove");
      remove.addEventListener("click", () => {
        this.store.remove(`files/${file}`);
        this.refresh();
      });
      return element("li", {}, `${file} is attached. `, remove);
    });
    this.article.querySelector("ul")!.replaceChildren(...items);
  }

  private async attach(file: File): Promise<void> {
    if (file.size > MOST_MEGABYTES * 2 ** 20) {
      return tell(`This page keeps files of up to ${MOST_MEGABYTES} MB. Make it smaller, or add it to submission.zip yourself.`);
    }
    const key = `files/${this.name}.${/\.(\w+)$/.exec(file.name)?.[1].toLowerCase() ?? "txt"}`;
    if (this.store.get(key) && !confirm("This replaces the answer that you have here. Go on?")) return;
    this.store.set(key, toBase64(new Uint8Array(await file.arrayBuffer())));
    this.refresh();
  }
}
