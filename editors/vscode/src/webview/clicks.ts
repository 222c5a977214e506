// Menus of the actions that the server offers for a target in the preview.
import type { Action, Column, Target } from "../protocol";
import { textOf } from "../shared/dom";
import { showFilter } from "./filter";
import { ask, isCurrent, say, send } from "./host";
import { type Entry, type Point, showMenu } from "./menu";

const NOTHING = "That would leave an error further on in the script, so nothing was changed.";

async function actionsFor(target: Target): Promise<Action[] | undefined> {
  return isCurrent() ? (await ask<{ actions: Action[] }>("gamma/actions", target))?.actions : undefined;
}

/** Someone who is using the keyboard stays in the grid. */
let isByKey = false;
for (const type of ["keydown", "pointerdown"]) {
  addEventListener(type, () => (isByKey = type === "keydown"), true);
}

const apply = (action: Action) => send({ type: "apply", action, keepFocus: isByKey });
const entry = (action: Action): Entry => ({ title: action.title, run: () => apply(action) });

/** Does one action without a menu. */
export async function act(id: string, target: Target): Promise<void> {
  const actions = await actionsFor(target);
  const action = actions?.find((each) => each.id === id);
  if (action) {
    apply(action);
  } else if (actions) {
    say(NOTHING);
  }
}

export async function offer(target: Target, at: Point, heading = "", extras: Entry[] = []): Promise<void> {
  const entries = [...((await actionsFor(target)) ?? []).map(entry), ...extras];
  if (entries.length && isCurrent()) {
    showMenu(entries, at, heading);
  }
}

export async function offerForColumn(column: Column, all: Column[], at: Point, extras: Entry[]): Promise<void> {
  const target = { column: column.name };
  const actions = await actionsFor(target);
  const entries: Entry[] = [];
  const families = new Set<string>();
  for (const action of actions ?? []) {
    const [family = ""] = action.id.match(/^\w+-by:/) ?? [];
    if (!family) {
      entries.push(entry(action));
    } else if (!families.has(family)) {
      families.add(family);
      // The server lists the likeliest keys, and is asked for any other.
      const listed = (actions ?? []).filter(({ id }) => id.startsWith(family)).map(({ id }) => id.slice(family.length));
      const keys = new Set([...listed, ...all.filter((each) => each !== column).map(({ name }) => name)]);
      const more = () =>
        [...keys].map((key) => ({ title: textOf(key), run: () => act(family + key, { ...target, key }) }));
      entries.push({ title: action.title.replace(/ by .*/s, " by"), more });
    }
  }
  if (actions?.length) {
    const run = () => showFilter(column, at, (values) => act("keep-values", { ...target, values }));
    entries.splice(Math.min(entries.length, 2), 0, { title: "Filter by values…", run });
  }
  if (actions && isCurrent()) {
    showMenu([...entries, ...extras], at, textOf(column.name));
  }
}
