import { IS_WINDOWS, pathIn } from "./files.ts";

/** An environment variable; undefined if it is unset, empty or not permitted. */
export function environmentValue(name: string): string | undefined {
  if (Deno.permissions.querySync({ name: "env", variable: name }).state !== "granted") return undefined;
  return Deno.env.get(name) || undefined;
}

/** Where backups and history live. It may not exist yet. Undefined if there is no home. */
export function stateDirectory(): string | undefined {
  return userDirectory("XDG_STATE_HOME", ".local/state", "Library/Application Support", "");
}

/** Where files that can be rebuilt live. It may not exist yet. Undefined if there is no home. */
export function cacheDirectory(): string | undefined {
  return userDirectory("XDG_CACHE_HOME", ".cache", "Library/Caches", "/cache");
}

function userDirectory(override: string, linux: string, mac: string, windows: string): string | undefined {
  const chosen = environmentValue(override);
  if (chosen) return pathIn(chosen, "fwsh");
  const home = environmentValue(IS_WINDOWS ? "LOCALAPPDATA" : "HOME");
  if (!home) return undefined;
  if (IS_WINDOWS) return pathIn(home, `fwsh${windows}`);
  return pathIn(home, `${Deno.build.os === "darwin" ? mac : linux}/fwsh`);
}
