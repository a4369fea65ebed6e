// Whether a session's staged changes have been written out, so that leaving loses nothing.
import { sameContent, type StageView } from "../../../backends/variables/stage.ts";
import { keyOf, type Variable } from "../../../backends/variables/store.ts";

const kept = new WeakMap<StageView, { place: string; contents: Map<string, Variable | undefined> }>();

/** What is staged now is in the script or on the stick at `place`. */
export function noteKept(stage: StageView, place: string): void {
  const contents = new Map(stage.changes().map(({ id, after }) => [keyOf(id), after]));
  kept.set(stage, { place, contents });
}

/** Undefined if what is staged was never written out, or has changed since. */
export function whereKept(stage: StageView): string | undefined {
  const last = kept.get(stage), changes = stage.changes();
  const isSame = last?.contents.size === changes.length &&
    changes.every(({ id, after }) =>
      last.contents.has(keyOf(id)) && sameContent(after, last.contents.get(keyOf(id)))
    );
  return isSame ? last.place : undefined;
}
