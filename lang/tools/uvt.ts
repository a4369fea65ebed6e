// uvt 1.0, the UEFI Variable Tool.
import { decodeText } from "../../backends/common/text.ts";
import { type InputJob, type InputSyntax, readInput } from "./input_file.ts";
import { type Flags, readLateWords, readWords } from "./operation_words.ts";
import type { Dialect, EfiTool } from "./tool.ts";

const FLAGS: Flags = [
  ["-f", "force"],
  ["--force", "force"],
  ["-r", "reboot"],
  ["--restart", "reboot"],
  ["-s", "simulate"],
  ["--simulate", "simulate"],
  ["-h", "help"],
  ["--help", "help"],
];

export const UVT_INPUT: InputSyntax = {
  tool: "uvt",
  directives: [["!force", "force"], ["!restart", "reboot"], ["!simulate", "simulate"]],
  definer: ",",
  sign: "@",
};

const readLine = (words: readonly string[]) => readWords(words, FLAGS);

export const UVT: EfiTool<InputJob> = {
  title: "uvt",
  command: "uvt.efi",
  program: { file: "uvt.efi", target: "uvt", needs: "uvt 1.0 (github.com/GeographicCone/UefiVarTool)" },
  mark: "UEFI Variable Tool",
  faultInName: (name) => name.includes(":") ? "uvt fails when it is called with a drive" : undefined,
  sees: (word) => word.startsWith("-") || word.includes(":"),
  readsInput: (words) => words.length === 0,
  read: (words, input) => input ? readInput(decodeText(input).split("\n"), UVT_INPUT) : readLine(words),
  readLate: (words) => readLateWords(words, readLine),
};

export const UVT_DIALECT: Dialect = {
  skipping: [],
  forcing: ["--force"],
  skipped: "Already",
  offsetDigits: (offset) => offset.toString(16).padStart(4, "0"),
  valueDigits: (value, size) => value.toString(16).padStart(2 * size, "0"),
};
