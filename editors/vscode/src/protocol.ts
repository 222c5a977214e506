// What the server sends (see docs/protocol.md), and what the extension and its panel say to each other.

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Column {
  name: string;
  type: string;
}

export type Item = string | number | boolean | null | Value;

export type Value = { summary: string; provisional?: boolean } & (
  | { kind: "number" | "text" | "bool" | "date"; value: Item }
  | { kind: "table" | "series"; columns: Column[]; rows: Item[][]; shown?: Item[][]; rowCount: number; title?: string }
  | { kind: "list"; items: Item[]; count: number }
  | { kind: "row"; columns: Column[]; values: Item[] }
  | { kind: "chart"; spec: object }
  | { kind: "image"; width: number; height: number; dataUri: string }
  | { kind: "delayed"; table: { title: string; columns: Column[]; rows: Item[][] } }
  | { kind: "error"; message: string }
  | { kind: "object" }
);

export interface Preview {
  uri: string;
  version: number;
  revision: number;
  state: "running" | "ready";
  range: Range | null;
  steps: { label: string; range: Range }[];
  step: number | null;
  value: Value | null;
  problem: string | null;
}

export interface Profile {
  missing: number;
  distinct: number;
  min: Item;
  max: Item;
  sum: Item;
  bars: { label: string; count: number }[];
}

/** Something in a preview. With a `row` but no `column`, a chart's point. */
export interface Target {
  column?: string;
  row?: number;
  values?: Item[];
  step?: number;
  key?: string;
}

export interface Action {
  id: string;
  title: string;
  edits: { range: Range; newText: string }[];
  cursor: Position;
  select?: Range;
  selectNext?: Range;
  rename?: Position;
}

/** What charts are laid out for. */
export interface Look {
  width: number;
  dark: boolean;
}

export type ToPanel =
  | { type: "preview"; preview: Preview }
  | { type: "outdated"; reason: string }
  | { type: "warn"; text: string }
  | { type: "say"; text: string }
  | { type: "answer"; id: number; result?: unknown; error?: string };

export type FromPanel =
  | { type: "look"; look: Look }
  | { type: "step"; index: number; keepFocus: boolean }
  | { type: "apply"; action: Action; keepFocus: boolean }
  | { type: "fix" }
  | { type: "copy"; text?: string; range?: { rows: number[]; columns: number[]; header: boolean } }
  | { type: "ask"; id: number; method: string; params: object };
