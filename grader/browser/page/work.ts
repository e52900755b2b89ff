// A student's work, and the ways in which it leaves and enters the page.

import { download, reasonOf, tell } from "./dom";
import { type Grader, Stuck } from "./grader";
import { fromBase64, toBase64 } from "./payload";
import type { Store } from "./store";

export interface Module {
  name: string;
  stub: string;
  functions: [name: string, hints: string[]][];
}

interface Opened {
  work: Record<string, string>;
  answers: Record<string, string>;
  said: string;
}

const MOST_MEGABYTES = 20; // of the files that are opened at once
const UNCHECKED = "Your code could not be checked, because one call never came back.";

export const fileOf = (module: Module) => `exercises/${module.name}.py`;

export class Work {
  constructor(
    readonly modules: Module[],
    readonly store: Store,
    readonly grader: Grader,
  ) {}

  textOf(module: Module): string {
    return this.store.get(`files/${fileOf(module)}`) ?? module.stub;
  }

  /** Returns a request for session.py, with all the work as it is now. */
  request(action: string, more: object = {}): object {
    const stubs = Object.fromEntries(this.modules.map((module) => [fileOf(module), module.stub]));
    const work = { ...stubs, ...this.store.within("files/") };
    return { action, work, answers: this.store.within("answers/"), ...more };
  }

  async handIn(): Promise<void> {
    let done = "";
    const save = ({ zip }: { zip: string }) => {
      download("submission.zip", fromBase64(zip));
      done = "submission.zip is in your downloads. Hand it in as your course asks.\n";
      tell(`${done}Looking it over…`);
    };
    tell("Packing…");
    try {
      const { said } = await this.grader.ask<{ said: string }, { zip: string }>(this.request("pack"), save);
      tell(done + said);
    } catch (error) {
      tell(done + (error instanceof Stuck ? UNCHECKED : reasonOf(error)));
    }
  }

  /** Takes the work in these files. It asks before it replaces anything. */
  async open(files: File[]): Promise<void> {
    if (files.reduce((sum, file) => sum + file.size, 0) > MOST_MEGABYTES * 2 ** 20) {
      throw new Error(`Those files are over ${MOST_MEGABYTES} MB. Choose just your own work.`);
    }
    const chosen = Object.fromEntries(await Promise.all(files.map(encoded)));
    const found = await this.grader.ask<Opened>({ action: "open", chosen });
    const entries = [
      ...Object.entries(found.work).map(([name, text]) => [`files/${name}`, text]),
      ...Object.entries(found.answers).map(([key, text]) => [`answers/${key}`, text]),
    ];
    const changed = entries.filter(([name, text]) => this.store.get(name) !== text);
    const replaced = changed.filter(([name]) => this.store.get(name));
    if (replaced.length && !confirm(`This replaces your work on ${listed(replaced)}. Go on?`)) return;
    for (const [name, text] of changed) this.store.set(name, text);
    tell(changed.length ? `Opened ${listed(changed)}.\n${found.said}` : "You have all of that here.");
  }
}

async function encoded(file: File): Promise<[string, string]> {
  return [file.name, toBase64(new Uint8Array(await file.arrayBuffer()))];
}

function listed(entries: string[][]): string {
  const names = entries.map(([name]) => (name.startsWith("answers/") ? "the worksheet" : name));
  return [...new Set(names)].map((name) => name.split("/").at(-1)).join(", ");
}
