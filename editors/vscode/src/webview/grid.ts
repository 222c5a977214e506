// The one grid of the panel, on regular-table, which draws only the cells in view.
import "regular-table";
import type { RegularTableElement } from "regular-table";
import type { Item } from "../protocol";
import { element, textOf } from "../shared/dom";
import { offer, offerForColumn } from "./clicks";
import { Marks } from "./marks";
import type { Point } from "./menu";
import { Rows } from "./rows";
import { type Cell, Selection } from "./selection";

const LONGEST_CELL = 400;
/** As grid.css has them. */
const [ROW_HEIGHT, WRAPPED_HEIGHT] = [25, 61];
const MOST_JUMPS = 6;

export class Grid {
  private readonly table = document.createElement("regular-table") as RegularTableElement;
  /** Has the selected cell, whole. */
  private readonly reader = element("p", "reader");
  readonly view = element("div", "grid", element("div", "cells", this.table), this.reader);
  rows = new Rows([], []);
  private selection: Selection | undefined;
  readonly marks = new Marks();
  private isEditable = false;
  private isWired = false;
  readonly options = { wraps: false, profiles: false };

  /** Call it once `view` is in the page. `follows` says that the rows are a later state of the same command. */
  async show(rows: Rows, isEditable: boolean, follows: boolean): Promise<void> {
    const names = (of: Rows) => JSON.stringify(of.columns.map(({ name }) => name));
    const isSameShape = names(rows) === names(this.rows);
    const wanted = isEditable ? this.marks.update(rows.columns, follows) : -1;
    Object.assign(this, { rows, isEditable, selection: undefined });
    this.wire();
    if (!isSameShape) {
      this.table.resetAutoSize();
    }
    this.table.scrollTo(follows ? this.table.scrollLeft : 0, 0);
    this.table.ariaRowCount = String(rows.count + 1);
    await this.draw();
    if (wanted >= 0) {
      await this.reveal({ x: wanted, y: 0 });
    }
  }

  async draw(): Promise<void> {
    this.view.classList.toggle("wraps", this.options.wraps);
    await this.table.draw({ invalid_viewport: true });
  }

  async toggle(option: keyof Grid["options"]): Promise<void> {
    this.options[option] = !this.options[option];
    this.view.classList.toggle("wraps", this.options.wraps);
    this.table.resetAutoSize({ auto: true, override: false, indices: true, row_height: true });
    await this.draw();
    await this.draw();
  }

  async select(selection: Selection): Promise<void> {
    this.selection = selection;
    await this.reveal(selection.focus);
    this.paint();
  }

  copyAll(): void {
    Selection.columns(this.rows, 0, this.rows.columns.length - 1).copy(this.rows);
  }

  private wire(): void {
    if (this.isWired) {
      return;
    }
    const { table } = this;
    this.isWired = true;
    Object.assign(table, {
      tabIndex: 0,
      role: "group",
      ariaLabel: "Table. The arrow keys move, and Enter opens a menu.",
    });
    table.setDataListener((...window) => this.slice(...window) as never);
    table.addStyleListener(() => this.paint());
    table.addEventListener("click", (event) => this.click(event));
    table.addEventListener("contextmenu", (event) => this.click(event));
    table.addEventListener("mousedown", (event) => this.drag(event, true));
    table.addEventListener("mouseover", (event) => this.drag(event, false));
    table.addEventListener("keydown", (event) => this.press(event));
    new ResizeObserver(() => table.isConnected && void this.draw()).observe(this.view);
  }

  private async slice(left: number, top: number, right: number, bottom: number): Promise<object> {
    const { rows } = this;
    await rows.fetch(top, bottom);
    const places = Array.from({ length: Math.max(bottom - top, 0) }, (_, row) => top + row);
    const columns = rows.columns.slice(left, right);
    return {
      // The grid takes its header for one row high, so empty rows let the last real one scroll into view.
      num_rows: rows.count + (this.options.profiles && this.isEditable ? 8 : 3),
      row_height: this.options.wraps ? WRAPPED_HEIGHT : ROW_HEIGHT,
      num_columns: rows.columns.length,
      num_row_headers: 1,
      num_column_headers: 1,
      row_headers: places.map((row) => [row < rows.count ? row + 1 : " ".repeat(row - rows.count + 1)]),
      column_headers: columns.map((_, x) => [this.heading(left + x)]),
      data: columns.map((_, x) =>
        places.map((y) => element("div", "", this.text({ x: left + x, y }).slice(0, LONGEST_CELL))),
      ),
    };
  }

