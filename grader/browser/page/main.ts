// Opens the page for one student, and joins its parts.

import { Desk } from "./desk";
import { byId, element, onClick, reasonOf, tell } from "./dom";
import { Grader } from "./grader";
import { canStore, Store } from "./store";
import { type Module, Work } from "./work";
import { Worksheet } from "./worksheet";
import { WrittenItem } from "./written";

interface Settings {
  course: string;
  student: string | null; // null in the kit that the class shares
  worksheet: string;
  modules: Module[];
  files: string;
}

const settings: Settings = JSON.parse(byId("settings").textContent!);
const grader = new Grader(settings.files);
const PANES = ["desk", "worksheet", "written"];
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
  const articles = byId("written").querySelectorAll<HTMLElement>("[data-item]");
  const written = [...articles].map((article) => new WrittenItem(article, store));
  const tabs = settings.modules.map((module) => addTab(module.name, "desk", module));
  if (worksheet) tabs.push(addTab("Worksheet", "worksheet"));
  if (byId("written").childElementCount) tabs.push(addTab("Written work", "written"));

  function addTab(label: string, pane: string, module?: Module) {
    const button = element("button", {}, label);
    button.addEventListener("click", () => show(pane, module));
    byId("tabs").append(button);
    return { button, pane, module };
  }

  function markTabs(): void {
    for (const { button, pane, module } of tabs) {
      if (module) button.textContent = desk.isFinished(module) ? `✓ ${module.name}` : module.name;
      button.ariaCurrent = String(!byId(pane).hidden && (!module || module === desk.current));
    }
  }

  function show(pane: string, module?: Module): void {
    for (const each of PANES) byId(each).hidden = each !== pane;
    if (module) desk.show(module);
    refresh();
  }

  function refresh(): void {
    desk.refresh();
    if (!byId("worksheet").hidden) worksheet?.refresh();
    for (const item of written) item.refresh();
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
  show("desk", desk.current);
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
    byId("handout").focus();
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
