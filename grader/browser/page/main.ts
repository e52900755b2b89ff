// Opens the page for one student, and joins its parts.

import { Desk } from "./desk";
import { byId, element, onClick, reasonOf, tell } from "./dom";
import { Grader } from "./grader";
import { canStore, Store } from "./store";
import { type Module, Work } from "./work";
import { Worksheet } from "./worksheet";

interface Settings {
  course: string;
  student: string | null; // null in the kit that the class shares
  worksheet: string;
  modules: Module[];
  files: string;
}

const settings: Settings = JSON.parse(byId("settings").textContent!);
const grader = new Grader(settings.files);
let isUnsaved = false;

function openFor(student: string, printedSheet: string): void {
  const store = new Store(settings.course, student, {
    changed(name) {
      refresh();
      if (!name.startsWith("progress/")) tell("This page now shows a change that you made in another tab.");
    },
    clashed: () => confirm("Another tab has changed this too. Replace its version with this tab's?"),
    unsaved(state) {
      isUnsaved = state;
      if (state) byId("no-storage").hidden = false;
      byId("saved").textContent = state ? "Not saved" : "Saved in this browser";
    },
  });
  const work = new Work(settings.modules, store, grader);
  const worksheet = printedSheet ? new Worksheet(printedSheet, store, grader) : undefined;
  const desk = new Desk(work, markTabs);
  const tabs = new Map(settings.modules.map((module) => [module, addTab(module.name, module)]));
  const worksheetTab = worksheet && addTab("Worksheet");

  function addTab(label: string, module?: Module): HTMLButtonElement {
    const tab = element("button", {}, label);
    tab.addEventListener("click", () => show(module));
    byId("tabs").append(tab);
    return tab;
  }

  function markTabs(): void {
    const isOnWorksheet = byId("desk").hidden;
    for (const [module, tab] of tabs) {
      tab.textContent = desk.isFinished(module) ? `✓ ${module.name}` : module.name;
      tab.ariaCurrent = String(module === desk.current && !isOnWorksheet);
    }
    if (worksheetTab) worksheetTab.ariaCurrent = String(isOnWorksheet);
  }

  function show(module?: Module): void {
    byId("desk").hidden = !module;
    byId("worksheet").hidden = Boolean(module);
    if (module) desk.show(module);
    else worksheet?.refresh();
    markTabs();
  }

  function refresh(): void {
    desk.refresh();
    worksheet?.refresh();
    markTabs();
  }

  const picker = byId<HTMLInputElement>("picker");
  onClick("open", () => picker.click());
  onClick("hand-in", () => work.handIn());
  picker.addEventListener("change", async () => {
    const files = [...picker.files!];
    picker.value = "";
    tell("Opening…");
    await work.open(files).catch((error) => tell(reasonOf(error)));
    refresh();
    if (!byId("desk").hidden) desk.show(desk.current);
  });
  byId("welcome").hidden = true;
  byId("actions").hidden = false;
  show(desk.current);
}

/** Remembers the id only for this tab, since the next person at a shared computer is someone else. */
function rememberedId(id?: string): string {
  try {
    if (id) sessionStorage.setItem(settings.course, id);
    return sessionStorage.getItem(settings.course) ?? "";
  } catch {
    return "";
  }
}

async function startAs(label: string): Promise<void> {
  const request = { action: "start", label };
  byId<HTMLButtonElement>("begin").disabled = true;
  tell("Looking for your worksheet…");
  try {
    const reply = await grader.ask<{ said: string; owner: string; worksheet: string }>(request);
    grader.setUp = request;
    rememberedId(label);
    tell(reply.said);
    byId("student").textContent = label;
    byId("not-me").hidden = false;
    openFor(reply.owner, reply.worksheet);
  } catch (error) {
    tell(reasonOf(error));
    byId<HTMLButtonElement>("begin").disabled = false;
  }
}

byId("no-storage").hidden = canStore();
onClick("dismiss", () => tell(""));
onClick("not-me", () => {
  if (rememberedId()) sessionStorage.removeItem(settings.course);
  location.reload();
});
addEventListener("beforeunload", (event) => {
  if (isUnsaved) event.preventDefault();
});
byId("welcome").addEventListener("submit", (event) => {
  event.preventDefault();
  startAs(byId<HTMLInputElement>("id").value.trim());
});
if (settings.student !== null) openFor(settings.student, settings.worksheet);
else if (rememberedId()) startAs(rememberedId());
