// The small text files of a driver's folder, or of a copy of one.
import { statfsSync } from "node:fs";
import { FwshError, hostError, Status } from "../../common/errors.ts";
import { decodeText } from "../../common/text.ts";
import { readHostFile, statIfPresent } from "../../host/files.ts";

const SYSFS_MAGIC = 0x62656572;
/** sysfs gives at most a page. */
const MAX_FILE_BYTES = 1024 * 1024;

export function isSysfs(folder: string): boolean {
  try {
    return Deno.build.os === "linux" && statfsSync(folder).type === SYSFS_MAGIC;
  } catch (cause) {
    if (!(cause instanceof Deno.errors.NotCapable)) throw hostError("open", folder, cause);
    throw new FwshError(`Deno does not permit fwsh to examine ${folder}`, {
      status: Status.AccessDenied,
      hint: "Give Deno --allow-all, which it demands for /sys.",
      cause,
    });
  }
}

/** A file's text without its line end; undefined if there is no such file. */
export function readLine(path: string): string | undefined {
  if (!statIfPresent(path)?.isFile) return undefined;
  return decodeText(readHostFile(path, MAX_FILE_BYTES)).replace(/[\r\n\0]+$/, "");
}

/** The same for a file that a driver may refuse to give, as Lenovo's does with `possible_values`. */
export function readLineIfAllowed(path: string): string | undefined {
  try {
    return readLine(path);
  } catch (error) {
    if (!(error instanceof FwshError) || error.status === Status.BadBufferSize) throw error;
  }
}

/** Exactly one `write`, since the driver takes each for a whole value. It fails as Deno's calls do. */
export function writeLine(path: string, text: string): void {
  const bytes = new TextEncoder().encode(`${text}\n`);
  using file = Deno.openSync(path, { write: true, truncate: true });
  if (file.writeSync(bytes) !== bytes.length) throw new Error("only a part was taken");
}

/** The names of the folders in a folder, sorted. */
export function foldersIn(folder: string): string[] {
  try {
    if (!statIfPresent(folder)?.isDirectory) return [];
    return Array.from(Deno.readDirSync(folder), ({ name }) => name)
      .filter((name) => statIfPresent(`${folder}/${name}`)?.isDirectory).sort();
  } catch (error) {
    throw hostError("read", folder, error);
  }
}

/**
 * Gives a file of a copied tree its own content. Copies such as fwupd's link equal files to each other, so that
 * writing one setting would change many.
 */
export function unshare(root: string, path: string): void {
  const real = Deno.realPathSync(path);
  const linksUnder = (folder: string): string[] =>
    Array.from(Deno.readDirSync(folder)).flatMap(({ name, isDirectory, isSymlink }) =>
      isDirectory ? linksUnder(`${folder}/${name}`) : isSymlink ? [`${folder}/${name}`] : []
    );
  const sharers = linksUnder(root).filter((link) => statIfPresent(link) && Deno.realPathSync(link) === real);
  if (sharers.length === 0) return;
  const content = Deno.readFileSync(real);
  for (const link of sharers) {
    Deno.removeSync(link);
    Deno.writeFileSync(link, content);
  }
}
