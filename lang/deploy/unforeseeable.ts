// Finds the lines of a finished `.nsh` file whose effect hangs on the machine that it runs on.
import type { Script } from "../syntax/script.ts";
import { type Line, parseScript, type Segment, type Statement } from "../syntax/tree.ts";
import { unquote } from "../syntax/words.ts";

/** What to do with a line in order to foresee a run in which every call succeeds. */
export type Verdict =
  /** An `if` that only gives up after a failure. */
  | "never-true"
  /** What it does depends on what the machine holds. */
  | "decides";

/** Where a generated script's frame begins. Its checks and its backup write no setting. */
const FRAME_LABEL = "fwsh_start";

/** These have one value whenever the source's lines run. */
const GIVEN = ["cwd", "path", "uefishellversion", "fwsh_call", "fwsh_self", "fwsh_now", "fwsh_leaves"];

const namesIn = (code: string) => Array.from(code.matchAll(/(?<!\^)%([A-Za-z_]\w*)%/g), ([, name]) => name);
const wordsOf = ({ words }: Segment) => words.slice(1).map(({ raw }) => unquote(raw));

/** A script's lines, without a generated one's frame. */
export function ownLines(script: Script): readonly Line[] {
  const { lines } = parseScript(script);
  const frame = lines.findIndex(({ label }) => label === FRAME_LABEL);
  return frame < 0 ? lines : lines.slice(0, frame);
}

/** The shell variables that only ever get text which the scripts themselves spell out. */
export function knownVariables(scripts: readonly Script[]): Set<string> {
  const segments = scripts.flatMap(ownLines).flatMap(({ segments }) => segments);
  const sets = segments.filter(({ name }) => name === "set").map(wordsOf).filter((words) =>
    !words.includes("-d")
  )
    .map((words) => ({ isVolatile: words.includes("-v"), words: words.filter((word) => word !== "-v") }));
  const captured = segments.flatMap((segment) => [
    ...segment.redirections.filter(({ form }) => form === "variable").map(({ operand }) => operand),
    ...wordsOf(segment).filter((_, index, words) => words[index - 1] === "--into"),
  ]);
  const known = new Set([...GIVEN, ...sets.map(({ words }) => words[0])]).difference(new Set(captured));
  for (let size = Infinity; known.size < size;) {
    size = known.size;
    for (const { isVolatile, words: [name, value = ""] } of sets) {
      // One that is not volatile may still hold what an earlier boot left.
      if (!isVolatile || namesIn(value).some((other) => !known.has(other))) known.delete(name);
    }
  }
  return known;
}

function givesUp(statement: Statement): boolean {
  if (statement.kind !== "if" || statement.else) return false;
  const body = statement.body.flatMap(({ line }) => line.segments);
  const last = body.at(-1), status = last?.name === "exit" ? wordsOf(last).at(-1) ?? "" : "";
  const isFailure = status === "%lasterror%"
    ? /^\s*if (not "?%lasterror%"? (==|eq)|"?%lasterror%"? ne) "?0(x0)?"? then\s*$/i.test(statement.line.code)
    : Number(status) > 0;
  return isFailure && body.every((segment) => /^(echo|set|pause|stall|exit)$/.test(segment.name));
}

/** The verdicts by line number. `surelySucceeds` says whether a line's status is 0 in a run that goes well. */
export function verdictsOn(
  script: Script,
  known: ReadonlySet<string>,
  surelySucceeds: (line: Line) => boolean,
): Map<number, Verdict> {
  const verdicts = new Map<number, Verdict>();
  const { lines, statements } = parseScript(script);
  const judge = (statement: Statement): void => {
    const { line } = statement, name = line.segments[0]?.name ?? "echo";
    const previous = () =>
      lines.slice(0, line.number - 1).findLast(({ segments, label }) => segments.length > 0 || label);
    const isUnknown = (variable: string) =>
      variable === "lasterror" ? !previous() || !surelySucceeds(previous()!) : !known.has(variable);
    const asksFiles = name === "if" && /\b(exists?|available|profile)\b/i.test(line.code);
    const listsFiles = name === "for" && /[*?]/.test(line.code);
    if (!/^(echo|set|exit)$/.test(name) && (asksFiles || listsFiles || namesIn(line.code).some(isUnknown))) {
      verdicts.set(line.number, givesUp(statement) ? "never-true" : "decides");
    }
    if (statement.kind !== "line") statement.body.forEach(judge);
    if (statement.kind === "if") statement.otherwise.forEach(judge);
  };
  statements.forEach(judge);
  return verdicts;
}
