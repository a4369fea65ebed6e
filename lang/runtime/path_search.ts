import type { Shell } from "./shell.ts";

/** A name as written, and then in each folder of a value of `%path%`. */
export function alongPath(name: string, path: string): string[] {
  const folders = path.split(";").filter(Boolean);
  return [name, ...folders.map((folder) => `${folder.replace(/\\$/, "")}\\${name.replace(/^\\/, "")}`)];
}

/** A file as written, or along `%path%`. The answer keeps the spelling under which it was found. */
export function findFile({ volumes, environment }: Shell, name: string): string | undefined {
  return alongPath(name, environment.get("path") ?? "").find((path) =>
    volumes.open(path)?.isFolder === false
  );
}
