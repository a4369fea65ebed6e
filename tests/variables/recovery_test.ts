// The two experiments whose figures docs/evidence.md gives.
import assert from "node:assert/strict";
import { FwshError } from "../../backends/common/errors.ts";
import { commit } from "../../backends/variables/commit.ts";
import { decodeDmpstore } from "../../backends/variables/dmpstore_file.ts";
import { journalOf } from "../../backends/variables/open_journal.ts";
import { Stage } from "../../backends/variables/stage.ts";
import { keyOf } from "../../backends/variables/store.ts";
import { ROOT, run, scratch, seeded, testNeeding } from "../support.ts";
import {
  contentsOf,
  open,
  OVMF_VARS,
  scenario,
  stageAll,
  textOf,
  writeFolder,
  writeImage,
} from "./machines.ts";
import { batch } from "./sessions.ts";

const KILLED_COMMIT = `${ROOT}tests/variables/killed_commit.ts`;

/** Each variable's state by its bytes alone: `old`, `new`, or `unknown`. */
function statesIn(store, plan) {
  const now = contentsOf(store);
  const stateOf = (key) =>
    now[key] === plan.old[key] ? "old" : now[key] === plan.new[key] ? "new" : "unknown";
  return Object.fromEntries(plan.changes.map(({ id }) => [id.name, stateOf(keyOf(id))]));
}

/**
 * Starts fwsh anew, and checks that its account is true, that its choice leaves the machine whole, and that the
 * backup leads back to the start. Returns how it found the commit.
 */
async function recoverAndCheck(folder, spec, plan, choice) {
  const store = await open(folder, spec);
  const states = statesIn(store, plan);
  const isWhole = (state) => Object.values(states).every((each) => each === state);
  const found = isWhole("old") ? "old" : isWhole("new") ? "new" : "split";
  const { notes, status } = await batch(store, `recover ${choice}`, { force: true });
  assert.equal(status, 0n, notes);
  const reported = Object.fromEntries(
    Array.from(notes.matchAll(/^ {2}(\w+): (\w+) \(/gm), (match) => match.slice(1)),
  );
  assert.deepEqual(reported, found === "split" ? states : {});
  if (/after it had written all/.test(notes)) assert.equal(found, "new");
  if (/with nothing written/.test(notes)) assert.equal(found, "old");
  const ending = found === "split" ? { finish: "new", undo: "old" }[choice] : found;
  assert.deepEqual(contentsOf(store), plan[ending]);

  const journal = await journalOf(store);
  assert.deepEqual([journal.pending().length, journal.numbers().length <= 1], [0, true]);
  if (ending === "new") {
    const loaded = new Map(store.list().map((id) => [keyOf(id), store.read(id)]));
    for (const each of decodeDmpstore(Deno.readFileSync(journal.read(1).backup))) {
      loaded.set(keyOf(each), each);
    }
    assert.deepEqual(textOf([...loaded.values()].filter(({ data }) => data.length > 0)), plan.old);
    await batch(store, "restore 1", { force: true });
    assert.deepEqual(contentsOf(store), plan.old);
  }
  return found;
}

/** What a call does at the faulty step. From then on, `lasts` makes every call fail. */
const FAULTS = {
  "fails": {},
  "takes effect, then fails": { works: true },
  "is lost in silence": { isSilent: true },
  "fails for good": { lasts: true },
  "takes effect, then fails for good": { works: true, lasts: true },
};

function injectFault(store, step, { works, isSilent, lasts }) {
  let calls = 0, depth = 0;
  for (const method of ["read", "write", "remove"]) {
    const original = store[method].bind(store);
    const call = (argument) => {
      depth++;
      try {
        return original(argument);
      } finally {
        depth--;
      }
    };
    store[method] = (argument) => {
      if (depth > 0) return original(argument);
      if (++calls < step || calls > step && (!lasts || method === "read")) return call(argument);
      if (isSilent && method !== "read") return;
      if (works && calls === step) call(argument);
      throw new FwshError("Injected fault", { status: 7 });
    };
  }
}

Deno.test("recovery: a fault at every step of a commit is reported truly, and loses nothing", async () => {
  const tally = { old: 0, new: 0, split: 0 };
  for (const seed of [1, 2]) {
    const plan = scenario(seeded(seed));
    for (const [name, fault] of Object.entries(FAULTS)) {
      // A commit reads each variable, writes it, and reads it back.
      for (let step = 1; step <= 3 * plan.changes.length; step++) {
        using folder = scratch();
        const spec = writeFolder(folder, "vars", plan.variables);
        const stage = stageAll(new Stage(await open(folder, spec)), plan.changes);
        injectFault(stage.store, step, fault);
        const error = await commit(stage).then(
          () => assert.fail(`step ${step} ${name}, unnoticed`),
          (error) => error,
        );
        const claimed = error.variables.map(({ name, state }) => [name, state.replace("put back", "old")]);
        assert.deepEqual(Object.fromEntries(claimed), statesIn(await open(folder, spec), plan));
        const found = await recoverAndCheck(folder, spec, plan, step % 2 ? "finish" : "undo");
        if (!fault.lasts) assert.equal(found, "old");
        tally[found]++;
      }
    }
  }
  assert.deepEqual(tally, { old: 145, new: 6, split: 44 });
});

testNeeding([OVMF_VARS], "recovery: a kill at each of 200 points of a commit loses nothing", async () => {
  const tally = { old: 0, new: 0, split: 0 };
  let kills = 0;
  for (let seed = 1; kills < 200; seed++) {
    const plan = scenario(seeded(seed));
    const changes = JSON.stringify(
      plan.changes,
      (key, value) => key === "before" ? undefined : key === "data" ? value.toHex() : value,
    );
    for (let point = 1; kills < 200; point++) {
      using folder = scratch();
      const spec = await (seed % 4 === 0 ? writeImage : writeFolder)(folder, "vars", plan.variables);
      const args = [folder.path, spec, `${point}`, changes];
      const { code, stderr } = await run([
        Deno.execPath(),
        "run",
        "-Aq",
        "--no-config",
        KILLED_COMMIT,
        ...args,
      ]);
      if (code === 0) break;
      assert.equal(code, 128 + 9, stderr);
      const found = await recoverAndCheck(folder, spec, plan, ++kills % 2 ? "finish" : "undo");
      if (spec.startsWith("ovmf")) assert.notEqual(found, "split", "an image is replaced whole");
      tally[found]++;
    }
  }
  assert.deepEqual(tally, { old: 101, new: 12, split: 87 });
});
