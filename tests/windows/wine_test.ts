// Tests that run on Deno's Windows build, under Wine.
import assert from "node:assert/strict";
import { DENO_DIR, ROOT, scratch, testNeeding } from "../support.ts";
import { buildStandIn, windowsPath, WINE, wine } from "./wine.ts";

/** Deno for Windows finds the libraries in the host's cache. */
async function assertPass(files, env = {}) {
  const { code, stdout, stderr } = await wine([
    "deno",
    "test",
    "-Aq",
    "--cached-only",
    "--no-check",
    ...files,
  ], {
    cwd: `${ROOT}tests`,
    env: { DENO_DIR: windowsPath(DENO_DIR), NO_COLOR: "1", FWSH_REQUIRE_ALL: "", ...env },
  });
  assert.equal(code, 0, stdout.replace(/^.* \.\.\. (ok|ignored) .*\n/gm, "") + stderr);
  assert.match(stdout, /^ok \| [1-9]\d* passed/m);
}

testNeeding(WINE, "wine: the windows backend, on a stand-in for Windows's firmware calls", async () => {
  using folder = scratch();
  await assertPass(["windows/backend.ts"], {
    FWSH_WINDOWS_STAND_IN: windowsPath(await buildStandIn(folder)),
  });
});

testNeeding(WINE, "wine: Windows's paths", () => assertPass(["windows/paths.ts"]));
