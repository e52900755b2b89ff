// The code editor, with a mark on each line that the checks found at fault.

import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { python } from "@codemirror/lang-python";
import { bracketMatching, indentOnInput, indentUnit, syntaxHighlighting } from "@codemirror/language";
import { Annotation, EditorState, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";

const fromElsewhere = Annotation.define<boolean>();
const blame = StateEffect.define<number[]>();
const faulty = Decoration.line({ class: "faulty", attributes: { title: "Look at this line" } });

const faultyLines = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, { docChanged, effects, newDoc }) {
    const lines = effects.find((effect) => effect.is(blame))?.value as number[] | undefined;
    if (!lines) return docChanged ? Decoration.none : marks;
    const present = lines.filter((line) => line <= newDoc.lines);
    return Decoration.set(present.map((line) => faulty.range(newDoc.line(line).from)));
  },
  provide: (field) => EditorView.decorations.from(field),
});

export class Editor {
  private readonly view: EditorView;
  private readonly states = new Map<string, EditorState>(); // so each file keeps its own undo
  private file = "";

  constructor(
    parent: HTMLElement,
    private readonly typed: (text: string) => void,
    private readonly check: () => void,
  ) {
    this.view = new EditorView({ parent });
  }

  /** Shows the file. If its text has changed elsewhere, that is an edit which can be undone. */
  show(file: string, text: string): void {
    if (file !== this.file) {
      this.states.set(this.file, this.view.state);
      this.file = file;
      this.view.setState(this.states.get(file) ?? this.newState(file, text));
    }
    const { doc } = this.view.state;
    if (doc.toString() !== text) {
      const changes = { from: 0, to: doc.length, insert: text };
      this.view.dispatch({ changes, annotations: fromElsewhere.of(true) });
    }
  }

  mark(lines: number[]): void {
    this.view.dispatch({ effects: blame.of(lines) });
    const { doc } = this.view.state;
    if (lines.length && lines[0] <= doc.lines) {
      const effects = EditorView.scrollIntoView(doc.line(lines[0]).from, { yMargin: 90 });
      this.view.dispatch({ effects });
    }
  }

  goTo(name: string): void {
    const at = this.view.state.doc.toString().indexOf(`def ${name}(`);
    if (at < 0) return;
    const effects = EditorView.scrollIntoView(at, { y: "start" });
    this.view.dispatch({ selection: { anchor: at }, effects });
    this.view.focus();
  }

  /** The function whose definition the cursor is in. */
  get functionAtCursor(): string | undefined {
    const { doc, selection } = this.view.state;
    const above = doc.sliceString(0, doc.lineAt(selection.main.head).to);
    return [...above.matchAll(/^def (\w+)/gm)].at(-1)?.[1];
  }

  private newState(file: string, doc: string): EditorState {
    const run = () => {
      this.check();
      return true;
    };
    const shortcuts = ["Mod-Enter", "Mod-s"].map((key) => ({ key, run }));
    const saving = EditorView.updateListener.of(({ docChanged, transactions, state }) => {
      const isTyped = !transactions.some((each) => each.annotation(fromElsewhere));
      if (docChanged && isTyped) this.typed(state.doc.toString());
    });
    const label = { "aria-label": `Your code: ${file}`, "aria-describedby": "keys" };
    return EditorState.create({
      doc,
      extensions: [
        [lineNumbers(), history(), bracketMatching(), indentOnInput(), indentUnit.of("    ")],
        [python(), syntaxHighlighting(classHighlighter), faultyLines, saving],
        keymap.of([...shortcuts, indentWithTab, ...defaultKeymap, ...historyKeymap]),
        EditorView.contentAttributes.of(label),
        EditorView.lineWrapping,
      ],
    });
  }
}
