import { statIfPresent } from "../backends/host/files.ts";
import { openCatalog } from "../backends/image/open_catalog.ts";
import { openMachine } from "../lang/session/machine.ts";
import { newSession } from "../lang/session/start.ts";
import { browse } from "../repl/terminal/browser.ts";
import { prepareSearch } from "../repl/terminal/complete_settings.ts";
import { History, MAX_HISTORY_ENTRIES } from "../repl/terminal/history.ts";
import { KeyQueue } from "../repl/terminal/key_queue.ts";
import { languageOf } from "../repl/terminal/language.ts";
import { readLine } from "../repl/terminal/line_editor.ts";
import type { Terminal } from "../repl/terminal/terminal.ts";
import { type Bench, milliseconds, type Row, SHARED } from "./measure.ts";

const DUMP = `${SHARED}samples/ifr/hp-omen-8a14.ifr.txt`;
const TARGET_MILLISECONDS = 16;
const ROUNDS = 7;

/** Common words, the most repeated prompt, and typos, each followed by Ctrl-U. */
const QUERIES = ["overclock lock", "i2c address", "enable", "memroy voltge", "pcie root port aspm"].join(
  "\x15",
);

/** The slowest key, from its arrival until its screen is written. Each key counts with its fastest round. */
async function slowestKey(keys: string, program: (terminal: Terminal) => Promise<unknown>): Promise<number> {
  const best = Array.from(keys, () => Infinity);
  for (let round = 0; round < ROUNDS; round++) {
    let sent = 0, start = 0;
    const read = () => {
      if (sent > 0) best[sent - 1] = Math.min(best[sent - 1], performance.now() - start);
      start = performance.now();
      return Promise.resolve(sent < keys.length ? new TextEncoder().encode(keys[sent++]) : undefined);
    };
    await program({
      keys: new KeyQueue(read),
      hasColor: true,
      isDumb: false,
      mode: "keys",
      write() {},
      size: () => ({ columns: 120, rows: 40 }),

      lend: (work) => Promise.resolve(work()),
    });
  }
  return Math.max(...best);
}

const bench: Bench = async (): Promise<Row[]> => {
  const target = `under ${TARGET_MILLISECONDS} ms`;
  if (!statIfPresent(DUMP)) return [{ name: "A search keystroke", target, peer: "needs ../shared" }];
  const session = newSession({ ...await openMachine("sim", await openCatalog([DUMP])), onEvent() {} });
  prepareSearch(session.shell);
  const history = new History();
  history.entries = Array.from(
    { length: MAX_HISTORY_ENTRIES },
    (_, index) => `SaSetup:0x0F(2)=${index} # enable`,
  );
  const line = async (terminal: Terminal) =>
    readLine(terminal, { prompt: [{ text: "sim> " }], language: await languageOf(session.shell), history });
  const cases: [string, string, (terminal: Terminal) => Promise<unknown>][] = [
    ["browse's search, HP dump", QUERIES, (terminal) => browse(terminal, session.shell, "")],
    ["Tab's picker, HP dump", `$\t${QUERIES}`, line],
    ["the line, HP dump", "$CfgLock=Disabled $I2cAddress=1 Setup:0x1E5(2)=16", line],
    [`Ctrl-R, ${MAX_HISTORY_ENTRIES} entries`, `\x12${QUERIES}`, line],
  ];
  const rows: Row[] = [];
  for (const [where, keys, program] of cases) {
    const time = await slowestKey(keys, program);
    rows.push({
      name: `Slowest key in ${where}`,
      target,
      ours: milliseconds(time),
      holds: time < TARGET_MILLISECONDS,
    });
  }
  return rows;
};

export default bench;
