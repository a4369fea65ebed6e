import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { isWindowsDevice } from "../../backends/host/files.ts";
import { fatName } from "../../backends/volume/paths.ts";
import { ROOT } from "../support.ts";

/** Git for Windows stops at 260 characters, of which the checkout's own folder takes some. */
const MAX_PATH_LENGTH = 180;

Deno.test("every file of the project can be checked out on Windows and macOS", () => {
  const entries = readdirSync(ROOT).filter((name) => ![".git", "node_modules", "dist"].includes(name))
    .flatMap((
      top,
    ) => [
      top,
      ...Deno.lstatSync(ROOT + top).isDirectory
        ? readdirSync(ROOT + top, { recursive: true }).map((name) => `${top}/${name}`)
        : [],
    ]);
  const seen = new Set();
  const unfit = entries.filter((path) => {
    const name = path.split(Deno.build.os === "windows" ? /[\\/]/ : "/").at(-1);
    const isTwin = seen.size === seen.add(path.toLowerCase()).size;
    return isTwin || isWindowsDevice(name) || fatName(name) !== name || path.length > MAX_PATH_LENGTH ||
      Deno.lstatSync(ROOT + path).isSymlink;
  });
  assert.ok(entries.length > 1000);
  assert.deepEqual(unfit, []);
});
