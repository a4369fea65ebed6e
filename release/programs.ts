import { fileURLToPath } from "node:url";
import { temporaryFolder } from "../backends/host/temporary_folder.ts";

export const ROOT: string = fileURLToPath(new URL("..", import.meta.url));

/** Runs a program, and returns what it printed. If it fails, that is thrown with its errors. */
export function runProgram([program, ...args]: string[], cwd = ROOT): string {
  let result: Deno.CommandOutput;
  try {
    result = new Deno.Command(program, { args, cwd, stdin: "null" }).outputSync();
  } catch (cause) {
    throw new Error(`Cannot start ${program}. Install it, and try again.`, { cause });
  }
  const [output, errors] = [result.stdout, result.stderr].map((bytes) => new TextDecoder().decode(bytes));
  if (!result.success) throw new Error(`${[program, ...args].join(" ")} failed:\n${output}${errors}`);
  return output;
}

/** A temporary folder by its real path, which is the one that the bundler counts from. */
export function buildFolder(): { path: string } & Disposable {
  const folder = temporaryFolder();
  return { ...folder, path: Deno.realPathSync(folder.path) };
}

/** Runs a build script. A failure is a message and exit code 1. */
export async function runBuild(build: () => void | Promise<void>): Promise<void> {
  try {
    await build();
  } catch (error) {
    console.error(`error: ${error instanceof Error ? error.message : error}`);
    Deno.exit(1);
  }
}
