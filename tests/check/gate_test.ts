// `fwsh check` as a build would run it.
import assert from "node:assert/strict";
import { fwsh, outsideTool, run, scratch, testNeeding } from "../support.ts";

const REPOSITORY = {
  ".git/HEAD": "",
  ".git/hooks/old.nsh": "goto nowhere\n",
  "a.nsh": "for %i in 0 1 then\nendfor\n",
  "boot/my tools/B#1.NSH": "ehco hi\nchild.nsh\n",
  "boot/my tools/child.nsh": "echo ok\n",
  "boot/notes.txt": "goto nowhere\n",
};

async function checkIn(files, ...args) {
  using folder = scratch(files);
  return await fwsh(["check", ...args], { cwd: folder.path });
}

Deno.test("gate: a folder is searched, and only --strict fails on a warning", async () => {
  const { code, stdout } = await checkIn(REPOSITORY, "--format", "gcc", ".");
  assert.deepEqual([code, stdout.split("\n")], [0, [
    "a.nsh:1:15: note: A for has no then, so the word is one more item [for-then]",
    "boot/my tools/B#1.NSH:1:1: warning: ehco is no command, and is probably echo [unknown-command]",
    "",
  ]]);
  assert.equal((await checkIn(REPOSITORY, "--strict", "boot")).code, 2);
  assert.equal((await checkIn(REPOSITORY, "--strict", "a.nsh")).code, 0);
});

Deno.test("gate: a folder without a script fails", async () => {
  const { code, stderr } = await checkIn({ "docs/a.txt": "" }, "docs");
  assert.deepEqual([code, stderr.split("\n")[0]], [14, "error: There is no script to check in docs"]);
});

Deno.test("gate: the nearest settings set rules, exclude files and name the catalog", async () => {
  const { code, json } = await checkIn(
    {
      ...REPOSITORY,
      ".fwsh.json":
        '\uFEFF{"rules": {"for-then": "error"}, "exclude": ["vendor", "/gen/**/x*.nsh"], "catalog": "demo"}',
      "boot/.fwsh.json": '{"version": 1, "rules": {"unknown-command": "off"}}',
      "lib/vendor/bad.nsh": "goto nowhere",
      "gen/a/b/x1.nsh": "goto nowhere",
      "gen/y.fwsh": "$CfgLock=Maybe",
    },
    "--json",
    ".",
    "lib/vendor/bad.nsh",
  );
  assert.deepEqual(
    [code, json().map(({ file, severity, rule }) => `${file} ${severity} ${rule}`)],
    [2, ["a.nsh error for-then", "gen/y.fwsh error bad-value"]],
  );
});

Deno.test("gate: the frozen settings of version 1 keep their meaning", async () => {
  const { json } = await checkIn(
    {
      ...REPOSITORY,
      ".fwsh.json": Deno.readFileSync(new URL("../fixtures/check/settings-v1.json", import.meta.url)),
      "y.fwsh": "$CfgLock=Maybe",
    },
    "--json",
    ".",
  );
  assert.deepEqual(json().map(({ file, severity, rule }) => `${file} ${severity} ${rule}`), [
    "a.nsh error for-then",
    "y.fwsh error bad-value",
  ]);
});

Deno.test("gate: faulty settings fail once, with the remedy", async () => {
  const faults = [
    ['{"rules": {"for-than": "off"}}', /there is no rule for-than\n {2}Did you mean for-then\?/],
    ['{"rules": {"for-then": false}}', /for-then cannot be false/],
    ['{"rule": {}}', /unknown key rule\n {2}Did you mean rules\?/],
    ['{"rules": ', /it is not JSON/],
  ];
  for (const [text, wanted] of faults) {
    const { code, stderr } = await checkIn({ ...REPOSITORY, ".fwsh.json": text }, ".");
    assert.deepEqual([code, stderr.match(/error: Cannot use \.fwsh\.json/g).length], [2, 1]);
    assert.match(stderr, wanted);
  }
});

Deno.test("gate: SARIF gives each finding its rule, level, place and fix, and owns up to a missing file", async () => {
  const { code, stdout } = await checkIn(REPOSITORY, "--format", "sarif", ".", "gone.nsh");
  const { version, runs: [{ tool, results, invocations }] } = JSON.parse(stdout);
  assert.deepEqual([code, version, invocations[0].executionSuccessful], [14, "2.1.0", false]);
  assert.deepEqual(
    results.map(({ ruleIndex, level, locations: [{ physicalLocation }], fixes }) => [
      tool.driver.rules[ruleIndex].id,
      level,
      physicalLocation.artifactLocation.uri,
      Object.values(physicalLocation.region),
      fixes[0].artifactChanges[0].replacements[0].insertedContent.text,
    ]),
    [
      ["for-then", "note", "a.nsh", [1, 15, 19], ""],
      ["unknown-command", "warning", "boot/my%20tools/B%231.NSH", [1, 1, 5], "echo"],
    ],
  );
});

const SCHEMA = outsideTool("sarif-schema-2.1.0.json");

testNeeding([SCHEMA, "jsonschema"], "gate: SARIF is valid against the schema of OASIS", async () => {
  using folder = scratch(REPOSITORY);
  for (const paths of [[".", "gone.nsh"], [folder.at("a.nsh")], ["boot/my tools/child.nsh"]]) {
    folder.write(
      "log.json",
      (await fwsh(["check", "--format", "sarif", ...paths], { cwd: folder.path })).stdout,
    );
    const { code, stderr } = await run(["jsonschema", "-i", folder.at("log.json"), SCHEMA.path]);
    assert.equal(code, 0, stderr);
  }
});

Deno.test("gate: --fix writes the file and reports the rest, and with --check writes nothing", async () => {
  using folder = scratch({ "a.nsh": "@echo off\r\nehco hi\r\n" });
  const fix = (...options) =>
    fwsh(["check", "--fix", "--format", "gcc", ...options, "a.nsh"], { cwd: folder.path });
  assert.match((await fix("--check")).stderr, /1 finding in a\.nsh \(batch-habit\) would be fixed/);
  assert.equal(folder.text("a.nsh"), "@echo off\r\nehco hi\r\n");
  assert.match((await fix()).stdout, /^a\.nsh:2:1: warning: .*\[unknown-command\]\n$/);
  assert.equal(folder.text("a.nsh"), "@echo -off\r\nehco hi\r\n");
});

Deno.test("gate: each test and mock of a file of tests is checked as a script of its own", async () => {
  const text = [
    ...["mock flash", "  exit /b 1", "endmock"],
    ...["test one", "  flash x", "  assert-status 1", ":end"],
    ...["test two", "  asert 1 == 1", "  goto end"],
  ].join("\n");
  const { json } = await checkIn({ "a_test.fwsh": text, "b_test.fwsh": "mock flash\n" }, "--json", ".");
  assert.deepEqual(
    json().map(({ line, severity, rule }) => `${line} ${severity} ${rule}`),
    ["9 error unknown-command", "10 error missing-label", "1 error bad-syntax"],
  );
});
