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

/**
 * A process takes a second to start under Wine, so these are the main job and the tests that start few. Those that
 * need a program of Linux skip there.
 */
const PORTABLE = {
  acpi: ["rules"],
  catalog: ["explore", "formats", "which_variable"],
  check: ["fixes", "rules"],
  command_line: ["host_words", "main_job"],
  commands: ["commands", "conformance", "tool_calls", "volumes"],
  image: ["cache", "containers", "hii", "nvram"],
  operations: ["language", "mistakes", "outside_text"],
  product: ["checkout", "library"],
  terminal: ["history", "interaction", "keys", "line_editor", "repl"],
  transpile: ["language"],
  variables: ["commit", "contract", "right_variable", "sources"],
};

testNeeding(
  WINE,
  "wine: the main job, and the tests that need no VM and start few processes",
  () =>
    assertPass(
      Object.entries(PORTABLE).flatMap(([folder, names]) => names.map((name) => `${folder}/${name}_test.ts`)),
    ),
);
