// The Python in which a student's code runs. A copy of its heap stands in for a fresh process.
// This is the only file that uses Pyodide's internals, which is why its version is pinned.

import { loadPyodide, type PyodideAPI } from "pyodide";
// @ts-expect-error: Pyodide has no types for the file that Emscripten wrote
import createPyodideModule from "pyodide/pyodide.asm.mjs";
import { type Files, fromLatin1 } from "./payload";

// oxlint-disable no-underscore-dangle -- Emscripten's names
type Internal = any;

const TIME_IS_UP = 10; // SIGUSR1
const TICK = 26; // SIGVTALRM
const TICK_MS = 8;
const POLLS_BETWEEN_LOOKS = 16; // at the clock, which is slow to read
const MOST_REPLY_BYTES = 2 ** 20;
const START_SECONDS = 30;
const PAGE_BYTES = 65536;
const DEVICE_MAJOR = 99;

// The grader's folder goes by a name that no student's file will have.
const BOOT = `
import sys
sys.path[:] = filter(None, sys.path)
sys.modules["_grader"] = package = type(sys)("_grader")
package.__path__ = ["/site/factorkit/grader"]
from _grader.browser.guest import start
import ast, binascii, collections, copy, functools, itertools, math, zlib
`;

export interface Python {
  api: PyodideAPI;
  memory: WebAssembly.Memory;
}

/** Starts two Pythons from the page's own bytes. The second begins as a copy, which is quicker. */
export async function startPythons(files: Files): Promise<[Python, Python]> {
  const code = await WebAssembly.compile(files.get("python.wasm")!);
  const first = await startPython(files, code, { _makeSnapshot: true });
  const snapshot = (first.api as Internal).makeMemorySnapshot();
  return [first, await startPython(files, code, { _loadSnapshot: snapshot })];
}

async function startPython(files: Files, code: WebAssembly.Module, options: object): Promise<Python> {
  let memory: WebAssembly.Memory | undefined;
  self.fetch = async (url) => new Response(String(url).endsWith(".zip") ? files.get("stdlib.zip") : "");
  WebAssembly.instantiateStreaming = async (_, imports: Internal) => {
    const instance = await WebAssembly.instantiate(code, imports);
    memory = imports.env.memory ?? instance.exports.memory;
    return { instance, module: code };
  };
  // Pyodide refuses to run where it finds this, and Chromium has no other kind of worker on file://.
  Object.assign(self, { importScripts: undefined });
  const api = await loadPyodide({
    indexURL: "file:///inline/",
    packageBaseUrl: "file:///inline/",
    lockFileContents: new TextDecoder().decode(files.get("lock.json")),
    createPyodideModule,
    env: { PYTHONHASHSEED: "0", PYTHONINSPECT: "" },
    ...options,
  });
  return { api, memory: memory! };
}

/** Gives the Python those of the files whose paths fit. */
export function install(python: Python, files: Files, wanted: RegExp): void {
  for (const [path, bytes] of files) {
    if (wanted.test(path)) writeFile(python.api.FS, path, bytes);
  }
}

function writeFile(disk: Internal, path: string, bytes: Uint8Array): void {
  disk.mkdirTree(path.slice(0, path.lastIndexOf("/")));
  disk.writeFile(path, bytes);
}

function removeTree(disk: Internal, path: string): void {
  if (!disk.isDir(disk.lstat(path).mode)) return disk.unlink(path);
  for (const name of disk.readdir(path)) {
    if (name !== "." && name !== "..") removeTree(disk, `${path}/${name}`);
  }
  disk.rmdir(path);
}

/** Thrown through Python's own frames, where no `except` can catch it. */
class Stop {
  constructor(readonly ending: string) {}
}

interface Guest {
  folder: string;
  descriptors: number[];
  heap?: Int8Array; // while another guest is running
}

export class Box {
  private readonly machine: Internal;
  private readonly disk: Internal;
  private readonly cleanHeap: Int8Array;
  private readonly cleanStack: number;
  private readonly guests = new Map<number, Guest>();
  private current?: Guest;
  private lastId = 0;
  private mostBytes = Infinity;
  private nextTick = Infinity;
  private deadline = Infinity;
  private unread = new Uint8Array();
  private written = { replies: [] as Uint8Array[], trace: [] as Uint8Array[], bytes: 0 };

  /** `announce` is told of each call and its time limit, and of 0 seconds when it has ended. */
  constructor(
    python: Python,
    private readonly announce: (name: string, seconds: number) => void,
  ) {
    this.machine = (python.api as Internal)._module;
    this.disk = python.api.FS;
    this.makeDevices();
    python.api.runPython(BOOT);
    this.sendTicks(python.api);
    this.limitMemory(python.memory);
    this.cleanStack = this.machine.stackSave();
    this.cleanHeap = this.copyOfHeap();
  }

  /** Returns the id of a new worker, or 0 if it did not start. */
  start(files: string, setup: string, megabytes: number): number {
    const guest: Guest = { folder: `/home/worker${++this.lastId}`, descriptors: [] };
    for (const [name, text] of Object.entries<string>(JSON.parse(files))) {
      writeFile(this.disk, `${guest.folder}/${name}`, fromLatin1(text));
    }
    this.mostBytes = this.cleanHeap.length + megabytes * 2 ** 20;
    this.guests.set(this.lastId, guest);
    const ran = this.run(guest, `server = start("${guest.folder}")`, setup, START_SECONDS);
    return ran.ending ? 0 : this.lastId;
  }