  private heading(x: number): HTMLElement {
    const { name = "", type = "" } = this.rows.columns[x] ?? {};
    const label = Object.assign(element("span", "name", textOf(name)), { title: name });
    const profile = this.options.profiles && this.isEditable ? [this.rows.profile(x, () => void this.draw())] : [];
    return element("div", this.isEditable ? "heading opens" : "heading", label, element("small", "", type), ...profile);
  }

  private item({ x, y }: Cell): Item | undefined {
    return this.rows.at(y)?.[x];
  }

  private text(cell: Cell): string {
    const item = this.item(cell);
    const text = item === undefined ? "" : textOf(item);
    return this.rows.columns[cell.x]?.type === "date" ? text.replace(/(?<=\d)T/, " ") : text;
  }

  private cellAt(target: EventTarget | null): Partial<Cell> | undefined {
    const part = (target as HTMLElement).closest<HTMLElement>("td, th");
    const meta = part ? this.table.getMeta(part) : undefined;
    if (!meta || (target as HTMLElement).classList.contains("rt-column-resize")) {
      return undefined;
    }
    const x = meta.type === "body" || meta.type === "column_header" ? meta.x : undefined;
    return { x, y: meta.type === "body" || meta.type === "row_header" ? meta.y : undefined };
  }

  private paint(): void {
    const { selection, rows } = this;
    for (const part of this.table.querySelectorAll<HTMLElement>("td, th")) {
      const { x, y } = this.cellAt(part) ?? {};
      const column = x === undefined ? undefined : rows.columns[x];
      const cell = x !== undefined && y !== undefined ? { x, y } : undefined;
      const states = {
        number: column?.type === "number" || (cell && typeof this.item(cell) === "number"),
        missing: cell && this.item(cell) === null,
        spare: (y ?? -1) >= rows.count,
        marked: column && this.isEditable && this.marks.has(column.name),
        selected: cell && selection?.has(cell),
        focused: cell && selection?.focus.x === x && selection?.focus.y === y,
      };
      for (const [name, isOn] of Object.entries(states)) {
        part.classList.toggle(name, Boolean(isOn));
      }
    }
    const focus = selection && this.item(selection.focus);
    const name = selection && element("b", "", `${textOf(rows.columns[selection.focus.x]?.name ?? "")}: `);
    const text =
      typeof focus === "string" ? focus.split("\n").map(textOf).join("\n") : selection && this.text(selection.focus);
    const advice = this.isEditable ? "Click a heading, or right-click a cell, to sort, filter and more." : "";
    this.reader.replaceChildren(...(name ? [name, text ?? ""] : [advice]));
  }

  private partAt({ x, y }: Cell): HTMLElement | undefined {
    return [...this.table.querySelectorAll("td")].find(
      (part) => this.cellAt(part)?.x === x && this.cellAt(part)?.y === y,
    );
  }

  /** Columns are measured as they come into view, so one jump may fall short. */
  private async reveal(cell: Cell): Promise<void> {
    for (let attempt = 0; attempt < MOST_JUMPS; attempt++) {
      const seen = [...this.table.querySelectorAll("td")].map((part) => this.cellAt(part));
      const { x: left = 0, y: top = 0 } = seen[0] ?? {};
      const [frame, box] = [this.table, this.partAt(cell)].map((each) => each?.getBoundingClientRect());
      if (!frame || !box) {
        const [hasColumn, hasRow] = (["x", "y"] as const).map((axis) =>
          seen.some((each) => each?.[axis] === cell[axis]),
        );
        await this.table.scrollToCell(hasColumn ? left : cell.x, hasRow ? top : cell.y);
        continue;
      }
      const beyond = Math.max(box.right - frame.left - this.table.clientWidth, 0);
      const below = Math.max(box.bottom - frame.top - this.table.clientHeight, 0);
      if (!beyond && !below) {
        return;
      }
      this.table.scrollBy(beyond && beyond + 20, below && below + 2);
      await new Promise(requestAnimationFrame);
      await this.table.flush();
    }
  }

