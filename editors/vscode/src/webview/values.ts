import type { Value } from "../protocol";
import { element, textOf } from "../shared/dom";
import { drawCharts } from "./chart";
import { Grid } from "./grid";
import { Rows, rowsOf } from "./rows";
import { toolbar } from "./toolbar";

export interface Drawn {
  parts: HTMLElement[];
  /** To call once the parts are in the page, with whether they follow on from those before. */
  shown?: (follows: boolean) => Promise<void>;
}

const grid = new Grid();

export async function drawValue(value: Value): Promise<Drawn> {
  const heading = element("header", "", element("span", "summary", value.summary));
  const inGrid = (rows: Rows, ...above: HTMLElement[]): Drawn => ({
    parts: [...above, grid.view],
    shown: (follows) => grid.show(rows, value.kind === "table" && !value.provisional, follows),
  });
  const untyped = (...names: string[]) => names.map((name) => ({ name, type: "" }));
  grid.marks.wasAway ||= value.kind !== "table";
  switch (value.kind) {
    case "table":
    case "series":
      heading.prepend(...(value.title ? [element("strong", "", textOf(value.title))] : []));
      if (value.provisional) {
        return inGrid(new Rows(value.columns, value.rows), heading);
      }
      heading.append(toolbar(grid, value.kind === "table"));
      return inGrid(new Rows(value.columns, rowsOf(value), value.rowCount, value.summary), heading);
    case "list":
      if (specsOf(value).length) {
        return { parts: [heading, await drawCharts(specsOf(value), false)] };
      }
      return inGrid(new Rows(untyped("item"), rowsOf(value), value.count, value.summary), heading);
    case "row":
      return inGrid(
        new Rows(
          untyped("column", "value"),
          value.columns.map(({ name }, place) => [name, value.values[place] ?? null]),
        ),
      );
    case "delayed":
      return inGrid(
        new Rows(value.table.columns, value.table.rows),
        heading,
        element("code", "", textOf(value.table.title)),
      );
    case "chart":
      return { parts: [heading, await drawCharts([value.spec], true)] };
    case "image": {
      const image = Object.assign(element("img", ""), { src: value.dataUri, alt: value.summary });
      await image.decode();
      return { parts: [heading, element("div", "photo", image)] };
    }
    case "error":
      return { parts: [element("p", "error", value.summary)] };
    case "object":
      return { parts: [heading, element("p", "advice", "Type a dot after it to see its members.")] };
    default: {
      const text =
        typeof value.value === "string" ? value.value.split("\n").map(textOf).join("\n") : textOf(value.value);
      return {
        parts: [element("header", "", value.kind), element("p", `cell ${value.value === null ? "missing" : ""}`, text)],
      };
    }
  }
}

/** Of a list that holds only charts. */
function specsOf({ items, count }: Extract<Value, { kind: "list" }>): object[] {
  const specs = items.flatMap((item) => (item && typeof item === "object" && item.kind === "chart" ? [item.spec] : []));
  return specs.length === count ? specs : [];
}
