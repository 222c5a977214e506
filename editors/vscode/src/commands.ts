// Commands about the value under the cursor.
import { Uri, ViewColumn, window, workspace } from "vscode";
import type { Preview } from "./protocol";
import type { Place, Server } from "./server";

const NO_SCRIPT = "Put the cursor on a command in a .gamma script first.";
const DRAWINGS = { PNG: ["png"], SVG: ["svg"], PDF: ["pdf"] };
const TABLES = { CSV: ["csv"], Excel: ["xlsx"], Parquet: ["parquet"], JSON: ["json"] };

export async function showSql(server: Server, place: Place | undefined): Promise<void> {
  if (!place) {
    throw new Error(NO_SCRIPT);
  }
  const { sql } = await server.ask<{ sql: string }>("gamma/sql", place);
  await window.showTextDocument(await workspace.openTextDocument({ language: "sql", content: sql }), ViewColumn.Beside);
}

export async function exportPreview(server: Server, place: Place | undefined): Promise<void> {
  const preview = place && (await server.ask<Preview>("gamma/evaluate", { ...place, limit: 0 }));
  if (!preview?.value || preview.problem) {
    throw new Error(preview?.problem ?? NO_SCRIPT);
  }
  const isDrawing = ["chart", "image"].includes(preview.value.kind);
  const script = Uri.parse(preview.uri);
  const name = script.path.replace(/(\.gamma)?$/, isDrawing ? "-export.png" : "-export.csv");
  const defaultUri = script.scheme === "file" ? script.with({ path: name }) : undefined;
  const target = await window.showSaveDialog({ defaultUri, filters: isDrawing ? DRAWINGS : TABLES });
  if (target) {
    const { path } = await server.ask<{ path: string }>("gamma/export", { ...place, path: target.fsPath });
    void window.showInformationMessage(`Wrote ${path}`);
  }
}
