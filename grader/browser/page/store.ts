// Keeps a student's work in the browser, under their course and their id.

const FORMAT = 1;

export interface Listener {
  /** Another tab has changed this entry, and this tab now has its version. */
  changed(name: string): void;
  /** Both tabs have changed it. Returns true to keep this tab's version. */
  clashed(name: string): boolean;
  unsaved(isUnsaved: boolean): void;
}

export function canStore(): boolean {
  try {
    localStorage.setItem("factorkit/trial", "x".repeat(50_000));
    localStorage.removeItem("factorkit/trial");
    return true;
  } catch {
    return false;
  }
}

export class Store {
  private readonly prefix: string;
  private readonly values = new Map<string, string>();
  private readonly lastSeen = new Map<string, string>(); // in the browser's storage
  private readonly unsaved = new Set<string>();

  constructor(
    course: string,
    student: string,
    private readonly listener: Listener,
  ) {
    this.prefix = `factorkit/${FORMAT}/${course}/${encodeURIComponent(student)}/`;
    try {
      for (const key of Object.keys(localStorage)) this.adopt(key, localStorage.getItem(key));
    } catch {
      // The page has said that nothing can be stored.
    }
    addEventListener("storage", ({ key, newValue }) => {
      if (key && this.adopt(key, newValue)) listener.changed(key.slice(this.prefix.length));
    });
  }

  get(name: string): string | undefined {
    return this.values.get(name);
  }

  /** Returns the entries whose names begin with the folder, by the rest of their names. */
  within(folder: string): Record<string, string> {
    const entries = [...this.values].filter(([name]) => name.startsWith(folder));
    return Object.fromEntries(entries.map(([name, value]) => [name.slice(folder.length), value]));
  }

  set(name: string, value: string, isWork = true): void {
    const key = this.prefix + name;
    this.values.set(name, value);
    try {
      const stored = localStorage.getItem(key);
      const clashes = isWork && stored !== null && stored !== this.lastSeen.get(name);
      if (clashes && stored !== value && !this.listener.clashed(name)) {
        this.unsaved.delete(name);
        this.adopt(key, stored);
        return this.listener.changed(name);
      }
      localStorage.setItem(key, value);
      this.lastSeen.set(name, value);
      this.unsaved.delete(name);
    } catch {
      if (isWork) this.unsaved.add(name);
    }
    this.listener.unsaved(this.unsaved.size > 0);
  }

  remove(name: string): void {
    for (const kept of [this.values, this.lastSeen, this.unsaved]) kept.delete(name);
    try {
      localStorage.removeItem(this.prefix + name);
    } catch {
      // It was never stored.
    }
    this.listener.unsaved(this.unsaved.size > 0);
  }

  private adopt(key: string, value: string | null): boolean {
    const name = key.slice(this.prefix.length);
    if (!key.startsWith(this.prefix) || value === null || this.unsaved.has(name)) return false;
    this.values.set(name, value);
    this.lastSeen.set(name, value);
    return true;
  }
}
