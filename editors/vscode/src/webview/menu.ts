// A pop-up menu, for mouse and keyboard. One is open at a time.
import { element } from "../shared/dom";

export interface Entry {
  title: string;
  run?: () => void;
  more?: () => Entry[];
}

export interface Point {
  x: number;
  y: number;
}

let open: { boxes: HTMLElement[]; opener: Element | null } | undefined;

export function closeMenu(): void {
  const hadFocus = open?.boxes.some((box) => box.contains(document.activeElement));
  for (const box of open?.boxes ?? []) {
    box.remove();
  }
  if (hadFocus && open?.opener instanceof HTMLElement) {
    open.opener.focus({ preventScroll: true });
  }
  open = undefined;
}

/** Shows anything as a menu is shown. */
export function popUp(box: HTMLElement, at: Point): void {
  closeMenu();
  open = { boxes: [], opener: document.activeElement };
  place(box, at);
  box.querySelector<HTMLElement>("input, button")?.focus();
}

export function showMenu(entries: Entry[], at: Point, heading = ""): void {
  const box = menu(entries, 0);
  box.prepend(...(heading ? [element("p", "heading", heading)] : []));
  popUp(box, at);
}

function place(box: HTMLElement, { x, y }: Point, otherwiseLeftOf = innerWidth): void {
  document.body.append(box);
  if (!open?.boxes.includes(box)) {
    open?.boxes.push(box);
  }
  box.style.left = "0"; // Near the right edge it would be squeezed before it is measured.
  const left = x + box.offsetWidth < innerWidth ? x : Math.min(otherwiseLeftOf, innerWidth - 4) - box.offsetWidth;
  box.style.left = `${Math.max(left, 0)}px`;
  box.style.top = `${Math.max(Math.min(y, innerHeight - box.offsetHeight - 4), 0)}px`;
}

function menu(entries: Entry[], depth: number, parent?: HTMLElement): HTMLElement {
  const closeDeeper = (level: number) => {
    for (const box of open?.boxes.splice(level) ?? []) {
      box.remove();
    }
  };
  const items = entries.map(({ title, run, more }) => {
    const item = Object.assign(element("button", "", title), { role: "menuitem", tabIndex: -1 });
    /** With no room beside its menu, it would open under a pointer that is only passing. So it waits for a click. */
    const expand = (mayCover = true) => {
      closeDeeper(depth + 1);
      const inner = more && menu(more(), depth + 1, item);
      if (!inner) {
        return undefined;
      }
      const { left, right, top } = item.getBoundingClientRect();
      place(inner, { x: right, y: top - 4 }, left);
      const spread = inner.getBoundingClientRect();
      if (spread.left < right - 1 && spread.right > left + 1) {
        if (!mayCover) {
          closeDeeper(depth + 1);
          return undefined;
        }
        inner.prepend(element("p", "heading", title));
        place(inner, { x: right, y: top - 4 }, left);
      }
      return inner.querySelector("button");
    };
    item.ariaHasPopup = more ? "menu" : null;
    item.addEventListener("pointerenter", () => {
      item.focus();
      expand(false);
    });
    item.addEventListener("keydown", ({ key }) => key === "ArrowRight" && expand()?.focus());
    item.addEventListener("click", () => {
      if (more) {
        return expand()?.focus();
      }
      closeMenu();
      run?.();
    });
    return item;
  });
  const box = Object.assign(element("div", "menu", ...items), { role: "menu" });
  box.addEventListener("keydown", (event) => {
    const at = items.indexOf(document.activeElement as (typeof items)[number]);
    const next = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
    if (next !== undefined) {
      event.preventDefault();
      items.at(next % items.length)?.focus();
    } else if (event.key === "ArrowLeft" && parent) {
      parent.focus();
      closeDeeper(depth);
    }
  });
  return box;
}

addEventListener("pointerdown", ({ target }) => open?.boxes.some((box) => box.contains(target as Node)) || closeMenu());
addEventListener("keydown", ({ key }) => key === "Escape" && closeMenu());
addEventListener("blur", closeMenu);
