import type { Preview } from "../protocol";
import { element } from "../shared/dom";
import { listen, say, send } from "./host";
import { closeMenu } from "./menu";
import { drawSteps } from "./steps";
import { type Drawn, drawValue } from "./values";

const status = document.getElementById("status") as HTMLElement;
const warning = document.getElementById("warning") as HTMLElement;
const main = document.getElementById("value") as HTMLElement;

/** The preview whose value is on screen, and that value as JSON. */
let shown: { preview: Preview; json: string } | undefined;
let lastTable: Preview | undefined;
let turn = 0;
let sentLook = "";

/** With a reason, what is on screen is dimmed and marked as not current. */
function mark(reason: string | null, isError = false): void {
  document.body.classList.toggle("outdated", reason !== null);
  status.className = isError ? "error" : "";
  status.textContent = reason;
}

function warn(text: string): void {
  if ((warning.firstChild?.textContent ?? "") !== text) {
    const fix = element("button", "", "Fix…");
    fix.addEventListener("click", () => send({ type: "fix" }));
    warning.replaceChildren(...(text ? [element("span", "", text), fix] : []));
  }
}

async function show(preview: Preview): Promise<void> {
  const { value, range, state } = preview;
  const mine = ++turn;
  if (state === "ready") {
    drawSteps(preview);
  }
  if (!value) {
    if (state === "ready" && shown?.preview.value?.kind === "error") {
      replaceParts([]);
      shown = undefined;
    }
    return mark(state === "running" ? "Working…" : "Put the cursor on a command to see its value.");
  }
  const trouble = preview.problem ?? (value.kind === "error" ? value.summary : null);
  const last = shown?.preview;
  const isSameCommand = (other?: Preview) =>
    other?.uri === preview.uri && other.range?.start.line === range?.start.line;
  const keepsLastGood = trouble !== null && isSameCommand(last) && last?.value?.kind !== "error";
  const json = JSON.stringify(value);
  // More rows or a profile may have come from data that has changed, though the first page has not.
  const hasMore = "rowCount" in value || "count" in value;
  if (!keepsLastGood && (json !== shown?.json || (hasMore && !isSamePlace(preview, last)))) {
    const drawn: Drawn = await drawValue(value).catch((error: Error) => ({
      parts: [element("p", "error", `This cannot be drawn: ${error.message}`)],
    }));
    if (mine !== turn) {
      return;
    }
    closeMenu();
    replaceParts(drawn.parts);
    shown = { preview, json };
    void drawn.shown?.(isSameCommand(value.kind === "table" ? lastTable : last));
    lastTable = value.kind === "table" ? preview : lastTable;
  } else if (!keepsLastGood && shown) {
    shown.preview = preview;
  }
  if (value.kind === "error" && !keepsLastGood) {
    return mark(null);
  }
  mark(trouble ? `Not current. ${trouble}` : state === "running" ? "Still reading…" : null, value.kind === "error");
}

/** The grid stays where it is, and so keeps its place and does not flash. */
function replaceParts(parts: HTMLElement[]): void {
  for (const old of [...main.children].filter((each) => !parts.includes(each as HTMLElement))) {
    old.remove();
  }
  main.prepend(...parts.filter((each) => !each.isConnected));
}

function isSamePlace(one: Preview, other?: Preview): boolean {
  const key = (preview?: Preview) =>
    JSON.stringify([preview?.uri, preview?.version, preview?.revision, preview?.range]);
  return key(one) === key(other);
}

/** The server lays charts out for the panel's width and theme. */
function sendLook(): void {
  const { classList } = document.body;
  const dark = !(classList.contains("vscode-light") || classList.contains("vscode-high-contrast-light"));
  const look = { width: Math.min(Math.floor((main.clientWidth - 16) / 10) * 10, 1000), dark };
  if (JSON.stringify(look) !== sentLook && look.width > 0) {
    sentLook = JSON.stringify(look);
    send({ type: "look", look });
  }
}

listen((message) => {
  if (message.type === "preview") {
    void show(message.preview);
  } else if (message.type === "say") {
    say(message.text);
  } else if (message.type === "warn") {
    warn(message.text);
  } else {
    turn++;
    closeMenu();
    mark(message.reason);
  }
});
addEventListener(
  "keydown",
  (event) => {
    const finder = main.querySelector<HTMLElement>(".find");
    if (finder && event.key.toLowerCase() === "f" && (event.ctrlKey || event.metaKey)) {
      event.stopPropagation();
      event.preventDefault();
      finder.focus();
    }
  },
  true,
);
new ResizeObserver(sendLook).observe(main);
new MutationObserver(sendLook).observe(document.body, { attributeFilter: ["class"] });
sendLook();
