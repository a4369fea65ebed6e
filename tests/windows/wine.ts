// Runs Windows programs under Wine.
import { run, succeed, TOOLS } from "../support.ts";

export const WINE = ["/usr/lib/wine/wine64", "npm", "clang", "lld-link", "llvm-dlltool"];

/** Wine shows the host's root as Z:. */
export const windowsPath = (path) => `Z:${path.replaceAll("/", "\\")}`;

/** Runs `deno` or `cmd`. */
export const wine = (command, options) => run([`${TOOLS}wine-run`, ...command], options);

/** Compiles stand_in.c in a scratch folder, and returns the library's path. */
export async function buildStandIn(folder) {
  const imports = ["GetEnvironmentVariableA", "CreateFileA", "CreateFileMappingA", "MapViewOfFile"];
  folder.write("kernel32.def", ["LIBRARY kernel32.dll", "EXPORTS", ...imports].join("\n"));
  const source = `${import.meta.dirname}/stand_in.c`;
  const build = (line, ...more) => succeed([...line.split(" "), ...more], { cwd: folder.path });
  await build("llvm-dlltool -m i386:x86-64 -d kernel32.def -l kernel32.lib");
  await build(
    "clang --target=x86_64-pc-windows-msvc -ffreestanding -Wall -Werror -Wno-multichar -c -o stand_in.obj",
    source,
  );
  await build("lld-link /dll /entry:DllMain /nodefaultlib /out:stand_in.dll stand_in.obj kernel32.lib");
  return folder.at("stand_in.dll");
}
