// Commands that start a script, or are about the one under the cursor.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { commands, env, ProgressLocation, Range, Uri, ViewColumn, window, workspace } from "vscode";
import type { Preview } from "./protocol";
import type { Place, Server } from "./server";

const NO_SCRIPT = "Put the cursor on a command in a .gamma script first.";
const DRAWINGS = { PNG: ["png"], SVG: ["svg"], PDF: ["pdf"] };
const TABLES = { CSV: ["csv"], Excel: ["xlsx"], Parquet: ["parquet"], JSON: ["json"] };

const DATA = "csv tsv txt xlsx xlsm xlsb xls ods json jsonl ndjson parquet sav zsav dta zip gz".split(" ");

interface Written {
  path: string;
  notes?: string[];
}

export async function showSql(server: Server, place: Place | undefined): Promise<void> {
  if (!place) {
    throw new Error(NO_SCRIPT);
  }
  const { sql } = await server.ask<{ sql: string }>("gamma/sql", place);
  await window.showTextDocument(await workspace.openTextDocument({ language: "sql", content: sql }), ViewColumn.Beside);
}

export async function exportPreview(server: Server, place: Place | undefined): Promise<void> {
  const preview = place && (await server.ask<Preview>("gamma/evaluate", { ...place, limit: 1 }));
  if (!preview?.value || preview.problem) {
    throw new Error(preview?.problem ?? NO_SCRIPT);
  }
  const isDrawing = [preview.value, ...("items" in preview.value ? preview.value.items : [])].some(
    (each) => each && typeof each === "object" && ["chart", "image"].includes(each.kind),
  );
  const script = Uri.parse(preview.uri);
  const name = script.path.replace(/(\.gamma)?$/, isDrawing ? "-export.png" : "-export.csv");
  const defaultUri = script.scheme === "file" ? script.with({ path: name }) : undefined;
  const target = await window.showSaveDialog({ defaultUri, filters: isDrawing ? DRAWINGS : TABLES });
  if (target) {
    void tell(await server.ask<Written>("gamma/export", { ...place, path: target.fsPath }));
  }
}

export async function publish(server: Server, place: Place | undefined): Promise<void> {
  if (!place) {
    throw new Error(NO_SCRIPT);
  }
  const script = Uri.parse(place.textDocument.uri);
  const defaultUri =
    script.scheme === "file" ? script.with({ path: script.path.replace(/(\.gamma)?$/, ".html") }) : undefined;
  const target = await window.showSaveDialog({ defaultUri, filters: { "Web page": ["html"] } });
  if (target) {
    const written = await window.withProgress({ location: ProgressLocation.Notification, title: "Publishing…" }, () =>
      server.ask<Written | null>("gamma/publish", { textDocument: place.textDocument, path: target.fsPath }),
    );
    void tell(written, ...(env.remoteName ? [] : ["Open"])).then((open) =>
      open === "Open" ? env.openExternal(target) : false,
    );
  }
}

async function tell(written: Written | null, ...buttons: string[]): Promise<string | undefined> {
  if (!written) {
    return window.showErrorMessage("The script changed meanwhile, so nothing was written.");
  }
  const text = [`Wrote ${written.path}`, ...(written.notes ?? [])].join(" — ");
  // Only a message with a button is shown whole, and only a warning waits to be read.
  return written.notes?.length
    ? window.showWarningMessage(text, ...buttons, "Close")
    : window.showInformationMessage(text, ...buttons);
}

/** Starts a script beside a data file. */
export async function explore(server: Server, openPreview: () => void, given?: Uri): Promise<void> {
  const shown = (window.tabGroups.activeTabGroup.activeTab?.input as { uri?: Uri } | undefined)?.uri;
  const isData = shown?.scheme === "file" && DATA.some((ending) => shown.path.toLowerCase().endsWith(`.${ending}`));
  const ask = () => window.showOpenDialog({ title: "Explore with Gamma", filters: { Data: DATA } });
  const file = given ?? (isData ? shown : (await ask())?.[0]);
  if (file) {
    await server.running();
    const { path } = await server.ask<{ path: string }>("gamma/explore", { path: file.fsPath });
    const document = await workspace.openTextDocument(Uri.file(path));
    const { end } = document.lineAt(0).range;
    await window.showTextDocument(document, {
      viewColumn: ViewColumn.One,
      preview: false,
      selection: new Range(end, end),
    });
    openPreview();
  }
}

export async function newScript(openPreview: () => void): Promise<void> {
  const document = await workspace.openTextDocument({ language: "gamma", content: "files" });
  const { end } = document.lineAt(0).range;
  await window.showTextDocument(document, { selection: new Range(end, end) });
  openPreview();
}

export async function openExamples(server: Server): Promise<void> {
  const options = { title: "Where should the examples go?", canSelectFolders: true, canSelectFiles: false };
  const [parent] = (await window.showOpenDialog(options)) ?? [];
  if (parent) {
    await server.running();
    const folder = Uri.joinPath(parent, "gamma-demo");
    await promisify(execFile)(server.program, ["demo", folder.fsPath], { windowsHide: true });
    await commands.executeCommand("vscode.openFolder", folder);
  }
}
