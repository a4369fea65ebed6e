import { hex } from "../../backends/common/bytes.ts";
import { FwshError, Status } from "../../backends/common/errors.ts";
import { saveLate } from "./frame/backup.ts";
import { get, ifLine, runsOf, say, STOP_IF_FAILED, tame } from "./nsh.ts";
import {
  type Access,
  type Comparison,
  describeAccess,
  isFixed,
  type Output,
  type Program,
  type Step,
} from "./program.ts";
import { remarksOf, type Tool } from "./targets/tool.ts";

/** Spells each part of a program for a tool. Throws where the tool cannot do what a line asks. */
export function render(program: Program, tool: Tool): string[][] {
  const simulates = program.traits.has("simulates");
  const linesOf = (step: Step): string[] => {
    if (typeof step === "string") return [step];
    if (step.kind === "access") {
      for (const access of step.accesses) tool.vet(access, step.output);
      return simulates ? simulated(step.accesses, tool) : redirectedAccess(step.accesses, step.output, tool);
    }
    const { access } = step;
    tool.vet(access);
    if (step.kind === "save") {
      return simulates || !tool.dump ? [] : [
        `${tool.file} ${tool.probe([{ ...access.variable, reach: 1 }])[0]} > NUL`,
        ...STOP_IF_FAILED,
        ...saveLate(access.variable),
      ];
    }
    if (simulates && access.variable.isWritten) {
      throw new FwshError("A script that only simulates cannot test a variable that it writes", {
        status: Status.Unsupported,
        span: access.span,
        hint: "No target can. Rehearse it with fwsh run, or drop !simulate.",
      });
    }
    return [
      ...remarksOf([access]),
      ...step.kind === "if" ? compared(step, tool) : tool.read(access, step.into),
    ];
  };
  return program.parts.map((steps) => {
    const written = new Set<Output>();
    return steps.flatMap((step) => {
      if (typeof step === "string" || step.kind !== "access" || !step.output) return linesOf(step);
      // A line that needs several calls must not replace its own output.
      const output = written.has(step.output) ? appending(step.output) : step.output;
      written.add(step.output);
      return linesOf({ ...step, output });
    });
  });
}

function compared({ access, isNegated, operator, number, remark }: Comparison, tool: Tool): string[] {
  const not = isNegated ? "not " : "";
  // Digits of one width order as their numbers do, unless the top bit is a sign.
  const ordersAsText = number >> BigInt(8 * access.size) === 0n &&
    (access.size < 8 || !/^[lg]/.test(operator));
  const text = ordersAsText && isFixed(access) && tool.readAsText?.(access, number);
  const test = text
    ? `/s ${not}"x${get("got")}" ${operator.replace(/^u/, "")} "x${text.wanted}"`
    : `${not}${get("left")} ${operator} ${hex(number)}`;
  return [...text ? text.lines : tool.read(access, "left"), ifLine(test) + remark];
}

function appending(output: Output): Output {
  return { ...output, text: output.text.replace(/^1?>(?!>)/, ">>") };
}

function redirectedAccess(accesses: readonly Access[], output: Output | undefined, tool: Tool): string[] {
  let calls = 0;
  return tool.access(accesses, () => output ? ` ${(calls++ === 0 ? output : appending(output)).text}` : "");
}

function simulated(accesses: readonly Access[], tool: Tool): string[] {
  const isWrite = ({ value }: Access) => value !== undefined;
  return runsOf(accesses, (run, next) => isWrite(run[0]) === isWrite(next)).flatMap((run) =>
    isWrite(run[0])
      ? run.flatMap((
        write,
      ) => [...remarksOf([write]), say(`Would write ${describeAccess(write).replace(/"[^"]*"/, tame)}`)])
      : tool.access(run, () => "")
  );
}
