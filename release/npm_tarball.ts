// Adds the bundled program, as dist/, to the tarball that `npm pack` has just written. Deno runs no TypeScript
// inside node_modules, so `import … from "fwsh"` needs it, and the command starts faster from it.
//
// npm calls this after packing. With a script that runs before packing, `npm install -g` fails on a git address.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { VERSION } from "../backends/common/version.ts";
import { bundleProgram } from "./bundle.ts";
import { copyLibraryLicences } from "./licences.ts";
import { buildFolder, runBuild, runProgram } from "./programs.ts";

await runBuild(() => {
  const { INIT_CWD = ".", npm_config_pack_destination = ".", npm_config_dry_run } = Deno.env
    .toObject();
  if (npm_config_dry_run === "true") return;
  const tarball = resolve(INIT_CWD, npm_config_pack_destination, `fwsh-${VERSION}.tgz`);
  if (!existsSync(tarball)) {
    throw new Error(
      "Only `npm pack` makes the whole package. Run it, and publish the tarball that it writes.",
    );
  }
  using work = buildFolder();
  Deno.copyFileSync(tarball, join(work.path, "fwsh.tgz"));
  runProgram(["tar", "xzf", "fwsh.tgz"], work.path);
  const dist = join(work.path, "package", "dist");
  copyLibraryLicences(bundleProgram(dist), join(dist, "licences"));
  runProgram(["tar", "czf", "fwsh.tgz", "package"], work.path);
  Deno.copyFileSync(join(work.path, "fwsh.tgz"), tarball);
});
