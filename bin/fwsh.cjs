#!/usr/bin/env node
// The command that npm installs: it runs fwsh on the Deno that came with it.
const { accessSync, constants, existsSync } = require("node:fs");
const { join } = require("node:path");
const process = require("node:process");

// This is an internal of the deno package, which is why package.json pins its version.
const deno = require("deno/install_api.cjs").runInstall();
const root = join(__dirname, "..");
// The tarball holds the bundled program. An install from git has only the source, which starts more slowly.
const bundle = join(root, "dist", "main.js");
const program = existsSync(bundle)
  ? ["--no-config", "--unstable-lazy-dynamic-imports", "--v8-flags=--no-lazy,--max-semi-space-size=4", bundle]
  : ["--frozen", "-c", join(root, "deno.json"), join(root, "repl", "main.ts")];
const args = ["run", "-Aq", ...program, ...process.argv.slice(2)];
process.env.DENO_NO_UPDATE_CHECK = "1";

if (canBecomeDeno()) process.execve(deno, [deno, ...args]);
else runAsChild();

/** Node 22.15 and later can hand its process over, except on Windows. It would crash on a file that cannot run. */
function canBecomeDeno() {
  if (!process.execve || process.platform === "win32") return false;
  try {
    accessSync(deno, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

function runAsChild() {
  const child = require("node:child_process").spawn(deno, args, { stdio: "inherit" });
  // The terminal sends Ctrl-C to the child too, and a second one would cut its winding up short.
  process.on("SIGINT", () => {});
  for (const signal of ["SIGTERM", "SIGHUP"]) process.on(signal, () => child.kill(signal));
  child.on("error", (error) => {
    console.error(`error: Cannot start Deno: ${error.message}\n  Install fwsh again.`);
    process.exit(1);
  });
  child.on(
    "exit",
    (code, signal) => process.exit(code ?? 128 + require("node:os").constants.signals[signal]),
  );
}
