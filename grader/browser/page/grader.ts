// The page's handle on the worker: one request at a time, and a new worker whenever one is lost.

import { type Files, unpack } from "./payload";
import type { FromWorker } from "./worker";

// oxlint-disable unicorn/require-post-message-target-origin -- a worker has no origin to name
const GRACE_SECONDS = 3; // past a call's own limit, before the whole worker is ended

/** The worker had to be ended in a call of this function, or while the module loaded if it is "". */
export class Stuck extends Error {}
export class Stopped extends Error {}

export class Grader {
  private readonly files: Promise<Files>;
  private worker?: Worker;
  private queue: Promise<unknown> = Promise.resolve();
  private interrupt?: (reason: Error) => void;
  /** The request that set the kit up for its student, which every new worker is sent first. */
  setUp?: object;

  constructor(kitFiles: string) {
    const loaded = new Promise((resolve) => addEventListener("DOMContentLoaded", resolve));
    this.files = loaded.then(async () => {
      const payload = document.getElementById("payload")?.textContent;
      if (!payload) throw new Error("This copy of kit.html is incomplete. Download it again.");
      return new Map([...(await unpack(payload)), ...(await unpack(kitFiles))]);
    });
  }

  /** Returns session.py's reply. `early` gets any that it sends ahead of that. */
  ask<Reply, Early = Reply>(request: object, early?: (reply: Early) => void): Promise<Reply> {
    const reply = this.queue.then(async () => {
      if (!this.worker) await this.start();
      return this.exchange<Reply, Early>(JSON.stringify(request), early);
    });
    this.queue = reply.catch(() => undefined);
    return reply;
  }

  stop(): void {
    this.interrupt?.(new Stopped("Stopped."));
  }

  private async start(): Promise<void> {
    const files = await this.files;
    const script = new Blob([files.get("worker.js")!], { type: "text/javascript" });
    this.worker = new Worker(URL.createObjectURL(script));
    await this.exchange(files);
    if (this.setUp) await this.exchange(JSON.stringify(this.setUp));
  }

  private exchange<Reply, Early>(message: Files | string, early?: (reply: Early) => void) {
    const worker = this.worker!;
    const listening = new AbortController();
    let timer = 0;
    const reply = new Promise<Reply>((resolve, reject) => {
      const lose = (reason: Error) => {
        worker.terminate();
        this.worker = undefined;
        reject(reason);
      };
      const receive = ({ data }: MessageEvent<FromWorker>) => {
        clearTimeout(timer);
        if (data.kind === "calling") {
          const limit = 1000 * (data.seconds + GRACE_SECONDS);
          if (data.seconds) timer = setTimeout(() => lose(new Stuck(data.name)), limit);
        } else if (data.kind === "fault") {
          lose(new Error(`The checker itself failed, which is not your fault. ${data.text}`));
        } else {
          const value = JSON.parse(data.text);
          if (value.error) reject(new Error(value.error));
          else if (data.kind === "early") early?.(value);
          else resolve(value);
        }
      };
      const fail = () => lose(new Error("Python cannot run in this browser. Try a newer one."));
      this.interrupt = lose;
      worker.addEventListener("message", receive, { signal: listening.signal });
      worker.addEventListener("error", fail, { signal: listening.signal });
      worker.postMessage(message);
    });
    return reply.finally(() => {
      clearTimeout(timer);
      listening.abort();
      this.interrupt = undefined;
    });
  }
}
