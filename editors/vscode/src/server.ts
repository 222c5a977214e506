import { commands, EventEmitter, window, workspace } from "vscode";
import { LanguageClient, State } from "vscode-languageclient/node";
import { configuredPath, locateServer } from "./locate";
import type { Position, Preview } from "./protocol";

export interface Place {
  textDocument: { uri: string };
  position: Position;
}

/** The language server. The client library restarts it after a crash. */
export class Server {
  readonly previews = new EventEmitter<Preview>();
  /** Fires when the server learns of a script, as it does again after a restart. */
  readonly opened = new EventEmitter<void>();
  readonly stopped = new EventEmitter<void>();
  /** Why there are no previews, if there are none. */
  trouble: string | undefined = "Starting…";
  private client: LanguageClient | undefined;
  private readonly log = window.createOutputChannel("Gamma", { log: true });

  async start(): Promise<void> {
    await this.stop();
    if (!workspace.isTrusted) {
      return this.fail("Trust this workspace to see previews.");
    }
    const command = locateServer();
    if (!command) {
      return this.explainInstalling();
    }
    const client = new LanguageClient(
      "gamma",
      "Gamma",
      { command, args: ["--stdio"] },
      {
        documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "gamma" })),
        initializationOptions: { hoverImages: true },
        outputChannel: this.log,
        middleware: {
          didOpen: async (document, next) => {
            await next(document);
            this.opened.fire();
          },
        },
      },
    );
    client.onNotification("gamma/preview", (preview: Preview) => this.previews.fire(preview));
    client.onDidChangeState(({ newState }) => {
      if (newState === State.Running) {
        this.trouble = undefined;
      } else if (newState === State.Stopped) {
        this.fail("The server has stopped. If it does not come back, run “Gamma: Restart Server”.");
      }
    });
    this.client = client;
    await client.start();
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch(() => undefined);
  }

  moveCursor(place: Place): void {
    if (this.client?.isRunning()) {
      this.client.sendNotification("gamma/cursor", place).catch(() => undefined);
    }
  }

  async ask<Result>(method: string, params: object): Promise<Result> {
    if (!this.client?.isRunning()) {
      throw new Error(this.trouble);
    }
    return this.client.sendRequest<Result>(method, params);
  }

  private fail(trouble: string): void {
    this.trouble = trouble;
    this.stopped.fire();
  }

  private explainInstalling(): void {
    const trouble = configuredPath()
      ? `There is no program at “${configuredPath()}”, which the setting gamma.serverPath names.`
      : "gamma-lsp is not installed. Run “pipx install .” in a clone of gamma-lsp, or set gamma.serverPath.";
    this.fail(trouble);
    void window.showErrorMessage(trouble, "Open Settings", "Try Again").then((choice) => {
      if (choice) {
        void commands.executeCommand(
          choice === "Try Again" ? "gamma.restart" : "workbench.action.openSettings",
          "gamma.serverPath",
        );
      }
    });
  }
}
