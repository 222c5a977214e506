import { commands, type Disposable, type Range, Selection, type TextEditor, window } from "vscode";

/** Offsets from the end of the text, which typing in an earlier blank does not change. */
type Blank = [number, number];

/** After a click has selected a word to type over, Tab or Enter goes on to the next, and at last past the step. */
export class Blanks {
  private filling: { editor: TextEditor; start: number; blanks: Blank[] } | undefined;
  readonly subscriptions: Disposable[] = [
    commands.registerCommand("gamma.nextBlank", () => this.next()),
    window.onDidChangeTextEditorSelection(() => this.isInside() || this.stop()),
    window.onDidChangeActiveTextEditor((editor) => !editor || editor === this.filling?.editor || this.stop()),
  ];

  start(editor: TextEditor, ranges: Range[]): Thenable<unknown> {
    const { document } = editor;
    const fromEnd = ({ start, end }: Range): Blank => [
      lengthOf(editor) - document.offsetAt(start),
      lengthOf(editor) - document.offsetAt(end),
    ];
    return this.enter(editor, ranges.map(fromEnd));
  }

  private next(): void {
    if (this.filling) {
      void this.enter(this.filling.editor, this.filling.blanks.slice(1));
    }
  }

  private enter(editor: TextEditor, blanks: Blank[]): Thenable<unknown> {
    const [before = 0, after = 0] = blanks[0] ?? [];
    const [start, end] = [lengthOf(editor) - before, lengthOf(editor) - after];
    this.filling = blanks.length > 1 ? { editor, start, blanks } : undefined;
    editor.selection = new Selection(editor.document.positionAt(start), editor.document.positionAt(end));
    return commands.executeCommand("setContext", "gamma.fillingIn", blanks.length > 1);
  }

  private isInside(): boolean {
    if (!this.filling) {
      return true;
    }
    const { editor, start, blanks } = this.filling;
    const at = editor.document.offsetAt(editor.selection.active);
    return start <= at && at <= lengthOf(editor) - (blanks[0]?.[1] ?? 0);
  }

  private stop(): void {
    this.filling = undefined;
    void commands.executeCommand("setContext", "gamma.fillingIn", false);
  }
}

function lengthOf({ document }: TextEditor): number {
  return document.offsetAt(document.lineAt(document.lineCount - 1).range.end);
}
