import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { posix } from "node:path";
import { ROOT } from "../support.ts";

/** A folder imports only from those before it. The folders of one row do not import each other. */
const LAYERS = [
  ["efi"],
  ["backends/common"],
  ["backends/host"],
  ["backends/compression", "backends/acpi", "backends/volume"],
  ["backends/variables"],
  ["backends/catalog"],
  ["backends/image"],
  ["backends/boot"],
  ["lang/syntax"],
  ["lang/places"],
  ["lang/tools"],
  ["lang/generated"],
  ["lang/runtime"],
  ["lang/check"],
  ["lang/transpile"],
  ["lang/commands"],
  ["lang/session"],
  ["lang/deploy", "lang/testing"],
  ["repl"],
];

/** `import type`, `export … from` and `import()` count like any other import. */
function importsOf(path, text) {
  return Array.from(
    text.matchAll(/(?:\bfrom |\bimport[( ]\s*)"(\.[^"]+)"/g),
    ([, target]) => posix.join(posix.dirname(path), target),
  );
}

const SOURCES = new Map(
  ["backends", "lang", "repl"].flatMap((top) =>
    readdirSync(ROOT + top, { recursive: true }).filter((name) => name.endsWith(".ts")).map((name) => {
      const path = `${top}/${name.replaceAll("\\", "/")}`;
      const text = Deno.readTextFileSync(ROOT + path);
      return [path, { text, imports: importsOf(path, text) }];
    })
  ),
);

const folderOf = (path) => LAYERS.flat().find((folder) => path.startsWith(`${folder}/`));
const rowOf = (path) => LAYERS.findIndex((row) => row.includes(folderOf(path)));

/** One circle for each import that closes one. */
function circlesIn(importsOf, paths) {
  const done = new Set(), circles = [];
  const visit = (path, trail) => {
    if (trail.includes(path)) return circles.push([...trail.slice(trail.indexOf(path)), path].join(" → "));
    if (done.has(path)) return;
    for (const next of new Set(importsOf(path))) visit(next, [...trail, path]);
    done.add(path);
  };
  for (const path of paths) visit(path, []);
  return circles;
}

Deno.test("layers: every kind of import is seen, and so is a circle", () => {
  const text =
    'import type { A } from "./a.ts"; export * from "../b.ts"; await import(\n"./c.ts"); import "./d.ts";';
  assert.deepEqual(importsOf("x/y.ts", text), ["x/a.ts", "b.ts", "x/c.ts", "x/d.ts"]);
  assert.deepEqual(circlesIn((path) => ({ a: ["b"], b: ["c"], c: ["b"] })[path], ["a"]), ["b → c → b"]);
});

Deno.test("layers: every source file is in a folder of the layout", () => {
  assert.ok(SOURCES.size > 300);
  assert.deepEqual([...SOURCES.keys()].filter((path) => !folderOf(path)), []);
});

Deno.test("layers: a folder imports only from those above it", () => {
  const upward = [...SOURCES].flatMap(([path, { imports }]) =>
    imports.filter((target) =>
      folderOf(target) !== folderOf(path) && !(folderOf(target) && rowOf(target) < rowOf(path))
    ).map((target) => `${path} → ${target}`)
  );
  assert.deepEqual(upward, []);
});

Deno.test("layers: no files import each other in a circle", () => {
  assert.deepEqual(circlesIn((path) => SOURCES.get(path)?.imports ?? [], SOURCES.keys()), []);
});

Deno.test("layers: the runtime's whole state is seen only inside lang/runtime", () => {
  const outsiders = [...SOURCES].filter(([path, { imports }]) =>
    folderOf(path) !== "lang/runtime" &&
    imports.some((target) => /^lang\/runtime\/(runtime|staged_machine)\.ts$/.test(target))
  );
  assert.deepEqual(outsiders.map(([path]) => path), []);
});

Deno.test("layers: only repl touches the terminal or the process", () => {
  const forbidden =
    /\bconsole\.(log|error|warn)\(|\bDeno\.(std(in|out|err)|args|exit|addSignalListener|consoleSize)\b/;
  const touching = [...SOURCES].filter(([, { text }]) => forbidden.test(text)).map(([path]) => path);
  assert.deepEqual(touching.filter((path) => folderOf(path) !== "repl"), []);
  assert.ok(touching.includes("repl/main.ts"));
});
