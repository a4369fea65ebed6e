// Builds fwsh.efi: `deno task efi` rewrites efi/bin/ and efi/binaries.ts. It needs clang and lld.
import { fileURLToPath } from "node:url";

export const SOURCE_FOLDER: string = fileURLToPath(new URL(".", import.meta.url));
const SHARED = ["arguments", "input", "parse", "print", "steps", "support", "text", "variables"];
const OWN = [
  ...["backup", "capture", "entries", "files", "lasting", "launch", "machine", "main", "menu", "names"],
  ...[
    "old_backups",
    "other_machine",
    "preview",
    "rows",
    "run",
    "screen",
    "settings_menu",
    "short_script",
    "store",
    "undo",
  ],
];
const sourcesOf = (names: string[]) => [...SHARED, ...names].map((name) => `${name}.c`);
export const SOURCES: string[] = sourcesOf(OWN);
/** fwsh.efi's own, so that the binaries change only when their source does. */
const VERSION = "2.0";

/** What a build for the host shares with the real ones. */
export const COMMON_FLAGS: string[] = ["-std=c11", "-Wall", "-Wextra", "-Werror", `-DVERSION="${VERSION}"`];

const EFI_FLAGS = [
  ...["-ffreestanding", "-nostdlib", "-Os", "-fuse-ld=lld", "-fno-stack-protector", "-mno-stack-arg-probe"],
  "-Wl,-entry:efi_main,-subsystem:efi_application,-Brepro",
];

const ARCHITECTURES = {
  x64: ["-target", "x86_64-unknown-windows", "-mno-red-zone"],
  aa64: ["-target", "aarch64-unknown-windows", "-mstrict-align"],
};
const PROGRAMS = { "fwsh": SOURCES, "stand-in": ["-DSTAND_IN=1", ...sourcesOf(["stand_in"])] };

/** Every file that the build makes, by its path under efi/. */
export async function build(): Promise<Map<string, Uint8Array>> {
  const files = new Map<string, Uint8Array>();
  const module = [
    "// Made by `deno task efi` from the C source beside it. Do not edit.",
    "// deno-fmt-ignore-file",
    "",
  ];
  module.push("/** The programs of efi/bin/ in base 64, so that they travel inside a bundle. */");
  module.push("export const BINARIES = {");
  for (const [program, sources] of Object.entries(PROGRAMS)) {
    for (const [architecture, flags] of Object.entries(ARCHITECTURES)) {
      const name = `${program}-${architecture}`;
      const binary = await compile([...flags, ...sources]);
      files.set(`bin/${name}.efi`, binary);
      module.push(`  "${name}": "${binary.toBase64()}",`);
    }
  }
  return files.set("binaries.ts", new TextEncoder().encode([...module, "};", ""].join("\n")));
}

async function compile(flags: string[]): Promise<Uint8Array> {
  const folder = await Deno.makeTempDir({ prefix: "fwsh-efi-" });
  try {
    const args = [...flags, ...COMMON_FLAGS, ...EFI_FLAGS, "-o", `${folder}/fwsh.efi`];
    const { success, stderr } = await new Deno.Command("clang", { args, cwd: SOURCE_FOLDER }).output();
    if (!success) throw new Error(`clang failed:\n${new TextDecoder().decode(stderr)}`);
    return await Deno.readFile(`${folder}/fwsh.efi`);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

if (import.meta.main) {
  const files = await build();
  await Deno.mkdir(`${SOURCE_FOLDER}bin`, { recursive: true });
  for (const [path, content] of files) await Deno.writeFile(SOURCE_FOLDER + path, content);
}
