// A small machine, and two ways to run a script on it: directly, and transpiled and rehearsed.
import { Catalog } from "../../backends/catalog/catalog.ts";
import { MemoryStore } from "../../backends/variables/memory_store.ts";
import { Volumes } from "../../backends/volume/volumes.ts";
import { check } from "../../lang/session/check.ts";
import { newSession } from "../../lang/session/start.ts";
import { transpile } from "../../lang/session/transpile.ts";
import { loadScript, scriptOf } from "../../lang/syntax/script.ts";
import { encode, scratch } from "../support.ts";

export const GUID = "7e577e57-1111-4222-8333-444455556666";
/** It sorts first, so the right `Setup` has the index 1. */
export const TWIN_GUID = "0e577e57-1111-4222-8333-444455556666";

const CPU = { name: "Cpu", guid: GUID, size: 16 };
const SETUP = { name: "Setup", guid: GUID, size: 24 };

export function setting(store, offset, prompt, more = {}) {
  const question = { prompt, help: "", path: ["Main"] };
  const kind = more.options ? "one-of" : "numeric";
  return { ...question, kind, store, offset, size: 1, options: [], questions: [question], ...more };
}

export const options = (...labels) => labels.map((label, value) => ({ label, value: BigInt(value) }));

export const CATALOG = new Catalog({
  sources: ["test.ifr.txt"],
  stores: [CPU, SETUP],
  settings: [
    setting(CPU, 0, "Lock", { options: options("Disabled", "Enabled") }),
    setting(CPU, 1, "Mode", { options: options("Auto", "Max Power", "80%", "7") }),
    setting(CPU, 2, "Ratio", { range: { min: 2n, max: 40n, step: 1n }, options: options("Auto") }),
    setting(CPU, 4, "Limit", { size: 2, range: { min: 0n, max: 1000n, step: 1n } }),
    setting(SETUP, 1, "Fast Boot", { options: options("Off", "On") }),
  ],
});

export function variable(name, bytes, guid = GUID) {
  return { name, guid, attributes: 7, data: Uint8Array.from(bytes) };
}

const counting = (length, first) => Array.from({ length }, (_, index) => first + index);

export const VARIABLES = [
  variable("Cpu", [1, 0, 8, 3, 0xF4, 1, ...counting(10, 0xA6)]),
  variable("Setup", [0, 1, ...counting(22, 2)]),
  variable("Setup", counting(24, 0x80), TWIN_GUID),
];

/** The variables as text, so that a difference is easy to read. The shell's own are left out. */
export function contentsOf(variables) {
  return Object.fromEntries(
    variables.filter(({ guid }) => guid.endsWith(GUID.slice(8)))
      .map(({ name, guid, data }) => [guid === GUID ? name : `${name}'`, data.toHex()]),
  );
}

const everyVariable = (store) => store.list().map((id) => store.read(id));

/** What the scripts under test print begins with `mark`, which sets it apart from the tools. */
export const marks = (output) => output.split(/\r?\n/).filter((line) => line.startsWith("mark"));

async function runOn(store, script, args, more) {
  let output = "", errors = "";
  const onEvent = (event) => {
    if (event.kind === "output") output += event.text;
    if (event.kind === "value") output += `${event.text}\n`;
    if (event.kind === "error") errors += `${event.message}\n`;
  };
  const session = newSession({ store, onEvent, ...more });
  await session.runScript(script, args);
  const { status } = await session.finish();
  return {
    status: Number(status),
    variables: contentsOf(everyVariable(store)),
    marks: marks(output),
    output,
    errors,
  };
}

/** A case is `{ source, args?, catalog?, variables?, files?, target?, options? }`. */
export async function runDirectly({ source, args = [], catalog = CATALOG, variables = VARIABLES, files }) {
  using folder = scratch(files);
  const volumes = new Volumes([{ folder: folder.path, overlay: true }]);
  return await runOn(new MemoryStore(variables), scriptOf(source, "source.fwsh"), args, { catalog, volumes });
}

export function transpiled(
  { source, catalog = CATALOG, variables = VARIABLES, files = {}, target, ...more },
) {
  return transpile(scriptOf(source, more.sourceName ?? "source.fwsh"), {
    name: "x.nsh",
    target,
    catalog,
    store: target === "shell" ? new MemoryStore(more.snapshot ?? variables) : undefined,
    load: (path) => path in files ? loadScript(path, encode(files[path])) : undefined,
    ...more.options,
  });
}

/** A stick with the case's scripts in a simulated machine, among the files in `found`. Declare it with `using`. */
export async function rehearsal(test, sessionOptions = {}) {
  const { files } = await transpiled(test);
  const folder = scratch(
    Object.fromEntries([...test.found ?? [], ...files.map(({ name, content }) => [name, content])]),
  );
  const volumes = new Volumes([{ folder: folder.path, overlay: true }]);
  const store = new MemoryStore(test.variables ?? VARIABLES);
  const run = (name, args = []) =>
    runOn(store, loadScript(`FS0:\\${name}`, folder.bytes(name)), args, { volumes, ...sessionOptions });
  return {
    store,
    files,
    run: (args = test.args) => run("x.nsh", args),
    undo: () => run("x-undo.nsh"),
    [Symbol.dispose]: () => folder[Symbol.dispose](),
  };
}

/** What `fwsh check` finds in generated files. */
export async function findingsIn(files) {
  const scripts = files.filter(({ name }) => name.endsWith(".nsh"));
  const reports = await Promise.all(scripts.map(({ name, content }) => check(loadScript(name, content))));
  return reports.flatMap(({ findings }) => findings.map(({ rule, span }) => `${rule}: ${span.source}`));
}
