import { parse, View } from "vega";
import { expressionInterpreter } from "vega-interpreter";
import { compile, type TopLevelSpec } from "vega-lite";
import { element, textOf } from "./dom";

const tip = element("div", "tip");
let current: View | undefined;

/** Draws off screen, so that the old preview stays until the new one is complete. */
export async function drawChart(given: object, room: number): Promise<HTMLElement> {
  const spec = structuredClone(given) as TopLevelSpec & { usermeta?: { fitWidth?: boolean } };
  if (spec.usermeta?.fitWidth) {
    Object.assign(spec, {
      width: Math.min(Math.max(room - 24, 260), 960),
      autosize: { type: "fit-x", contains: "padding" },
    });
  }
  const style = getComputedStyle(document.body);
  const ink = style.getPropertyValue("--vscode-editor-foreground");
  const rule = style.getPropertyValue("--rule");
  const { axis, legend, title } = spec.config ?? {};
  spec.config = {
    ...spec.config,
    background: "transparent",
    axis: { ...axis, labelColor: ink, titleColor: ink, gridColor: rule },
    legend: { ...legend, labelColor: ink },
    title: { ...title, color: ink, subtitleColor: ink },
  };
  const container = element("div", "chart");
  // The interpreter stands in for generated code, which the content security policy forbids.
  const view = new View(parse(compile(spec).spec, undefined, { ast: true }), {
    expr: expressionInterpreter,
    renderer: "svg",
    container,
    hover: true,
    tooltip: (_handler, event, _item, value) => showTip(event, value),
  });
  await view.runAsync();
  current?.finalize();
  current = view;
  container.append(tip);
  showTip();
  return container;
}

function showTip(event?: MouseEvent, fields?: Record<string, string>): void {
  tip.hidden = !fields;
  if (event && fields) {
    const lines = Object.entries(fields).map(([name, value]) =>
      element("div", "fact", element("span", "", name), element("span", "", textOf(value))),
    );
    tip.replaceChildren(...lines);
    tip.style.left = `${Math.min(event.clientX + 12, window.innerWidth - tip.offsetWidth - 4)}px`;
    tip.style.top = `${Math.min(event.clientY + 12, window.innerHeight - tip.offsetHeight - 4)}px`;
  }
}
