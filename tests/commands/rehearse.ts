// Runs scripts in process, the way tests/conformance/shell/README.md describes.
import { hex } from "../../backends/common/bytes.ts";
import { MemoryStore } from "../../backends/variables/memory_store.ts";
import { Volumes } from "../../backends/volume/volumes.ts";
import { newSession } from "../../lang/session/start.ts";
import { loadScript } from "../../lang/syntax/script.ts";
import { scratch } from "../support.ts";

const NOT_INPUT = ["args", "expected.txt", "status"];

/** Every file below a folder, by its relative path. */
export function filesBelow(folder, prefix = "") {
  return Object.fromEntries(
    [...Deno.readDirSync(folder)].flatMap(({ name, isDirectory }) =>
      isDirectory
        ? Object.entries(filesBelow(`${folder}/${name}`, `${prefix}${name}/`))
        : [[prefix + name, Deno.readFileSync(`${folder}/${name}`)]]
    ),
  );
}

export function readCase(folder) {
  const all = filesBelow(folder);
  const text = (name) => new TextDecoder("utf-8", { ignoreBOM: true }).decode(all[name]);
  return {
    files: Object.fromEntries(Object.entries(all).filter(([name]) => !NOT_INPUT.includes(name))),
    args: all.args ? text("args").replace(/\n$/, "").split("\n") : [],
    expected: { output: text("expected.txt"), status: text("status").trim() },
  };
}

/** Console output as the recordings hold it. */
export function tidy(output) {
  // deno-lint-ignore no-control-regex
  return output.replace(/\x1B\[[0-9;=?]*[A-Za-z]|\r/g, "").replace(/ +$/gm, "");
}

/** A session on folders, with what it printed and what it noted. */
export function openSession(folders, { overlay = false, variables = [], ...options } = {}) {
  const heard = { output: "", notes: [] };
  const session = newSession({
    store: new MemoryStore(variables),
    volumes: new Volumes(folders.map((folder) => ({ folder, overlay }))),
    onEvent(event) {
      if (event.kind === "output") heard.output += event.text;
      else if (event.text !== undefined) heard.output += `${event.text}\n`;
      else heard.notes.push(event.message);
    },
    ...options,
  });
  return { session, heard };
}

/** Runs `main.nsh` of a folder. */
export async function rehearseIn(folder, args = [], options = {}) {
  const { session, heard } = openSession([folder], options);
  const words = args.map((word) => word === "" || word.includes(" ") ? `"${word}"` : word);
  await session.runScript(
    loadScript("main.nsh", Deno.readFileSync(`${folder}/main.nsh`)),
    words,
    "FS0:\\main.nsh",
  );
  return {
    session,
    notes: heard.notes,
    output: tidy(heard.output),
    status: hex(session.shell.environment.lastError, 1),
  };
}

/** Runs lines as a `.nsh` file with echo off, beside `files`. */
export async function rehearse(lines, files = {}, options = {}) {
  using folder = scratch({ ...files, "main.nsh": ["@echo -off", ...lines, ""].join("\n") });
  return { ...await rehearseIn(folder.path, [], options), files: filesBelow(folder.path) };
}