  private drag(event: MouseEvent, isStart: boolean): void {
    const { x, y } = this.cellAt(event.target) ?? {};
    if (y === undefined || y >= this.rows.count || !(isStart || event.buttons === 1)) {
      return;
    }
    const cell = { x: x ?? 0, y };
    if (event.button === 2 && this.selection?.has(cell)) {
      return;
    }
    const start = x === undefined ? { x: this.rows.columns.length - 1, y } : cell;
    this.selection = new Selection(isStart && !event.shiftKey ? start : (this.selection?.anchor ?? start), cell);
    this.paint();
  }

  private click(event: MouseEvent): void {
    const cell = this.cellAt(event.target);
    const { x, y } = cell ?? {};
    const box = (event.target as HTMLElement).closest("th")?.getBoundingClientRect();
    if (cell && y === undefined && box) {
      event.preventDefault();
      const first = event.shiftKey ? (this.selection?.focus.x ?? x) : x;
      this.selection = Selection.columns(this.rows, first ?? 0, x ?? this.rows.columns.length - 1);
      this.paint();
      if (x !== undefined && !event.shiftKey) {
        this.openColumn(x, { x: box.left, y: box.top + 40 });
      }
    } else if (
      x !== undefined &&
      y !== undefined &&
      y < this.rows.count &&
      (event.type === "contextmenu" || event.detail === 2)
    ) {
      event.preventDefault();
      this.openCell({ x, y }, { x: event.clientX, y: event.clientY });
    }
  }

  private openColumn(x: number, at: Point): void {
    const column = this.rows.columns[x];
    const copy = { title: "Copy this column", run: () => Selection.columns(this.rows, x, x).copy(this.rows) };
    if (column && this.isEditable) {
      void offerForColumn(column, this.rows.columns, at, [copy]);
    }
  }

  private openCell({ x, y }: Cell, at: Point): void {
    const copy = { title: "Copy", run: () => this.selection?.copy(this.rows) };
    const column = { title: "This column…", run: () => this.openColumn(x, at) };
    if (this.isEditable) {
      void offer({ column: this.rows.columns[x]?.name, row: y }, at, "", [column, copy]);
    }
  }

  private press(event: KeyboardEvent): void {
    const { rows, selection } = this;
    const { x, y } = selection?.focus ?? { x: 0, y: -1 };
    const hasControl = event.ctrlKey || event.metaKey;
    const far = hasControl ? Number.POSITIVE_INFINITY : 1;
    const moves: Record<string, Cell> = {
      ArrowDown: { x, y: y + far },
      ArrowUp: { x, y: y - far },
      ArrowRight: { x: x + far, y },
      ArrowLeft: { x: x - far, y },
      PageDown: { x, y: y + 20 },
      PageUp: { x, y: y - 20 },
      Home: { x: 0, y: hasControl ? 0 : y },
      End: { x: rows.columns.length, y: hasControl ? rows.count : y },
    };
    const to = moves[event.key];
    if (to) {
      const within = (place: number, count: number) => Math.max(Math.min(place, count - 1), 0);
      const cell = { x: within(to.x, rows.columns.length), y: within(to.y, rows.count) };
      void this.select(new Selection(event.shiftKey && selection ? selection.anchor : cell, cell));
    } else if (hasControl && event.key.toLowerCase() === "a") {
      this.selection = Selection.columns(rows, 0, rows.columns.length - 1);
      this.paint();
    } else if (hasControl && event.key.toLowerCase() === "c") {
      selection?.copy(rows);
    } else if (selection && ["Enter", "ContextMenu"].includes(event.key)) {
      const { left = 0, bottom = 0 } = this.partAt({ x, y })?.getBoundingClientRect() ?? {};
      this.openCell({ x, y }, { x: left, y: bottom });
    } else {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  }
}
