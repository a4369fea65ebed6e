// fwsh and its rehearsal of fwsh.efi, held to the table that the real fwsh.efi passes.
import { encodeShellScript } from "../../backends/boot/startup.ts";
import { MemoryStore } from "../../backends/variables/memory_store.ts";
import { newSession } from "../../lang/session/start.ts";
import { loadScript, scriptOf } from "../../lang/syntax/script.ts";
import { CASES, COMMAND_LINES, valueLines, VARIABLES } from "./table.ts";
import assert from "node:assert/strict";

async function outcomeOf(script) {
  const store = new MemoryStore(VARIABLES);
  let text = "";
  const onEvent = (event) => text += event.kind === "value" ? event.text + "\n" : event.text ?? "";
  const session = newSession({ store, onEvent });
  await session.runScript(script);
  const { status, changed } = await session.finish();
  return {
    status: Number(status),
    output: valueLines(text).map((line) => line.replace(/ {2}# .*/, "")),
    changed,
  };
}

async function assertTable(cases, scriptFor, comparable) {
  const found = [], wanted = [];
  for (const { input, status, output } of cases) {
    const outcome = await outcomeOf(scriptFor(input));
    found.push([input, outcome.status, status === 0 ? outcome.output.map(comparable) : outcome.changed]);
    wanted.push([input, status, status === 0 ? output.map(comparable) : false]);
  }
  const differing = (rows) => rows.filter((_, row) => String(found[row]) !== String(wanted[row]));
  assert.deepEqual(differing(found), differing(wanted));
}

Deno.test("the table of operations, in fwsh", () =>
  // fwsh spells a GUID where the name alone is ambiguous, and never an index.
  assertTable(CASES, scriptOf, (line) => line.replace(/(\(\d\)|-[\da-f-]{36}):/, ":")));

Deno.test("the table of operations, in fwsh's rehearsal of fwsh.efi", () =>
  assertTable(
    COMMAND_LINES,
    (input) => loadScript("table.nsh", encodeShellScript([`@fwsh.efi ${input}`])),
    String,
  ));
