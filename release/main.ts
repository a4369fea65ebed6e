// Writes the archives that need nothing installed: deno task release [PLATFORM...] [--out DIR]
// It needs Debian, for the UEFI Shell's package, and npm, tar and zip.
import { cpSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { ARCHIVED_SHELL } from "../backends/boot/uefi_shell.ts";
import { VERSION } from "../backends/common/version.ts";
import manifest from "../package.json" with { type: "json" };
import { bundleProgram } from "./bundle.ts";
import { copyLibraryLicences } from "./licences.ts";
import { buildFolder, ROOT, runBuild, runProgram } from "./programs.ts";

const POSIX = { deno: "deno", launcher: "fwsh", ending: ".tar.gz" };
const PLATFORMS = new Map([
  ["windows-x64", { build: "@deno/win32-x64", deno: "deno.exe", launcher: "fwsh.cmd", ending: ".zip" }],
  ["linux-x64", { build: "@deno/linux-x64-glibc", ...POSIX }],
  ["linux-arm64", { build: "@deno/linux-arm64-glibc", ...POSIX }],
  ["macos-arm64", { build: "@deno/darwin-arm64", ...POSIX }],
]);

/** The first Debian release with a package of the shell alone. */
const DEBIAN_SUITE = "trixie";

/** Copies one file out of an npm package of Deno's. npm checks the download against the registry's hash. */
function copyFromDeno(name: string, file: string, destination: string): void {
  using work = buildFolder();
  const wanted = `${name}@${manifest.peerDependencies.deno}`;
  const tarball = runProgram(["npm", "pack", "--silent", "--prefer-offline", wanted], work.path).trim();
  runProgram(["tar", "xzf", tarball, `package/${file}`], work.path);
  cpSync(join(work.path, "package", file), destination);
}

/** Lays out what every platform's archive holds. */
function layOutCommon(folder: string): void {
  const licences = join(folder, "licences");
  copyLibraryLicences(bundleProgram(join(folder, "lib", "fwsh")), licences);
  copyFromDeno("deno", "LICENSE", join(licences, "deno", "LICENSE"));

  using debian = buildFolder();
  runProgram([
    join(ROOT, "tests/tools/debian-download"),
    DEBIAN_SUITE,
    debian.path,
    "efi-shell-x64",
    "efi-shell-aa64",
  ]);
  const share = join(debian.path, "usr", "share");
  cpSync(join(share, "efi-shell-x64", "shellx64.efi"), join(folder, "lib", ARCHIVED_SHELL));
  cpSync(join(share, "efi-shell-aa64", "shellaa64.efi"), join(folder, "lib", "shellaa64.efi"));
  cpSync(join(share, "doc", "efi-shell-x64", "copyright"), join(licences, "uefi-shell", "copyright"));

  cpSync(join(ROOT, "release", "NOTICE.md"), join(licences, "README.md"));
  for (const name of ["LICENSE", "README.md", "docs", "examples", "editors"]) {
    cpSync(join(ROOT, name), join(folder, name), {
      recursive: true,
      filter: (path) => !path.endsWith(".ts"),
    });
  }
}

/** Returns the archive's file name. */
function writeArchive(platform: string, common: string, destination: string): string {
  const { build, deno, launcher, ending } = PLATFORMS.get(platform)!;
  using work = buildFolder();
  const name = `fwsh-${VERSION}-${platform}`, folder = join(work.path, name);
  cpSync(common, folder, { recursive: true });
  cpSync(join(ROOT, "release", launcher), join(folder, launcher));
  copyFromDeno(build, deno, join(folder, "lib", deno));
  runProgram(["chmod", "-R", "u+w,go-w,a+rX", folder]);
  for (const program of [launcher, `lib/${deno}`]) Deno.chmodSync(join(folder, program), 0o755);
  const pack = ending === ".zip"
    ? ["zip", "-qrX"]
    : ["tar", "--owner=0", "--group=0", "--numeric-owner", "-czf"];
  runProgram([...pack, name + ending, name], work.path);
  cpSync(join(work.path, name + ending), join(destination, name + ending));
  return name + ending;
}

/** Writes SHA256SUMS, as `sha256sum --check` reads it, for each archive of this version in the folder. */
function writeChecksums(folder: string): void {
  const names = Array.from(Deno.readDirSync(folder), ({ name }) => name).filter((name) =>
    name.startsWith(`fwsh-${VERSION}-`) && /\.(zip|tar\.gz)$/.test(name)
  );
  Deno.writeTextFileSync(join(folder, "SHA256SUMS"), runProgram(["sha256sum", ...names.sort()], folder));
}

await runBuild(() => {
  const { values, positionals } = parseArgs({ options: { out: { type: "string" } }, allowPositionals: true });
  const unknown = positionals.find((name) => !PLATFORMS.has(name));
  if (unknown) {
    throw new Error(`There is no platform ${unknown}. Give some of ${[...PLATFORMS.keys()].join(", ")}.`);
  }
  const destination = resolve(values.out ?? join(ROOT, "dist"));
  using common = buildFolder();
  layOutCommon(common.path);
  for (const platform of positionals.length > 0 ? positionals : PLATFORMS.keys()) {
    console.log(join(destination, writeArchive(platform, common.path, destination)));
  }
  writeChecksums(destination);
});
