import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { workspace } from "vscode";

const WINDOWS = process.platform === "win32";
const PROGRAM = WINDOWS ? "gamma-lsp.exe" : "gamma-lsp";

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function configuredPath(): string {
  return workspace.getConfiguration("gamma").get<string>("serverPath", "").trim();
}

/** The setting if there is one; otherwise a virtual environment of the workspace, then the path. */
export function locateServer(): string | undefined {
  const roots = (workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath);
  const onPath = [...(process.env.PATH ?? "").split(delimiter).filter(Boolean), join(homedir(), ".local", "bin")];
  const configured = configuredPath().replace(/^~(?=[/\\])/, homedir());
  if (configured) {
    return [...roots, ...onPath].map((folder) => resolve(folder, configured)).find(isProgram);
  }
  const environments = roots.flatMap((root) =>
    [".venv", "venv"].map((name) => join(root, name, WINDOWS ? "Scripts" : "bin")),
  );
  return [...environments, ...onPath].map((folder) => join(folder, PROGRAM)).find(isProgram);
}
