import type { Interaction } from "./shell.ts";

/** Asks which of a package's BIOSes to open, until a number of the list or nothing is typed. */
export async function askWhichBios(
  names: readonly string[],
  ui: Interaction,
  note: (message: string) => void,
): Promise<number | undefined> {
  const lines = names.map((name, index) => `  ${index + 1}  ${name}`);
  note(`The package holds ${names.length} different BIOSes:\n${lines.join("\n")}`);
  while (true) {
    const answer = (await ui.readLine(`Which is your machine's (1 to ${names.length})? `))?.trim();
    if (!answer) return undefined;
    if (/^\d+$/.test(answer) && names[Number(answer) - 1] !== undefined) return Number(answer) - 1;
  }
}
