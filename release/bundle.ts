// fwsh and its libraries as plain JavaScript, laid out for a fast start.
//
// Deno pays for each file that it loads, and for each byte of it. One file for everything is therefore slow, and so is
// the bundler's own split, which cuts the code that every run needs into dozens of pieces. Here all of that code
// goes into one piece, and the rest still loads when it is first used.
//
// The launchers give V8 --no-lazy. It then compiles a whole piece at once, and Deno's cache keeps every function.
// They also cap the space for new objects, which V8 would let grow to 64 MB in a long batch.
import { cpSync, readdirSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { unicodeEscape } from "../backends/common/text.ts";
import { buildFolder, ROOT, runProgram } from "./programs.ts";

const SOURCE_FOLDERS = ["backends", "lang", "repl"];
const COMMAND = join("repl", "main.ts");
/** What the command imports on its way to running any line. */
const LOADED_LATER = [join("repl", "lines.ts"), join("lang", "session", "start.ts")];

const STATIC_IMPORT = /^(?:import|export) (?!type\b)(?:[^;"]*? from )?"(\.[^"]+\.ts)";/gm;
const DYNAMIC_IMPORT = /(?<!typeof )\bimport\(\s*"(\.[^"]+\.ts)",?\s*\)(?!\.[A-Z])/g;

/** Deno stores compiled code only while the program waits for something, and a plain read never does. */
const LET_CACHE_FILL = "await Deno.realPath(import.meta.dirname!).catch(() => {});";

/** The bundler's `require`, which would load Node's modules at every start for the sake of the few that use it. */
const EAGER_REQUIRE =
  /^import \{ createRequire as (\w+) \} from "node:module";\nvar (\w+) = \1\(import\.meta\.url\);$/m;
const LAZY_REQUIRE =
  'var $2 = (name) => process.getBuiltinModule("node:module").createRequire(import.meta.url)(name);';

/** An npm package, and its folder in Deno's cache. */
export interface Library {
  readonly name: string;
  readonly version: string;
  readonly folder: string;
}

/** Writes `main.js`, which is the command, `mod.js`, and their pieces. Returns the libraries that went into them. */
export function bundleProgram(destination: string): Library[] {
  using copy = buildFolder();
  for (const name of [...SOURCE_FOLDERS, "efi", "mod.ts", "deno.json", "deno.lock"]) {
    cpSync(join(ROOT, name), join(copy.path, name), { recursive: true });
  }
  gatherStart(copy.path);
  // Both entries lie in one folder, so that the bundler makes no folders of its own.
  Deno.writeTextFileSync(join(copy.path, "main.ts"), 'import "./repl/main.ts";');
  runProgram(
    [Deno.execPath(), "bundle", "-q", "--code-splitting", "--outdir", destination, "main.ts", "mod.ts"],
    copy.path,
  );
  const used = tidyPieces(destination, copy.path);
  narrowStart(destination);
  Deno.writeTextFileSync(join(destination, "package.json"), '{ "type": "module" }\n');
  return used;
}

/** The bundler labels a library's code with its path on this machine. That shows which were used, and is replaced. */
function tidyPieces(folder: string, root: string): Library[] {
  const { npmPackages }: {
    npmPackages: Record<string, { name: string; version: string; localPath: string }>;
  } = JSON
    .parse(runProgram([Deno.execPath(), "info", "--json", "main.ts"], root));
  const used = new Map<string, Library>();
  for (const piece of readdirSync(folder).map((name) => join(folder, name))) {
    let text = Deno.readTextFileSync(piece).replace(EAGER_REQUIRE, LAZY_REQUIRE);
    for (const { name, version, localPath } of Object.values(npmPackages)) {
      const label = `${relative(root, localPath).replaceAll("\\", "/")}/`;
      if (!text.includes(label)) continue;
      used.set(localPath, { name, version, folder: localPath });
      text = text.replaceAll(label, `npm:${name}@${version}/`);
    }
    Deno.writeTextFileSync(piece, text);
  }
  return [...used.values()];
}

/**
 * One character beyond ASCII makes V8 keep a file's whole text at two bytes each. The bundler leaves such characters
 * only in comments and in the sources of regular expressions, where an escape means the same.
 */
function narrowStart(folder: string): void {
  const [, name] = /from "\.\/(.+)";/.exec(Deno.readTextFileSync(join(folder, "main.js")))!;
  const piece = join(folder, name);
  Deno.writeTextFileSync(piece, Deno.readTextFileSync(piece).replace(/[\x80-\uFFFF]/g, unicodeEscape));
}

/**
 * The bundler makes one piece of the modules that the same entries reach. So in this copy of the source every other
 * module imports all of the start, and no module of the start is imported late, which would make it an entry.
 */
function gatherStart(root: string): void {
  const read = (path: string) => Deno.readTextFileSync(join(root, path));
  const start = new Set([COMMAND, ...LOADED_LATER]);
  for (const path of start) {
    for (const [, target] of read(path).matchAll(STATIC_IMPORT)) start.add(join(dirname(path), target));
  }
  start.delete(COMMAND);
  const importOf = (from: string, path: string) =>
    `"./${relative(dirname(from), path).replaceAll("\\", "/")}"`;
  Deno.writeTextFileSync(
    join(root, "start.ts"),
    Array.from(start, (path) => `import ${importOf("start.ts", path)};\n`).join(""),
  );

  const modules = SOURCE_FOLDERS.flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true, encoding: "utf8" }).map((name) => join(folder, name))
  );
  for (const path of ["mod.ts", ...modules.filter((name) => name.endsWith(".ts"))]) {
    const imports = start.has(path) ? [] : [`import ${importOf(path, "start.ts")};`];
    const text = read(path).replace(DYNAMIC_IMPORT, (call, target: string) => {
      if (!start.has(join(dirname(path), target))) return call;
      const name = `started${imports.length}`;
      imports.push(`import * as ${name} from "${target}";`);
      return `Promise.resolve(${name})`;
    });
    Deno.writeTextFileSync(
      join(root, path),
      [...imports, ...path === COMMAND ? [LET_CACHE_FILL] : [], text].join("\n"),
    );
  }
}
