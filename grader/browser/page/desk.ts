// One module at a time: its handout, the editor, its checks, its hints and a place to try things.

import { byId, download, element, onClick, reasonOf } from "./dom";
import { Editor } from "./editor";
import { Stopped, Stuck } from "./grader";
import { fileOf, type Module, type Work } from "./work";

interface Verdict {
  html: string; // from the grader's own template, which escapes all that the student wrote
  progress: Record<string, string>;
  lines: number[];
}

const STATES: Record<string, [mark: string, words: string]> = {
  passed: ["✓", "passed"],
  failed: ["✗", "failed"],
  error: ["!", "not checked"],
  blocked: ["…", "waiting for another function"],
  todo: ["○", "to do"],
};
const STUCK_LOADING = "Your module never finished loading. Look at the lines outside its functions.";
const STUCK_RUNNING = "It ran too long, and was stopped.";

function print(said: string): void {
  byId("printed").replaceChildren(said);
}

export class Desk {
  private readonly editor: Editor;
  private readonly hintsShown = new Map<string, number>();
  private module: Module;
  private busy = 0;

  /** `progressed` is called when a check has changed what is known of the functions. */
  constructor(
    private readonly work: Work,
    private readonly progressed: () => void,
  ) {
    this.module = work.modules.find((module) => !this.isFinished(module)) ?? work.modules[0];
    const save = (text: string) => work.store.set(`files/${fileOf(this.module)}`, text);
    this.editor = new Editor(byId("editor"), save, () => this.check());
    onClick("check", () => this.check());
    onClick("hint", () => this.hint());
    onClick("stop", () => work.grader.stop());
    onClick("run", () => this.run());
    onClick("save-file", () => download(`${this.module.name}.py`, work.textOf(this.module)));
    byId("typed").addEventListener("keydown", (event) => {
      if (event.key === "Enter" && !event.shiftKey) {
        event.preventDefault();
        this.run();
      }
    });
  }

  get current(): Module {
    return this.module;
  }

  isFinished(module: Module): boolean {
    return module.functions.every(([name]) => this.stateOf(module, name) === "passed");
  }

  show(module: Module): void {
    this.module = module;
    for (const each of this.work.modules) byId(`handout-${each.name}`).hidden = each !== module;
    byId("handout").scrollTop = 0;
    for (const id of ["feedback", "hints", "printed"]) byId(id).replaceChildren();
    this.refresh();
    this.check();
  }

  refresh(): void {
    this.editor.show(`${this.module.name}.py`, this.work.textOf(this.module));
    this.listFunctions();
  }

  private stateOf(module: Module, name: string): string {
    const state = this.work.store.get(`progress/${module.name}.${name}`) ?? "";
    return state in STATES ? state : "todo";
  }

  private listFunctions(): void {
    const items = this.module.functions.map(([name]) => {
      const state = this.stateOf(this.module, name);
      const [sign, words] = STATES[state];
      const mark = element("span", { className: "mark" }, sign);
      const button = element("button", { className: state, ariaLabel: `${name}: ${words}` }, mark, name);
      button.addEventListener("click", () => this.editor.goTo(name));
      return element("li", {}, button);
    });
    byId("functions").replaceChildren(...items);
  }

  private async check(): Promise<void> {
    const [module, text] = [this.module, this.work.textOf(this.module)];
    const stuck: string[] = [];
    let hasVerdict = false;
    const show = (verdict: Verdict) => {
      hasVerdict = true;
      this.showVerdict(verdict, module, text);
    };
    const attempt = async (): Promise<void> => {
      try {
        const request = this.work.request("check", { module: module.name, stuck });
        show(await this.work.grader.ask(request, show));
      } catch (error) {
        if (hasVerdict && (error instanceof Stuck || error instanceof Stopped)) return;
        if (!(error instanceof Stuck)) throw error;
        if (!error.message || stuck.includes(error.message)) throw new Stuck(STUCK_LOADING);
        stuck.push(error.message); // so that the other functions still get their verdicts
        return attempt();
      }
    };
    await this.whileBusy("Checking…", attempt, (reason) => {
      if (module === this.module) byId("feedback").replaceChildren(element("p", {}, reason));
    });
  }

  private showVerdict(verdict: Verdict, module: Module, text: string): void {
    for (const [name, state] of Object.entries(verdict.progress)) {
      this.work.store.set(`progress/${name}`, state, false);
    }
    this.progressed();
    if (module !== this.module) return;
    byId("feedback").innerHTML = verdict.html;
    if (this.isFinished(module)) byId("hints").replaceChildren();
    this.listFunctions();
    if (text === this.work.textOf(module)) this.editor.mark(verdict.lines);
  }

  private async run(): Promise<void> {
    const text = byId<HTMLTextAreaElement>("typed").value.trim();
    const attempt = async () => {
      try {
        const request = this.work.request("run", { module: this.module.name, text });
        print((await this.work.grader.ask<{ said: string }>(request)).said);
      } catch (error) {
        throw error instanceof Stuck ? new Stuck(STUCK_RUNNING) : error;
      }
    };
    if (text) await this.whileBusy("Running…", attempt, print);
  }

  private async whileBusy(words: string, act: () => Promise<void>, failed: (why: string) => void) {
    this.busy++;
    byId("status").textContent = words;
    byId("stop").hidden = false;
    byId("feedback").ariaBusy = "true";
    await act().catch((error) => failed(reasonOf(error)));
    if (--this.busy) return;
    const { functions } = this.module;
    const passed = functions.filter(([name]) => this.stateOf(this.module, name) === "passed");
    byId("status").textContent = `${passed.length} of ${functions.length} functions pass.`;
    byId("stop").hidden = true;
    byId("feedback").ariaBusy = "false";
  }

  /** Shows one more hint for the function at the cursor, or else for the next one to do. */
  private hint(): void {
    const { functions } = this.module;
    const atCursor = functions.find(([name]) => name === this.editor.functionAtCursor);
    const next = functions.find(([name]) => this.stateOf(this.module, name) !== "passed");
    const [name, hints] = atCursor ?? next ?? functions[0];
    const key = `${this.module.name}.${name}`;
    const count = Math.min((this.hintsShown.get(key) ?? 0) + 1, hints.length);
    this.hintsShown.set(key, count);
    const shown = hints.slice(0, count).map((text, at) => {
      const heading = element("strong", {}, `${name}, hint ${at + 1} of ${hints.length}. `);
      return element("p", { className: "advice" }, heading, text);
    });
    byId("hints").replaceChildren(...(count ? shown : [`There are no hints for ${name}.`]));
  }
}
