import { oneLine } from "../../backends/common/text.ts";

/** The shell cuts long lines, and reads them slowly. */
export const MAX_REMARK = 200;

/** Outside text as one line that the shell skips. */
export function remark(text: string): string {
  const line = text.split("  ").map(oneLine).join("  ");
  return `# ${line.length > MAX_REMARK ? `${line.slice(0, MAX_REMARK)}...` : line}`.trimEnd();
}
