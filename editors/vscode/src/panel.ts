import {
  commands,
  type Diagnostic,
  DiagnosticSeverity,
  type Disposable,
  env,
  languages,
  Selection,
  type TextEditor,
  TextEditorSelectionChangeKind,
  Uri,
  ViewColumn,
  type WebviewPanel,
  WorkspaceEdit,
  window,
  workspace,
} from "vscode";
import { Blanks } from "./blanks";
import type { Action, FromPanel, Look, Position, Preview, Range, ToPanel } from "./protocol";
import type { Place, Server } from "./server";

const VIEW_TYPE = "gamma.preview";
const FOCUS_POLL_MS = 400;
const QUESTIONS = ["evaluate", "profile", "actions", "values", "find", "copy"].map((name) => `gamma/${name}`);

/** The preview panel, which follows the cursor of the script that was last active. */
export class Panel {
  private panel: WebviewPanel | undefined;
  private editor: TextEditor | undefined;
  private shown: Preview | undefined;
  /** The preview that the last actions were for. */
  private asked: Preview | undefined;
  /** Where the last action's outcome shows, which holds until the user types or moves the cursor. */
  private outcome: { cursor: Position; version: number } | undefined;
  private look: Look | undefined;
  private readonly blanks = new Blanks();
  readonly subscriptions: Disposable[];

