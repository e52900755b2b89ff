// Turns a student's printed worksheet into a form.

import { byId, element } from "./dom";
import type { Grader } from "./grader";
import type { Store } from "./store";

const PAUSE_MS = 400; // after a key, before an answer is read

export class Worksheet {
  private readonly inputs = new Map<string, HTMLInputElement>();
  private timer = 0;

  constructor(
    page: string,
    private readonly store: Store,
    private readonly grader: Grader,
  ) {
    const sheet = new DOMParser().parseFromString(page, "text/html").querySelector("article")!;
    const instructions = sheet.querySelector("h1 + p")!.lastChild!;
    const here = "Only the form of an answer is checked here. It is marked after you hand in.";
    instructions.textContent = instructions.textContent!.replace(/Type your answers.*/s, here);
    for (const blank of sheet.querySelectorAll(".blank")) this.makeInput(blank);
    byId("worksheet").replaceChildren(sheet);
  }

  /** Shows the stored answers. */
  refresh(): void {
    for (const [key, input] of this.inputs) input.value = this.store.get(`answers/${key}`) ?? "";
    this.readSoon();
  }

  private makeInput(blank: Element): void {
    const key = blank.closest("tr")!.querySelector("code")!.textContent!;
    const input = element("input", { type: "text", autocomplete: "off", spellcheck: false });
    const cell = blank.parentElement!;
    blank.remove();
    const label = element("label", { htmlFor: `answer-${key}` }, ...cell.childNodes);
    const remark = element("p", { id: `remark-${key}`, className: "remark", ariaLive: "polite" });
    input.id = label.htmlFor;
    input.setAttribute("aria-describedby", remark.id);
    input.addEventListener("input", () => {
      this.store.set(`answers/${key}`, input.value);
      this.readSoon();
    });
    cell.append(label, input, remark);
    this.inputs.set(key, input);
  }

  private readSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.read().catch(() => undefined), PAUSE_MS);
  }

  private async read(): Promise<void> {
    const request = { action: "read_answers", typed: this.store.within("answers/") };
    const { remarks } = await this.grader.ask<{ remarks: Record<string, string> }>(request);
    for (const [key, input] of this.inputs) {
      const remark = remarks[key] ?? "";
      byId(`remark-${key}`).textContent = remark;
      input.ariaInvalid = String(remark !== "" && !remark.startsWith("This was read"));
    }
  }
}
