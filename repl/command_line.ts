import { FwshError } from "../backends/common/errors.ts";
import { didYouMean } from "../backends/common/suggest.ts";
import { IS_WINDOWS } from "../backends/host/files.ts";
import { isOperationLine } from "../lang/syntax/operation.ts";
import { GLOBAL_OPTIONS, RECORD_OPTIONS } from "./options.ts";
import { shell } from "./subcommands/shell.ts";
import type { OptionSpec, Subcommand } from "./subcommands/subcommand.ts";
import { SUBCOMMANDS } from "./subcommands/table.ts";

/** The process's arguments, sorted. */
export interface CommandLine {
  readonly subcommand: Subcommand;
  /** By long name. A switch has one empty value for each time that it was given. */
  readonly options: ReadonlyMap<string, readonly string[]>;
  readonly operands: readonly string[];
}

type Specs = Readonly<Record<string, OptionSpec>>;

export async function parseCommandLine(args: readonly string[]): Promise<CommandLine> {
  const position = subcommandPosition(args);
  const subcommand = position < 0 ? shell : (await SUBCOMMANDS[args[position]]()).default;
  const specs = { ...subcommand.options, ...GLOBAL_OPTIONS };
  const options = new Map<string, string[]>();
  const operands: string[] = [];
  const rest = args.filter((_, index) => index !== position);
  for (let index = 0; index < rest.length; index++) {
    const arg = rest[index];
    if (arg === "--" || subcommand.stopsAtOperand && operands.length > 0) {
      operands.push(...rest.slice(operands.length === 0 || !subcommand.stopsAtOperand ? index + 1 : index));
      break;
    }
    // In `fwsh ls -r`, the flag is the command's.
    const option = arg.startsWith("-") && arg !== "-" ? lookUp(arg, specs) : undefined;
    if (!option) {
      if (
        /^-./.test(arg) && (subcommand !== shell || operands.length === 0 || isOperationLike(operands[0]))
      ) throw unknown(arg, specs);
      operands.push(arg);
      continue;
    }
    const { name, spec, attached } = option;
    const takesNext = spec.value !== undefined && attached === undefined &&
      (!spec.optionalValue || index + 1 < rest.length && !rest[index + 1].startsWith("-"));
    const value = takesNext ? rest[++index] : attached ?? "";
    checkValue(name, spec, value, attached !== undefined);
    options.set(name, [...options.get(name) ?? [], value]);
  }
  return await withHostPaths({ subcommand, options, operands });
}

/** What may need `host_words.ts`, whose loading a plain read is spared. */
const SHORTHAND = /[~*?]/;

async function withHostPaths(line: CommandLine): Promise<CommandLine> {
  const { subcommand, operands: [first, ...rest] } = line;
  // On Windows, C:bios.bin looks like an address.
  const mayBeFile = subcommand === shell && first !== undefined &&
    (!isOperationLine(first) || IS_WINDOWS && /^[a-z]:/i.test(first));
  const words = [...line.operands, ...line.options.values()].flat();
  if (!mayBeFile && !words.some((word) => SHORTHAND.test(word))) return line;

  const { onePath, operandPaths, optionValues, takeCatalogFiles } = await import("./host_words.ts");
  const options = new Map(
    Array.from(
      line.options,
      ([name, values]) => [name, values.flatMap((value) => optionValues(name, value))],
    ),
  );
  if (subcommand !== shell) {
    const isScript = subcommand.stopsAtOperand && first !== undefined;
    return {
      subcommand,
      options,
      operands: isScript ? [onePath(first), ...rest] : operandPaths(line.operands),
    };
  }
  const operands = [...line.operands], files = mayBeFile ? await takeCatalogFiles(operands) : [];
  if (files.length > 0) options.set("catalog", [...options.get("catalog") ?? [], ...files]);
  return { subcommand, options, operands };
}

function isOperationLike(word: string): boolean {
  return /[:=$]/.test(word);
}

/** The first word that is no option and no option's value, if it names a subcommand. */
function subcommandPosition(args: readonly string[]): number {
  const specs = { ...shell.options, ...RECORD_OPTIONS, ...GLOBAL_OPTIONS };
  for (let index = 0; index < args.length && args[index] !== "--"; index++) {
    if (!args[index].startsWith("-")) return Object.hasOwn(SUBCOMMANDS, args[index]) ? index : -1;
    const option = lookUp(args[index], specs);
    // Only the subcommand knows whether its own option takes a value.
    if (!option) return args.findIndex((arg, later) => later > index && Object.hasOwn(SUBCOMMANDS, arg));
    if (option.spec.value !== undefined && option.attached === undefined) index++;
  }
  return -1;
}

function lookUp(
  arg: string,
  specs: Specs,
): { name: string; spec: OptionSpec; attached?: string } | undefined {
  const [, long, attached] = /^--([^=]+)(?:=(.*))?$/s.exec(arg) ?? [];
  const name = long ?? Object.keys(specs).find((name) => `-${specs[name].short}` === arg);
  const key = name?.replace(/^fs\d{1,2}$/, "fs0");
  return key !== undefined && Object.hasOwn(specs, key)
    ? { name: name!, spec: specs[key], attached }
    : undefined;
}

export function checkValue(
  name: string,
  spec: OptionSpec,
  value: string | undefined,
  isAttached: boolean,
): void {
  if (spec.value === undefined && isAttached) {
    throw new FwshError(`--${name} takes no value`, { hint: `Write just --${name}.` });
  }
  if (
    value === undefined ||
    value === "" && spec.value !== undefined && !spec.optionalValue && name !== "command"
  ) {
    throw new FwshError(`--${name} needs a value`, { hint: `Write --${name} ${spec.value}.` });
  }
  if (spec.choices && !spec.choices.includes(value)) {
    throw new FwshError(`--${name} cannot be ${value}`, { hint: `Give one of ${spec.choices.join(", ")}.` });
  }
}

function unknown(arg: string, specs: Specs): FwshError {
  const near = didYouMean(
    arg.replace(/^-+/, "--").split("=")[0],
    Object.keys(specs).map((name) => `--${name}`),
  );
  return new FwshError(`Unknown option ${arg}`, { hint: near ?? "--help lists the options." });
}