  constructor(
    private readonly root: Uri,
    private readonly server: Server,
  ) {
    this.subscriptions = [
      ...this.blanks.subscriptions,
      languages.onDidChangeDiagnostics(() => this.warn()),
      window.onDidChangeActiveTextEditor((editor) => this.follow(editor)),
      window.onDidChangeVisibleTextEditors(
        (editors) => this.editor || editors.forEach((each) => void this.follow(each)),
      ),
      window.onDidChangeTextEditorSelection(({ textEditor, kind }) => {
        const isByHand =
          kind === TextEditorSelectionChangeKind.Keyboard || kind === TextEditorSelectionChangeKind.Mouse;
        this.outcome = isByHand ? undefined : this.outcome;
        this.follow(textEditor);
      }),
      workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (document === this.editor?.document && contentChanges.length) {
          this.post({ type: "outdated", reason: server.trouble ?? "Working…" });
        }
      }),
      workspace.onDidCloseTextDocument((document) => {
        if (document === this.editor?.document) {
          this.editor = undefined;
          this.follow(window.activeTextEditor);
        }
      }),
      window.registerWebviewPanelSerializer(VIEW_TYPE, { deserializeWebviewPanel: async (panel) => this.adopt(panel) }),
      server.opened.event(() => this.follow()),
      server.stopped.event(() => this.follow()),
      server.previews.event((preview) => this.show(preview)),
    ];
    this.follow(window.visibleTextEditors.find(({ document }) => document.languageId === "gamma"));
    this.follow(window.activeTextEditor);
  }

  place(): Place | undefined {
    if (!this.editor) {
      return undefined;
    }
    const isAfterAction = this.outcome?.version === this.editor.document.version;
    const { line, character } = (isAfterAction && this.outcome?.cursor) || this.editor.selection.active;
    return { textDocument: { uri: this.editor.document.uri.toString() }, position: { line, character } };
  }

  open(): void {
    if (this.panel) {
      this.panel.reveal(undefined, true);
      return;
    }
    const where = { viewColumn: ViewColumn.Beside, preserveFocus: true };
    this.adopt(window.createWebviewPanel(VIEW_TYPE, "Gamma Preview", where, { retainContextWhenHidden: true }));
  }

  /** A new panel, or one that VS Code brings back after a reload. */
  private adopt(panel: WebviewPanel): void {
    panel.webview.options = { enableScripts: true, localResourceRoots: [this.root] };
    const { webview } = panel;
    const file = (path: string) => webview.asWebviewUri(Uri.joinPath(this.root, path));
    const policy = `default-src 'none'; img-src data:; style-src ${webview.cspSource}; script-src ${webview.cspSource}`;
    webview.html = `<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="${policy}">
      <link rel="stylesheet" href="${file("dist/panel.css")}"><title>Gamma Preview</title></head>
      <body><nav id="steps" role="tablist" aria-label="Steps"></nav><p id="status" role="status"></p>
      <p id="warning" role="status"></p><main id="value" role="tabpanel"></main><p id="said" role="status"></p>
      <script src="${file("dist/webview.js")}"></script></body></html>`;
    webview.onDidReceiveMessage((message: FromPanel) => this.receive(message));
    panel.onDidDispose(() => {
      this.panel = undefined;
    });
    this.panel = panel;
  }

  private follow(editor?: TextEditor): void {
    if (editor?.document.languageId === "gamma") {
      this.outcome = editor.document === this.editor?.document ? this.outcome : undefined;
      this.editor = editor;
    }
    const place = this.place();
    if (!place || this.server.trouble) {
      this.post({ type: "outdated", reason: this.server.trouble ?? "Open a .gamma script." });
    } else if (this.panel) {
      this.server.moveCursor({ ...place, ...this.look });
    }
  }

  private show(preview: Preview): void {
    const document = this.editor?.document;
    if (preview.uri === document?.uri.toString() && preview.version === document.version) {
      this.shown = preview;
      this.post({ type: "preview", preview });
      this.warn();
    }
  }

  /** Those that what is showing may rest on. */
  private warnings(): Diagnostic[] {
    const end = this.shown?.range && selectionOf(this.shown.range).end;
    return (this.editor && end ? languages.getDiagnostics(this.editor.document.uri) : [])
      .filter(({ severity, range }) => severity === DiagnosticSeverity.Warning && end?.isAfter(range.start))
      .sort((one, other) => one.range.start.compareTo(other.range.start));
  }

  private warn(): void {
    const [first, ...others] = this.warnings();
    const more = others.length ? ` (And ${counted(others.length, "other warning")}.)` : "";
    this.post({ type: "warn", text: first ? `Line ${first.range.start.line + 1}: ${first.message}${more}` : "" });
  }

  private async offerFixes(): Promise<void> {
    const start = this.warnings()[0]?.range.start;
    if (start) {
      await this.goTo({ start, end: start }, false);
      await commands.executeCommand("editor.action.quickFix");
    }
  }

  private async receive(message: FromPanel): Promise<void> {
    if (["apply", "fix"].includes(message.type) && this.panel) {
      await noticed(this.panel);
    }
    switch (message.type) {
      case "look":
        this.look = message.look;
        return this.follow();
      case "step": {
        this.outcome = undefined;
        const end = this.shown?.steps[message.index]?.range.end;
        return end && this.goTo({ start: end, end }, message.keepFocus);
      }
      case "apply":
        return this.apply(message.action, message.keepFocus);
      case "fix":
        return this.offerFixes();
      case "copy":
        return this.copy(message);
      case "ask":
        return this.ask(message.method, message.params).then(
          (result) => this.post({ type: "answer", id: message.id, result }),
          (error: Error) => this.post({ type: "answer", id: message.id, error: error.message }),
        );
    }
  }

  /** The preview that is showing, unless the script has changed since. */
  private current(): Preview | undefined {
    const document = this.editor?.document;
    return this.shown?.uri === document?.uri.toString() && this.shown?.version === document?.version
      ? this.shown
      : undefined;
  }

  /** About what is showing, wherever the cursor has gone since. */
  private async ask<Result>(method: string, params: object): Promise<Result | undefined> {
    const before = this.current();
    if (!before?.range || !QUESTIONS.includes(method)) {
      return undefined;
    }
    const place = { textDocument: { uri: before.uri }, position: before.range.end, version: before.version };
    const result = await this.server.ask<Result>(method, { ...params, ...place });
    this.asked = method === "gamma/actions" ? before : this.asked;
    return isSame(before, this.current()) ? result : undefined;
  }

  /** The script gets the focus, so that Undo and Save reach it. */
  private async apply({ edits, cursor, select, selectNext, rename }: Action, keepFocus: boolean): Promise<void> {
    if (!this.editor || !isSame(this.asked, this.current())) {
      return;
    }
    const edit = new WorkspaceEdit();
    for (const { range, newText } of edits) {
      edit.replace(this.editor.document.uri, selectionOf(range), newText);
    }
    this.outcome = { cursor, version: this.editor.document.version + 1 };
    if (await workspace.applyEdit(edit)) {
      const end = { start: rename ?? cursor, end: rename ?? cursor };
      await this.goTo(select ?? end, true);
      if (select) {
        await this.blanks.start(this.editor, [select, ...(selectNext ? [selectNext] : []), end].map(selectionOf));
      }
      if (select || rename || !keepFocus) {
        await window.showTextDocument(this.editor.document, this.editor.viewColumn);
      }
      if (rename) {
        void commands.executeCommand("editor.action.rename");
      }
    }
    this.follow();
  }

  private async copy({ text, range }: Extract<FromPanel, { type: "copy" }>): Promise<void> {
    try {
      const copied = range && (await this.ask<{ text: string; rows: number; columns: number }>("gamma/copy", range));
      if (range && !copied) {
        throw new Error("Nothing was copied, because the preview is not current.");
      }
      await env.clipboard.writeText(copied?.text ?? text ?? "");
      if (copied) {
        this.post({
          type: "say",
          text: `Copied ${counted(copied.rows, "row")} × ${counted(copied.columns, "column")}.`,
        });
      }
    } catch (error) {
      this.post({ type: "say", text: (error as Error).message });
    }
  }

  private async goTo(range: Range, preserveFocus: boolean): Promise<void> {
    if (this.editor) {
      const { document, viewColumn } = this.editor;
      this.editor = await window.showTextDocument(document, {
        viewColumn,
        preserveFocus,
        selection: selectionOf(range),
      });
      this.editor.selection = selectionOf(range);
    }
  }

  private post(message: ToPanel): void {
    void this.panel?.webview.postMessage(message);
  }
}

/** VS Code polls for a panel's focus. Told of it after the script has taken over, it would send Undo to the panel. */
function noticed(panel: WebviewPanel): Promise<void> {
  return new Promise((resolve) => {
    const done = () => {
      listener.dispose();
      resolve();
    };
    const listener = panel.onDidChangeViewState(done);
    panel.active ? done() : setTimeout(done, FOCUS_POLL_MS);
  });
}

function selectionOf({ start, end }: Range): Selection {
  return new Selection(start.line, start.character, end.line, end.character);
}

function isSame(one: Preview | undefined, other: Preview | undefined): boolean {
  const key = (preview: Preview) => JSON.stringify([preview.uri, preview.version, preview.revision, preview.range]);
  return one !== undefined && other !== undefined && key(one) === key(other);
}

function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
