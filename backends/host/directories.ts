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
  if (chosen) return `${chosen}/fwsh`;
  const home = environmentValue(Deno.build.os === "windows" ? "LOCALAPPDATA" : "HOME");
  if (!home) return undefined;
  if (Deno.build.os === "windows") return `${home}/fwsh${windows}`;
  return `${home}/${Deno.build.os === "darwin" ? mac : linux}/fwsh`;
}
