/** Whether another process has a file open for writing. Only Linux tells, and only of those that we may see. */
export function isOpenForWriting(realPath: string): boolean {
  const namesIn = (folder: string) =>
    attempt(() => Array.from(Deno.readDirSync(folder), ({ name }) => name), []);
  if (Deno.build.os !== "linux" || Deno.permissions.querySync({ name: "run" }).state !== "granted") {
    return false;
  }
  return namesIn("/proc").filter((pid) => /^\d+$/.test(pid) && Number(pid) !== Deno.pid).some((pid) =>
    namesIn(`/proc/${pid}/fd`).map((fd) => `/proc/${pid}/fd/${fd}`).some((link) =>
      // The link's own mode is the descriptor's access.
      attempt(() => Deno.readLinkSync(link) === realPath && (Deno.lstatSync(link).mode! & 0o200) !== 0, false)
    )
  );
}

/** Processes come and go, and most belong to others. */
function attempt<T>(look: () => T, otherwise: T): T {
  try {
    return look();
  } catch {
    return otherwise;
  }
}
