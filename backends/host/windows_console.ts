/** Whether the console holds only this process and its launcher's cmd, so that its window closes with them. */
export function ownsConsole(): boolean {
  try {
    const symbols = { GetConsoleProcessList: { parameters: ["buffer", "u32"], result: "u32" } } as const;
    const count = Deno.dlopen("kernel32.dll", symbols).symbols.GetConsoleProcessList(new Uint32Array(4), 4);
    return count === 1 || count === 2;
  } catch {
    return false;
  }
}
