import { MAX_EXPANDED_BYTES } from "../compression/damage.ts";

/** All that one file may expand to. A 32 MiB image expands to about 60 MiB. */
export const MAX_TOTAL_BYTES = 2 * MAX_EXPANDED_BYTES;
/** Firmware shrinks to between a half and an eighth of its size. */
const ORDINARY_RATIO = 16;
/** All that a file's streams may expand beyond that ratio: room for two nearly blank 64 MiB chips. */
const MAX_EXCESS_BYTES = 160 * 1024 * 1024;

/** How much more a file may expand. A small file that is made to expand is stopped long before a large one. */
export class Budget {
  #total = MAX_TOTAL_BYTES;
  #excess = MAX_EXCESS_BYTES;

  /** The most that so many packed bytes may become. */
  limitFor(packed: number): number {
    return Math.max(0, Math.floor(Math.min(this.#total, ORDINARY_RATIO * packed + this.#excess)));
  }

  spend(packed: number, expanded: number): void {
    this.#total -= expanded;
    this.#excess = Math.max(0, this.#excess - Math.max(0, expanded - ORDINARY_RATIO * packed));
  }
}
