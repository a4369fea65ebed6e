// The completions and the manual page, read by the programs that they are for.
import assert from "node:assert/strict";
import { fwsh, outsideTool, run, scratch, testNeeding } from "../support.ts";

const completions = async (shell) => scratch({ script: (await fwsh(["completions", shell])).stdout });

const CASES = [
  ["fwsh tr", "transpile"],
  ["fwsh --cat", "--catalog"],
  ["fwsh transpile --target uv", "uvt"],
  ["fwsh stick --cap", "--capture"],
];

testNeeding(["bash"], "completions: bash", async () => {
  using folder = await completions("bash");
  const ask =
    'source ./script; COMP_WORDS=($0); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _fwsh; echo "${COMPREPLY[@]}"';
  for (const [line, wanted] of CASES) {
    assert.equal((await run(["bash", "-c", ask, line], { cwd: folder.path })).stdout, `${wanted}\n`);
  }
});

testNeeding(["fish"], "completions: fish", async () => {
  using folder = await completions("fish");
  for (const [line, wanted] of CASES) {
    const { stdout } = await run(["fish", "--no-config", "-c", `source script; complete -C '${line}'`], {
      cwd: folder.path,
      env: { HOME: folder.path },
    });
    assert.equal(stdout.split(/\s/)[0], wanted);
  }
});

testNeeding(["zsh"], "completions: zsh", async () => {
  using folder = await completions("zsh");
  // zsh completes only at a terminal, so it gets one of its own. The stand-in prints the line that Tab made.
  const drive = `zmodload zsh/zpty; zpty z zsh -f -i
    zpty -w z 'autoload -U compinit; compinit -u -D; source ./script; fwsh() { print "<$*>" }; print REA""DY'
    zpty -r z _ '*READY*'; zpty -w z "$0"$'\\t'; zpty -r z said '*<*>*'; print -r -- $said; zpty -d z`;
  for (const [line, wanted] of CASES) {
    const { stdout } = await run(["timeout", "30", "zsh", "-f", "-c", drive, line], { cwd: folder.path });
    assert.ok(stdout.includes(`${wanted}>`), stdout);
  }
});

const PWSH = outsideTool("powershell/bin/pwsh");

testNeeding([PWSH], "completions: PowerShell", async () => {
  using folder = await completions("powershell");
  folder.write("bios.bin", "");
  const cases = [...CASES, ["fwsh --backend ho", "host"], ["fwsh --catalog bi", "./bios.bin"], [
    "fwsh check bi",
    "./bios.bin",
  ]];
  const ask = cases.map(([line]) =>
    `(TabExpansion2 '${line}' ${line.length}).CompletionMatches.CompletionText -join ' '`
  );
  const script = ["Get-Content script | Out-String | Invoke-Expression", ...ask].join("\n");
  const { stdout, stderr } = await run([PWSH.path, "-NoProfile", "-Command", script], {
    cwd: folder.path,
    env: { HOME: folder.path, POWERSHELL_TELEMETRY_OPTOUT: "1", POWERSHELL_UPDATECHECK: "Off" },
  });
  assert.deepEqual(stdout.trim().split("\n"), cases.map(([, wanted]) => wanted), stderr);
});

testNeeding(["man"], "the manual page renders without a warning", async () => {
  const { stdout: page } = await fwsh(["manual"]);
  const { stdout, stderr } = await run(["man", "--warnings", "-l", "-"], {
    stdin: page,
    env: { MANWIDTH: "120" },
  });
  assert.equal(stderr, "");
  assert.match(stdout, /fwsh transpile SCRIPT[^]*dmpstore/);
});
