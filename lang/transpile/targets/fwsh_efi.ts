import { formatVariable } from "../../../backends/common/address.ts";
import { hex } from "../../../backends/common/bytes.ts";
import { FWSH_EFI } from "../../tools/fwsh_efi.ts";
import { runsOf, STOP_IF_FAILED } from "../nsh.ts";
import { type Bare, describeAccess, type UsedVariable } from "../program.ts";
import { intoFile, lastByteOf, remarksOf, type Style, type Tool } from "./tool.ts";

/** Under the shell's limit with room for a redirection. One call stores each variable once. */
const MAX_CALL_LENGTH = 7000;
const MAX_PROBED = 16;

/** fwsh.efi takes fwsh's own operations, skips what is already set, and reads back by itself. */
export function fwshEfi({ file, forces }: Style): Tool {
  return {
    file,
    needs: FWSH_EFI.program!.needs,
    knowsGuids: true,
    hasRivalOrders: false,
    vet() {},
    probe: (variables) =>
      runsOf(variables, (run) => run.length < MAX_PROBED).map((run) =>
        `--quiet ${run.map(checksOf).join(" ")}`
      ),
    access: (accesses, redirect) =>
      callsOf(accesses).flatMap((run) => [
        ...remarksOf(run),
        `${file}${forces ? " !force" : ""} ${run.map(operationOf).join(" ")}${redirect()}`,
        ...STOP_IF_FAILED,
      ]),
    read: (access, into) => [`${file} --value ${operationOf(access)} >v fwsh_${into}`, ...STOP_IF_FAILED],
    dump: (values, saved, check) =>
      intoFile(callsOf(values).map((run) => `${file} ${run.map(operationOf).join(" ")}`), saved, check),
    restore: (_values, saved) => [`${file} < ${saved}`],
  };
}

/** The GUID and the size where they are known, and the name as the script spells it. */
function checksOf(variable: UsedVariable): string {
  const { name, guid, size, isWritten, mayHaveTwins } = variable;
  const last = lastByteOf(variable);
  const byGuid = isWritten && size
    ? `--size ${formatVariable({ name, guid })}=${hex(size, 1)}`
    : guid && operationOf({ ...last, variable: { ...variable, mayHaveTwins: true } });
  return [byGuid, !mayHaveTwins && operationOf(last)].filter(Boolean).join(" ");
}

function callsOf<T extends Bare>(accesses: readonly T[]): T[][] {
  let length = accesses.length > 0 ? operationOf(accesses[0]).length : 0;
  return runsOf(accesses, (_run, next) => {
    const added = operationOf(next).length + 1;
    const fits = length + added <= MAX_CALL_LENGTH;
    length = fits ? length + added : added;
    return fits;
  });
}

function nameOf({ name, guid, index, mayHaveTwins, isDynamic }: UsedVariable): string {
  return isDynamic ? name : formatVariable({ name, index, guid: mayHaveTwins ? guid : undefined });
}

function operationOf(access: Bare): string {
  const place = describeAccess({ ...access, variable: { ...access.variable, name: "V", index: undefined } });
  return nameOf(access.variable) + place.slice(1);
}
