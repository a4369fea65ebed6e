// The ways in which one program of several files can reach a machine. Each must end as its direct run does.
import { statementEnds } from "../../lang/runtime/undo_log.ts";
import { Jumps } from "../../lang/syntax/jumps.ts";
import { recordingOf } from "../../lang/transpile/recording/source.ts";
import assert from "node:assert/strict";
import { FwshError } from "../../backends/common/errors.ts";
import { MemoryStore } from "../../backends/variables/memory_store.ts";
import { Volumes } from "../../backends/volume/volumes.ts";
import { filesOn } from "../../lang/runtime/script_search.ts";
import { newSession } from "../../lang/session/start.ts";
import { transpile } from "../../lang/session/transpile.ts";
import { loadScript, scriptOf } from "../../lang/syntax/script.ts";
import { pastOf, record } from "../../lang/transpile/recording/record.ts";
import { DifferenceError } from "../../lang/transpile/recording/rehearsal.ts";
import { scratch } from "../support.ts";
import { CATALOG, contentsOf, marks, VARIABLES } from "./machine.ts";

/** A folder with a program's files. Declare it with `using`. */
export function project({ source, files = {}, args = [], variables = VARIABLES }) {
  const folder = scratch(files);
  const volumes = () => new Volumes([{ folder: folder.path, overlay: true }]);
  const script = scriptOf(source, "source.fwsh");

  async function runOn(drives, catalog, what, given, beforeTheEnd?) {
    const store = new MemoryStore(variables);
    let output = "";
    const onEvent = (event) => {
      if (event.kind === "output") output += event.text;
      if (event.kind === "error") output += `error: ${event.message}\n`;
    };
    const session = newSession({ store, catalog, volumes: drives, onEvent });
    await session.runScript(what, given);
    const hasFailed = Boolean(session.failure || session.exitRequest);
    const made = hasFailed ? undefined : await beforeTheEnd?.(session.shell);
    const { status } = await session.finish();
    const held = contentsOf(store.list().map((id) => store.read(id)));
    return {
      variables: held,
      status: hasFailed ? "failed" : Number(status),
      marks: marks(output),
      output,
      made,
    };
  }

  return {
    direct: (given = args) => runOn(volumes(), CATALOG, script, given),
    transpiled: (target) =>
      transpile(script, {
        ...{ name: nameFor(target), target, catalog: CATALOG },
        store: target === "shell" ? new MemoryStore(variables) : undefined,
        ...filesOn(() => [volumes()]),
      }),
    /** Undefined if the run fails. */
    recorded: async (target) =>
      (await runOn(
        volumes(),
        CATALOG,
        script,
        args,
        (shell) => record(shell, { name: nameFor(target), target }),
      )).made,
    /** Types each statement at a prompt, where a failure ends nothing. */
    async typed(target) {
      const session = newSession({
        store: new MemoryStore(variables),
        catalog: CATALOG,
        volumes: volumes(),
        onEvent() {},
      });
      const ends = statementEnds(new Jumps(script).tags), { shell } = session;
      for (let start = 0; start < script.lines.length;) {
        await session.runTyped(script.lines.slice(start, start = ends.get(start) ?? start + 1).join("\n"));
      }
      const made = await record(shell, { name: nameFor(target), target });
      return { ...made, variables: contentsOf(shell.stage.list().map((id) => shell.stage.read(id))) };
    },
    /** A generated script runs without a catalog, among the folders but none of the files. */
    replay({ files: made }, given = args) {
      const drives = volumes(), [{ name, content }] = made, isSource = name.endsWith(".fwsh");
      for (const path of isSource ? [] : Object.keys(files)) drives.remove(path.replaceAll("/", "\\"));
      for (const file of made) drives.write(file.name, file.content);
      return runOn(drives, isSource ? CATALOG : undefined, loadScript(`FS0:\\${name}`, content), given);
    },
    [Symbol.dispose]: () => folder[Symbol.dispose](),
  };
}

/** A session as fwsh source, before it is transpiled. */
export const recordedLines = ({ shell }) => recordingOf(pastOf(shell), () => false, true).script.lines;

const nameFor = (target) => target === "names" ? "x.fwsh" : "x.nsh";

/** A failure has another status in each tool. A recording may leave out what was only printed. */
export function assertSameEnd(replay, direct, way, message) {
  const seen = ({ variables, status, marks }) => ({
    variables,
    status: direct.status === "failed" ? status !== 0 : status,
    marks: way === "recorded" || direct.status === "failed" ? undefined : marks,
  });
  assert.deepEqual(
    seen(replay),
    seen(direct),
    `${message}\n--- direct\n${direct.output}--- replay\n${replay.output}`,
  );
}

/** What a way makes; or undefined if it refuses, which it must do with a line. */
export async function unlessRefused(making, message) {
  try {
    return await making;
  } catch (error) {
    // The rehearsal is the last guard. A recording that needs it was made wrong.
    if (error instanceof FwshError && error.span?.line && !(error instanceof DifferenceError)) {
      return undefined;
    }
    throw new Error(`${message}\n${error.message}\n${error.hint}`, { cause: error });
  }
}

/** Holds every way of one random program against its direct run. Returns the ways that were not refused. */
export async function compareWays(program, tool) {
  using ways = project(program);
  const { seed, source, files, args, otherArgs } = program;
  const text = [source, ...Object.entries(files).map(([path, text]) => `--- ${path}\n${text}`)].join("\n");
  const runs = [[args, await ways.direct()], [otherArgs, await ways.direct(otherArgs)]];
  const compared = [];
  for (const way of ["transpiled", "recorded"]) {
    for (const target of [tool, "shell", "names"]) {
      const message = `Seed ${seed}, ${way} for ${target}:\n${text}`;
      const made = await unlessRefused(ways[way](target), message);
      if (!made) continue;
      for (const [given, direct] of runs) {
        assertSameEnd(await ways.replay(made, given), direct, way, `With ${given.join(" ")}. ${message}`);
      }
      compared.push(`${way} ${target === tool ? "tool" : target}`);
    }
  }
  const message = `Seed ${seed}, typed for ${tool}:\n${text}`;
  const typed = await unlessRefused(ways.typed(tool), message);
  if (typed) assert.deepEqual((await ways.replay(typed, [])).variables, typed.variables, message);
  return typed ? [...compared, "typed tool"] : compared;
}
