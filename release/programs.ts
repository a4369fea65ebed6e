import { fileURLToPath } from "node:url";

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

/** A folder that is removed at the end of the `using` block. */
export function temporaryFolder(): { path: string } & Disposable {
  const path = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "fwsh-release-" }));
  return { path, [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }) };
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
