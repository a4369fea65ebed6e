import { Catalog } from "../../backends/catalog/catalog.ts";
import { FwshError, Status } from "../../backends/common/errors.ts";
import { baseNameOf } from "../../backends/host/files.ts";
import { refuseFaults } from "../check/refusals.ts";
import { scriptNameOf, undoNameOf } from "../generated/file_names.ts";
import { MAX_SHELL_LINE, type Script } from "../syntax/script.ts";
import { FWSH_EFI } from "../tools/fwsh_efi.ts";
import { OLD_SETUP_VAR, SETUP_VAR } from "../tools/setup_var.ts";
import type { EfiTool } from "../tools/tool.ts";
import { UVT } from "../tools/uvt.ts";
import { efiScriptLines, efiUndoLines } from "./frame/efi_frame.ts";
import { scriptLines } from "./frame/frame.ts";
import type { Plan } from "./frame/plan.ts";
import { undoLines } from "./frame/undo.ts";
import { lower } from "./lower/lower.ts";
import { encodeScript } from "./nsh.ts";
import { parseBios, TARGETS, type Transpiled, type TranspileJob } from "./options.ts";
import type { Program } from "./program.ts";
import { render } from "./render.ts";
import { fwshEfi } from "./targets/fwsh_efi.ts";
import { setupVar } from "./targets/setup_var.ts";
import { setupVar02 } from "./targets/setup_var_02.ts";
import type { Style, Tool } from "./targets/tool.ts";
import { uvt } from "./targets/uvt.ts";

const TOOLS: readonly (readonly [tool: EfiTool, make: (style: Style) => Tool])[] = [
  [SETUP_VAR, setupVar],
  [OLD_SETUP_VAR, setupVar02],
  [UVT, uvt],
  [FWSH_EFI, fwshEfi],
];

const DEMO_GUID = /^de30de30-0000-4000-8000-/;

/**
 * Writes a script for the real UEFI Shell that does what `script` does, with its undo script.
 * Throws a `FwshError` that names the line where the target cannot.
 */
export async function transpileScript(script: Script, options: TranspileJob): Promise<Transpiled> {
  const { target = TARGETS[0], store } = options;
  if (!(TARGETS as readonly string[]).includes(target)) {
    throw new FwshError(`There is no target ${target}`, { hint: `The targets are ${TARGETS.join(", ")}.` });
  }
  if (options.plain && (target === "names" || target === "shell" || options.bios !== undefined)) {
    throw new FwshError(
      `A plain script is a tool's calls without a guard, so it takes ${
        options.bios === undefined ? `no target ${target}` : "no BIOS version"
      }`,
      { hint: "Leave out one of the two." },
    );
  }
  if (target === "names") {
    const lifted = await (await import("./targets/names.ts")).liftToNames(script, options);
    await refuseFaults(
      script,
      options.commands,
      { load: options.load, readFile: options.readFile, kindOf: options.kindOf },
      "bad-value",
    );
    return lifted;
  }
  const name = scriptNameOf(options.name);
  const { program, catalog } = await lowerWithCatalog(script, { ...options, target, name });
  await refuseFaults(script, options.commands, {
    catalog,
    load: options.load,
    readFile: options.readFile,
    kindOf: options.kindOf,
  });
  const isDemo = catalog.isDemo || program.variables.some(({ guid }) => DEMO_GUID.test(guid ?? ""));
  if (isDemo) {
    program.warnings.add("This script uses the demo machine's names, so it will write to no other machine.");
  }
  if (options.plain) {
    const { plainLines } = await import("./plain.ts");
    const lines = plainLines({ program, isDemo, store, ...toolFor(program, target, options.tool) });
    const warnings = [...program.warnings, "A plain script has no guard and no undo."];
    return {
      files: [{ name, content: encodeScript(withinLimit(lines)) }],
      changes: [...program.changes],
      warnings,
    };
  }
  const identity = options.bios !== undefined
    ? parseBios(options.bios)
    : store?.isDemo
    ? {}
    : store?.identity ?? {};
  const common = {
    program,
    name,
    sourceName: script.name && baseNameOf(script.name),
    catalogNames: catalog.sources,
    isDemo,
    identity,
  };
  const { data = [], ...body } = target === "shell"
    ? await (await import("./targets/shell.ts")).wholeVariables(script, common, { ...options, catalog })
    : withTool(program, target, options.tool);
  const isEfi = target === FWSH_EFI.program!.target;
  const plan: Plan = { ...common, ...body, dataFiles: data.map(({ name }) => name) };
  return {
    files: [
      { name, content: encodeScript(withinLimit((isEfi ? efiScriptLines : scriptLines)(plan))) },
      { name: undoNameOf(name), content: encodeScript((isEfi ? efiUndoLines : undoLines)(plan)) },
      ...data,
    ],
    changes: program.traits.has("simulates") ? [] : [...program.changes],
    warnings: [...program.warnings],
  };
}

/** Plain addresses typed on the demo machine are meant for a real one, so its catalog has no say in them. */
async function lowerWithCatalog(
  script: Script,
  options: TranspileJob,
  given = options.catalog ?? new Catalog(),
): Promise<{ program: Program; catalog: Catalog }> {
  const { catalog = new Catalog(), target } = options;
  const program = await lower(script, catalog, options, given);
  if (!catalog.isDemo || program.traits.has("uses-catalog-names") || target === "shell") {
    return { program, catalog };
  }
  const plain = await lowerWithCatalog(script, { ...options, catalog: undefined }, given);
  // An address with a demo GUID is for the demo machine after all.
  if (plain.program.variables.some(({ guid }) => DEMO_GUID.test(guid ?? ""))) return { program, catalog };
  if (plain.program.changes.size > 0) {
    plain.program.warnings.add(
      "This script writes by address, on any machine, and knows no labels. The demo's offsets are invented: " +
        "take yours from your own BIOS.",
    );
  }
  return plain;
}

function withTool(
  program: Program,
  target: string,
  given?: string,
): Pick<Plan, "tool" | "parts"> & { data?: [] } {
  const { tool } = toolFor(program, target, given);
  return { tool, parts: render(program, tool) };
}

function toolFor(program: Program, target: string, given?: string): { called: EfiTool; tool: Tool } {
  const [called, make] = TOOLS.find(([tool]) => tool.program!.target === target)!;
  const usual = called.program!.file;
  const file = given === undefined ? usual : baseNameOf(given);
  // The tools split their command line at spaces, and know their own name only by this ending.
  if (!/^\w[\w.+-]*\.efi$/.test(file)) {
    throw new FwshError(`A script cannot call a tool named ${JSON.stringify(file)}`, {
      hint: `Rename it to ${usual}, or to another plain name that ends in .efi.`,
    });
  }
  const [letter] = program.freeLetters;
  if (!letter) {
    throw new FwshError("The script's loops leave no letter free", {
      hint: "Use one letter for several loops.",
    });
  }
  return { called, tool: make({ file, letter, forces: program.traits.has("forces") }) };
}

function withinLimit(lines: string[]): string[] {
  const long = lines.find((line) => line.length + 32 > MAX_SHELL_LINE);
  if (long === undefined) return lines;
  throw new FwshError(
    `A line would be longer than the ${MAX_SHELL_LINE} characters that the real shell reads`,
    {
      status: Status.Unsupported,
      hint: `Split the line that starts: ${long.slice(0, 60)}`,
    },
  );
}
