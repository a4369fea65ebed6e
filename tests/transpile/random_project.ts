// Seeded programs of several files for the machine in machine.ts. Where random_program.ts stresses one script's
// values and blocks, these stress what a line that is left out or taken along leaves for the later ones.
import { seeded } from "../support.ts";
import { GUID, TWIN_GUID } from "./machine.ts";

/** The same name stands in several folders, so that the wrong one shows. A script calls only those after it. */
const SCRIPTS = [
  "top.fwsh",
  "a/one.fwsh",
  "one.fwsh",
  "b/one.fwsh",
  "a/two.nsh",
  "two.nsh",
  "a/deep/last.fwsh",
  "last.fwsh",
];

export function randomProject(seed) {
  const below = seeded(seed);
  const pick = (...choices) => choices[below(choices.length)];
  const chance = (percent) => below(100) < percent;
  // Each program has only some kinds of line, or nearly every one would be refused for something.
  const kinds = new Set(
    "args cd alias names undo tools bits twins status own exit".split(" ").filter(() => chance(45)),
  );
  const has = (kind, percent = 100) => kinds.has(kind) && chance(percent);
  const files = {};
  let serial = 0;

  function script(rank) {
    const isTop = rank < 0, isNsh = SCRIPTS[rank]?.endsWith(".nsh");
    const free = ["i", "k"], letters = [], labels = [];
    const offset = () => 6 + below(9);
    const value = () =>
      letters.length > 0 && chance(30)
        ? `%${pick(...letters)}`
        : chance(20)
        ? pick("%n%", "%m%")
        : (!isTop || has("args")) && chance(25)
        ? pick("%1", "%1", "%2")
        : has("status", 15)
        ? "%lasterror%"
        : String(below(200));
    const place = () =>
      has("names", 35)
        ? pick("$P", "$P", "$Q", "$Lock", "$Ratio")
        : has("twins", 25)
        ? `Setup${pick("(0)", "(1)", `-${GUID}`, `-${TWIN_GUID}`)}:${offset()}`
        : `${pick("Cpu", "Cpu", "Setup")}:${offset()}`;
    const write = () => {
      if (has("bits", 20)) return `Cpu:${offset()}.${pick("0=1", "7=0", "2-4=5")}`;
      if (chance(12)) return pick("Cpu:0=0", "Cpu:2=20", "Setup:1=0", "Cpu:4(2)=300", "Cpu:1=2");
      if (has("args", 6)) return `Cpu:${pick(6, 13)}(${isTop ? "%3" : 2})=${pick("0x1234", "7")}`;
      const where = place();
      return `${where}=${where === "$Lock" ? below(2) : where === "$Ratio" ? 2 + below(30) : value()}`;
    };
    const toolCall = () => {
      const [at, byte] = [offset(), below(200)];
      const input = `in${++serial}.uvt`;
      const withInput = (tool, text) => {
        for (const folder of ["", "a/"]) files[folder + input] = text.replace("V", folder ? "9" : "8");
        return `${tool} < ${input}`;
      };
      return pick(
        () => `setup_var.efi Cpu:${at}=${byte}`,
        () =>
          `setup_var.efi ${
            pick("-r", "--reboot=auto", "--write_on_demand")
          } Setup(1):${at}=${byte} Cpu:${at}`,
        () => `setup_var.efi 0x${at.toString(16)} 0x${byte.toString(16)} -n ${pick("Cpu", "Setup -i 0x0")}`,
        () => `uvt.efi Cpu:${at}(2)=${byte}`,
        () => `fwsh.efi Cpu:${at}=${byte}`,
        () => `setup_var_cv Cpu ${at.toString(16)} 1 ${byte.toString(16)}`,
        () => withInput("uvt.efi", `X, Cpu:${at}\n@X=V\nCpu:${at}=1`),
        () => withInput("setup_var.efi", `X:=Cpu:${at}\n$X=V\nCpu:${at}=1`),
      )();
    };
    const call = () => {
      const later = SCRIPTS.slice(rank + 1);
      if (later.length === 0) return write();
      const path = pick(...later), name = path.split("/").at(-1);
      const word = pick(name, name, name.replace(/\..*/, ""), path, `\\${path}`, `FS0:\\${path}`).replaceAll(
        "/",
        "\\",
      );
      // A bare name could lead back to a script of the same name.
      const isSafe = isTop || /^(\\|FS0)/.test(word) || !SCRIPTS[rank].endsWith(name) && name === "last.fwsh";
      return `${isNsh || chance(55) ? "run " : ""}${
        isSafe ? word : `\\${path.replaceAll("/", "\\")}`
      } ${value()} ${below(99)}`;
    };
    const test = () =>
      pick(
        () => `${pick("Cpu", "Setup")}:${offset()} ${pick("lt", "ge", "==")} ${pick("0xA6", "100", "9")}`,
        () => `%n% ${pick("lt", "ge")} 50`,
        () => has("args") || !isTop ? `%1 ${pick("lt", "ge")} 50` : "1 == 1",
        () => has("status") ? `%lasterror% ${pick("ne", "==")} 0` : "$Lock == Enabled",
      )();
    const optional = {
      cd: () =>
        pick("cd a", "cd a", "cd b", "cd \\", "cd ..", "cd deep", "cd..", "fs0:", "set -v path FS0:\\b"),
      alias: () =>
        pick(
          `alias -v poke Cpu:${offset()}=${below(99)}`,
          `alias -v poke "${
            pick(
              "run \\last.fwsh 3 4",
              "set -v n 77",
              "cd \\a",
              "echo mark alias",
              "exit /b 0",
              "\\two.nsh 5 6",
            )
          }"`,
          "poke",
          "poke",
          chance(30) ? "alias -d poke" : "poke",
        ),
      names: () =>
        `${pick("P", "P", "Q", "Lock", "ratio")}:=Cpu:${
          letters.length > 0 && chance(30) ? `%${letters[0]}` : offset()
        }`,
      undo: () => isTop || chance(20) ? "undo" : write(),
      tools: toolCall,
      args: () => isTop && chance(50) ? write() : "shift",
      status: () => pick("rm absent.txt", "ver", "echo mark %lasterror%"),
      own: () =>
        pick(
          "find lock",
          "find nothingqq",
          "diff",
          "vars",
          "info Lock",
          "commit",
          chance(20) ? "info nothingqq" : "vars qq",
        ),
      exit: () =>
        pick("exit /b 0", "exit /b 3", "exit /b", isTop ? "exit /b 0" : "exit /b 5", "quit", "exit 0"),
    };
    const block = (depth) => Array.from({ length: 1 + below(2) }, () => statement(depth)).flat();

    function statement(depth) {
      const roll = below(depth < (isTop ? 2 : 1) ? 100 : 82);
      if (roll < 24) return write();
      if (roll < 31) return `set -v ${pick("n", "m")} ${value()}`;
      if (roll < 33) return has("args", 30) ? `set -d ${pick("n", "m")}` : `echo mark ${++serial} %n%`;
      if (roll < (isTop ? 49 : 40)) return call();
      if (roll < 79) return optional[pick(...kinds)]?.() ?? write();
      if (roll < 82) {
        labels.push(`skip${++serial}`);
        return [`if ${test()} then`, `goto ${labels.at(-1)}`, "endif"];
      }
      if (roll < 94 || free.length === 0) {
        return [
          `if ${test()} then`,
          ...block(depth + 1),
          ...chance(35) ? ["else", ...block(depth + 1)] : [],
          "endif",
        ];
      }
      letters.push(free.shift());
      const lines = [`for %${letters.at(-1)} in 7 ${8 + below(4)}`, ...block(depth + 1), "endfor"];
      letters.pop();
      return lines;
    }

    const lines = isNsh ? ["@echo -off"] : [];
    if (isTop) {
      lines.push("set -v n 10", "set -v m 90");
      if (has("names", 90)) lines.push("P:=Cpu:6 Q:=Setup:7");
      if (has("alias", 90)) lines.push("alias -v poke Cpu:15=1");
    }
    for (let left = isTop ? 3 + below(5) : 1 + below(3); left > 0; left--) {
      lines.push(...[statement(0)].flat(), ...chance(60) ? labels.splice(0).map((label) => `:${label}`) : []);
    }
    return [...lines, ...labels.map((label) => `:${label}`)].join("\n");
  }

  for (const [rank, path] of SCRIPTS.entries()) files[path] = script(rank);
  const argumentsOf = () => [below(100), below(100), pick(1, 2, 2, 4), below(100), 1].map(String);
  return { seed, source: script(-1), files, args: argumentsOf(), otherArgs: argumentsOf() };
}
