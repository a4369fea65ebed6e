import { formatAddress, formatValue } from "../../../backends/common/address.ts";
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { count } from "../../../backends/common/text.ts";
import { type Command, defineToolCommand, type ToolShell } from "../../runtime/command.ts";
import { readAddress } from "../../syntax/operation.ts";
import { faultInName } from "../../tools/identify.ts";
import { type Request, ValueError } from "../../tools/requests.ts";
import { isOldSyntax, runSetupVar } from "./setup_var.ts";

interface Form {
  /** Undefined if the first word names it. */
  readonly variable?: string;
  readonly hasSize?: boolean;
  /** Variables shorter than this are passed over. */
  readonly dummySize?: number;
  readonly summary: string;
}

export const GRUB_FORMS: Readonly<Record<string, Form>> = {
  setup_var: { variable: "Setup", summary: "one byte of Setup" },
  setup_var2: { variable: "Custom", summary: "one byte of Custom" },
  setup_var_3: { variable: "Setup", dummySize: 0x10, summary: "one byte of Setup, passing over dummies" },
  setup_var_vs: { variable: "Setup", hasSize: true, summary: "a value in Setup" },
  setup_var_cv: { hasSize: true, summary: "a value in any variable" },
};

function usageOf(name: string): string {
  const { variable, hasSize } = GRUB_FORMS[name];
  return `${name} ${variable ? "" : "VAR "}OFFSET ${hasSize ? "[SIZE [VALUE]]" : "[VALUE]"}`;
}

/** The UEFI Shell finds setup_var.efi under the name of GRUB's command, so the words decide. */
export function isGrubCall(name: string, words: readonly string[]): boolean {
  return name !== "setup_var" ||
    words.length > 0 && !words.some((word) => word.includes(":") || word.startsWith("-"));
}

/** Every number is hex, with or without `0x`. */
export function parseGrub(name: string, words: readonly string[]): Request {
  const { variable, hasSize } = GRUB_FORMS[name];
  const numbers = variable ? words : words.slice(1);
  const hint = `Usage: ${usageOf(name)}, all in hex.`;
  if (numbers.length < 1 || numbers.length > (hasSize ? 3 : 2)) {
    throw new FwshError(`Wrong number of words for ${name}`, { hint });
  }
  const odd = numbers.find((word) => !/^(0x)?[\da-f]+$/i.test(word));
  if (odd !== undefined) throw new FwshError(`${odd || '""'} is not a hex number`, { hint });
  const [offset, ...rest] = numbers.map((word) => word.replace(/^(0x)?/i, "0x"));
  const [size, value] = hasSize ? rest : [undefined, rest[0]];
  if (size !== undefined && (Number(size) < 1 || Number(size) > 8)) {
    throw new FwshError(`The size is ${size}, but must be 1 to 8 bytes`, {
      hint: `The value comes after it. ${hint}`,
    });
  }
  const address = readAddress({
    kind: "address",
    raw: offset,
    start: 0,
    name: variable ?? words[0],
    offset,
    size,
  });
  if (value === undefined) return { address };
  if (BigInt(value) >> BigInt(8 * address.size) === 0n) return { address, value: BigInt(value) };
  throw new ValueError(
    `${value} does not fit ${count(address.size, "byte")}: GRUB would cut it short in silence`,
    `Give the size, with ${hasSize ? usageOf(name) : usageOf("setup_var_cv")}, or a smaller value.`,
  );
}

function runGrub(shell: ToolShell, name: string, words: readonly string[]): void {
  const { stage } = shell;
  const { address, value } = parseGrub(name, words);
  const variables = stage.named(address.name).filter((id) =>
    stage.read(id)!.data.length >= (GRUB_FORMS[name].dummySize ?? 0)
  );
  if (variables.length > 1) {
    throw new FwshError(
      `${variables.length} variables are named ${address.name}, and ${name} would pick by luck`,
      {
        hint: `Write the operation itself:\n${
          variables.map(({ guid }) => `  ${address.name}-${guid}:OFFSET`).join("\n")
        }`,
      },
    );
  }
  if (variables.length === 0) {
    throw new FwshError(`${name} finds no variable ${address.name}`, {
      status: Status.NotFound,
      hint: "List the variables with vars.",
    });
  }
  if (name === "setup_var2" && stage.named("Setup").length > 0) {
    shell.noteOnce(
      "GRUB's setup_var2 takes the same offset of Setup too; fwsh takes only Custom.",
      "warning",
    );
  }
  const guid = stage.named(address.name).length > 1 ? variables[0].guid : undefined;
  shell.runOperations(asOperation({ address: { ...address, guid }, value }), "written");
}

function asOperation({ address, value }: Request): string {
  return formatAddress(address) + (value === undefined ? "" : `=${formatValue(value, address.size)}`);
}

export const grubCommands: Command[] = Object.entries(GRUB_FORMS).map(([name, { summary }]) =>
  defineToolCommand({
    name,
    group: "tools",
    usage: usageOf(name),
    summary: `Acts as GRUB's command: reads or writes ${summary}.`,
    help:
      "Every number is hex, with or without 0x. Where GRUB would cut a value short or pick a variable by luck, fwsh refuses.",
    transpile: (args) => [asOperation(parseGrub(name, args.all))],
    run(shell, { all, raw }) {
      if (isGrubCall(name, all)) return runGrub(shell, name, all);
      const fault = faultInName("setup_var.efi", name, raw);
      if (fault) shell.noteOnce(`The real ${fault}.`, "warning");
      return runSetupVar(shell, raw, isOldSyntax(raw));
    },
  })
);
