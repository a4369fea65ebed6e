import { formatVariable } from "../../../backends/common/address.ts";
import { hex } from "../../../backends/common/bytes.ts";
import { remark } from "../../generated/remark.ts";
import { FWSH_EFI } from "../../tools/fwsh_efi.ts";
import { runsOf, STOP_IF_FAILED } from "../nsh.ts";
import { type Access, type Bare, describeAccess, type UsedVariable } from "../program.ts";
import { lastByteOf, remarksOf, type Style, type Tool } from "./tool.ts";

/** Under the shell's limit with room for a redirection. One call stores each variable once. */
const MAX_CALL_LENGTH = 7000;
const MAX_PROBED = 32;
/** Each line loads the program from the stick again, so more accesses than this share lines. */
const MAX_SINGLE_LINES = 100;

/** fwsh.efi takes fwsh's own operations, skips what is already set, and reads back by itself. */
export function fwshEfi({ file, forces }: Style): Tool {
  return {
    file,
    needs: FWSH_EFI.program!.needs,
    hasRivalOrders: false,
    vet() {},
    probe: (variables) =>
      runsOf(variables, (run) => run.length < MAX_PROBED).map((run) => run.map(checksOf).join(" ")),
    access: (accesses, redirect) =>
      callsOf(accesses).flatMap((run) => {
        const flags = run.every(({ value }) => value === undefined)
          ? ""
          : ` --store${forces ? " !force" : ""}`;
        return [
          ...remarksOf(run),
          `${file}${flags} ${run.map(operationOf).join(" ")}${redirect()}`,
          ...STOP_IF_FAILED,
        ];
      }),
    read: (access, into) => [`${file} --into fwsh_${into} ${operationOf(access)}`, ...STOP_IF_FAILED],
  };
}

/** The middle of a short script: remarks, and a line for each access with its setting's name behind it. */
export function stagedLines(file: string, body: readonly (string | Access)[], forces: boolean): string[] {
  const stage = (run: readonly Access[]) =>
    `${file} --stage${forces ? " !force" : ""} ${run.map(operationOf).join(" ")}`;
  const isAccess = (step: string | Access) => typeof step === "object";
  if (body.filter(isAccess).length > MAX_SINGLE_LINES) {
    return runsOf(body, (run, next) => isAccess(run[0]) === isAccess(next)).flatMap((run) =>
      run.every(isAccess)
        ? callsOf(run).flatMap((call) => [...remarksOf(call), stage(call)])
        : run.map(String)
    );
  }
  return body.flatMap((step) => {
    if (!isAccess(step)) return [step];
    const { remarks, meaning, value } = step;
    // The last remark spells the access again, and would be wrong once the value is edited.
    const above = meaning || value !== undefined ? remarks.slice(0, -1) : remarks;
    return [...above.map(remark), stage([step]) + (meaning ? `  ${remark(meaning)}` : "")];
  });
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
