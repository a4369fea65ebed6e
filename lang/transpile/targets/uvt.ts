import { UVT, UVT_DIALECT } from "../../tools/uvt.ts";
import { findRow, scratch } from "../nsh.ts";
import { OperationTool } from "./outside_tools.ts";
import type { Style, Tool } from "./tool.ts";

/** UEFI Variable Tool. Its banner names the firmware, so the line after it is picked out of a file. */
export function uvt(style: Style): Tool {
  const file = scratch("read.txt");
  return new OperationTool(
    UVT,
    UVT_DIALECT,
    style,
    (command, name, check) => [`${command} > ${file}`, ...check, ...findRow(file, name)],
  );
}
