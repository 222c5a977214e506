import type { Column } from "../protocol";

const MOST_MARKED = 3;

/** The columns that the last edit added to a table. */
export class Marks {
  private known = new Set<string>();
  private marked = new Set<string>();
  /** Whether something else has been shown since, such as a formula that is being typed. */
  wasAway = false;

  has(name: string): boolean {
    return this.marked.has(name);
  }

  /** Gives the place of a column to bring into view, or -1. `follows` is for a later state of the same command. */
  update(columns: Column[], follows: boolean): number {
    const names = columns.map(({ name }) => name);
    const added = names.filter((name) => !this.known.has(name));
    const kept = names.length - added.length;
    const isSame = follows && !added.length && kept === this.known.size;
    if (!isSame) {
      const isGrown = follows && added.length <= MOST_MARKED && kept >= Math.max(this.known.size - 1, 1);
      this.marked = new Set(isGrown ? added : []);
    }
    const place = isSame && !this.wasAway ? -1 : names.findLastIndex((name) => this.has(name));
    this.known = new Set(names);
    this.wasAway = false;
    return place;
  }
}
