import { cpSync, existsSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import type { Library } from "./bundle.ts";

const LICENCE_FILE = /licen[cs]e|notices?\b|copying/i;
/** 7-Zip's licence only refers to this text, which must travel with it. Debian keeps a copy. */
const LGPL = "/usr/share/common-licenses/LGPL-2.1";

/** Copies each library's licence files into a folder of its name. Throws if one has none. */
export function copyLibraryLicences(libraries: readonly Library[], destination: string): void {
  for (const { name, version, folder } of libraries) {
    const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((path) =>
      LICENCE_FILE.test(basename(path)) && !/\.([cm]?[jt]s|map)$/.test(path) &&
      Deno.statSync(join(folder, path)).isFile
    );
    if (files.length === 0) {
      throw new Error(`The library ${name} has no licence file, so it cannot be shipped.`);
    }
    const own = join(destination, `${name.replace("/", "-")}-${version}`);
    for (const path of files) {
      cpSync(join(folder, path), join(own, path));
      const isLgpl = /GNU LGPL/.test(Deno.readTextFileSync(join(folder, path)));
      if (isLgpl && existsSync(LGPL)) cpSync(LGPL, join(own, "LGPL-2.1.txt"), { dereference: true });
    }
  }
}
