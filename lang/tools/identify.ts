import { decodeLatin1 } from "../../backends/common/text.ts";

/** Text that only that tool's binary holds, so that a renamed copy is known. */
const MARKS: [text: string, command: string][] = [
  ["UEFI Variable Tool", "uvt.efi"],
  ["Read value in ", "setup_var-0.2.efi"],
  ["--write_on_demand", "setup_var-0.3.efi"],
];

/** The command that acts as a program, known by its content where there is a file, and else by its name. */
export function identifyTool(path: string, content?: Uint8Array): string | undefined {
  const binary = content && content.length < 4 * 1024 * 1024 ? decodeLatin1(content) : "";
  if (binary.startsWith("MZ")) {
    if (binary.replaceAll("\0", "").includes("fwsh.efi")) return "fwsh.efi";
    const mark = MARKS.find(([text]) => binary.includes(text));
    if (mark) return mark[1];
  }
  const name = path.replace(/^.*[\\/:]/, "").toLowerCase();
  if (/^uvt(\.efi)?$/.test(name)) return "uvt.efi";
  if (/^fwsh([-_](x64|aa64))?\.efi$/.test(name)) return "fwsh.efi";
  if (name === "setup_var") return path.length === name.length && !content ? undefined : "setup_var.efi";
  return /^setup_var([-_]?v?[\d.]+)?\.efi$/.test(name) ? "setup_var.efi" : undefined;
}

/** Why the real tool would take `name`, by which it is called, for an operation and fail; undefined if it would not. */
export function faultInName(tool: string, name: string, words: readonly string[]): string | undefined {
  if (tool === "uvt.efi" && name.includes(":")) return "uvt fails when it is called with a drive";
  const isNew = tool === "setup_var-0.3.efi" ||
    tool === "setup_var.efi" && words.some((word) => word.includes(":"));
  if (isNew && !name.endsWith(".efi")) {
    return "setup_var.efi 0.3 fails unless it is called with .efi, in lower case";
  }
}