  request(id: number, line: string, seconds: number, name: string): string {
    this.announce(name, seconds);
    const ran = this.run(this.guests.get(id)!, "server.answer_one()", line, seconds);
    this.announce(name, 0);
    return JSON.stringify(ran);
  }

  peak(id: number): number {
    this.enter(this.guests.get(id)!);
    return this.endOfHeap();
  }

  close(id: number): void {
    const guest = this.guests.get(id);
    if (!guest) return;
    this.guests.delete(id);
    if (this.current === guest) this.current = undefined;
    for (const descriptor of guest.descriptors) this.disk.close(this.disk.streams[descriptor]);
    if (this.disk.cwd().startsWith(guest.folder)) this.disk.chdir(this.current?.folder ?? "/");
    removeTree(this.disk, guest.folder);
  }

  private run(guest: Guest, code: string, line: string, seconds: number) {
    this.enter(guest);
    this.unread = new TextEncoder().encode(line);
    this.written = { replies: [], trace: [], bytes: 0 };
    const others = this.openDescriptors().filter((each) => !guest.descriptors.includes(each));
    const began = performance.now();
    let [ending, overflowed] = ["", false];
    [this.nextTick, this.deadline] = [began + TICK_MS, began + 1000 * seconds];
    try {
      if (this.machine._PyRun_SimpleString(this.machine.stringToNewUTF8(code))) ending = "died";
    } catch (error) {
      ending = error instanceof Stop ? error.ending : "died";
      overflowed = /call stack|too much recursion/i.test(String(error));
    }
    this.nextTick = this.deadline = Infinity;
    guest.descriptors = this.openDescriptors().filter((each) => !others.includes(each));
    const [replies, trace] = [asText(this.written.replies), asText(this.written.trace)];
    return { ending, overflowed, replies, trace, seconds: (performance.now() - began) / 1000 };
  }

  private enter(guest: Guest): void {
    if (this.current === guest) return;
    if (this.current) this.current.heap = this.copyOfHeap();
    const [heap, oldEnd] = [guest.heap ?? this.cleanHeap, this.endOfHeap()];
    this.machine.HEAP8.set(heap);
    this.machine.HEAP8.fill(0, heap.length, oldEnd);
    this.machine.stackRestore(this.cleanStack);
    this.disk.chdir(guest.folder);
    guest.heap = undefined;
    this.current = guest;
  }

  private endOfHeap(): number {
    return this.machine._sbrk(0) >>> 0;
  }

  private copyOfHeap(): Int8Array {
    return this.machine.HEAP8.slice(0, this.endOfHeap());
  }

  private openDescriptors(): number[] {
    const streams: unknown[] = this.disk.streams;
    return streams.flatMap((stream, descriptor) => (stream && descriptor > 2 ? [descriptor] : []));
  }

  private makeDevices(): void {
    const read = (_: unknown, buffer: Uint8Array, offset: number, length: number) => {
      const part = this.unread.subarray(0, length);
      buffer.set(part, offset);
      this.unread = this.unread.subarray(part.length);
      return part.length;
    };
    const writer = (stream: "replies" | "trace") => {
      return (_: unknown, buffer: Uint8Array, offset: number, length: number) => {
        this.written[stream].push(new Uint8Array(buffer.subarray(offset, offset + length)));
        this.written.bytes += length;
        if (this.written.bytes > MOST_REPLY_BYTES) throw new Stop("oversize");
        return length;
      };
    };
    const devices = {
      requests: { read },
      replies: { write: writer("replies") },
      trace: { write: writer("trace") },
      stop: { write: stall },
    };
    Object.entries(devices).forEach(([name, operations], minor) => {
      const device = this.disk.makedev(DEVICE_MAJOR, minor);
      this.disk.registerDevice(device, operations);
      this.disk.mkdev(`/dev/${name}`, device);
    });
  }

  /** A file cannot have a SharedArrayBuffer, but Python polls this property, so a getter will do. */
  private sendTicks(api: PyodideAPI): void {
    const signal = new Uint8Array(1);
    let polls = 0;
    let isBeingRead = false;
    api.setInterruptBuffer(signal);
    const get = () => {
      if (signal[0] || isBeingRead) {
        isBeingRead = signal[0] !== 0; // Python asks once more, after it has cleared the signal
        return signal;
      }
      if (++polls % POLLS_BETWEEN_LOOKS) return undefined;
      const now = performance.now();
      if (now < this.nextTick) return undefined;
      this.nextTick = now + TICK_MS;
      signal[0] = now > this.deadline ? TIME_IS_UP : TICK;
      return signal;
    };
    Object.defineProperty(this.machine, "Py_EmscriptenSignalBuffer", { get });
  }

  private limitMemory(memory: WebAssembly.Memory): void {
    const grow = memory.grow.bind(memory);
    memory.grow = (pages: number) => {
      const wanted = memory.buffer.byteLength + pages * PAGE_BYTES;
      if (wanted > this.mostBytes) throw new RangeError("over the memory limit");
      return grow(pages);
    };
  }
}

function stall(): never {
  throw new Stop("stalled");
}

function asText(parts: Uint8Array[]): string {
  const decoder = new TextDecoder();
  return parts.map((part) => decoder.decode(part, { stream: true })).join("");
}
