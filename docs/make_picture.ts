// Types a session into the REPL, and draws the screen as docs/session.svg: deno run -A docs/make_picture.ts
import xterm from "@xterm/headless";
import type { SessionEvent } from "../lang/runtime/events.ts";
import { startSession } from "../lang/session/start.ts";
import { renderRemark, renderResult } from "../repl/render.ts";
import { History } from "../repl/terminal/history.ts";
import { terminalInteraction } from "../repl/terminal/interaction.ts";
import { KeyQueue } from "../repl/terminal/key_queue.ts";
import { Repl } from "../repl/terminal/repl.ts";
import type { Terminal } from "../repl/terminal/terminal.ts";

const [COLUMNS, ROWS] = [108, 40];
const CELL = { width: 8.4, height: 19 };
const MARGIN = 18;
const PAUSE_MILLISECONDS = 1000;
const BACKGROUND = "#1b1f27";
const FOREGROUND = "#d7dae0";
/** Black, red, green, yellow, blue, magenta, cyan, white, and grey. */
const PALETTE = [
  BACKGROUND,
  "#f07178",
  "#98c379",
  "#e5c07b",
  "#61afef",
  "#c678dd",
  "#56b6c2",
  FOREGROUND,
  "#8b93a3",
];

const LINES = [
  "find cfg lock",
  "$CfgLock=Disabled",
  "SaSetup:0x06=0x30 SaSetup:0x0F(2)=0x1250",
  "undo",
  "diff",
  "save unlock.nsh",
];

/** The screen with its colours, ending in Tab's picker. */
async function captureSession(): Promise<string> {
  const keys = [...LINES.map((line) => `${line}\r`), "$\tlock"];
  const { promise: drawn, resolve } = Promise.withResolvers<string>();
  let screen = "$ fwsh\n";
  const terminal: Terminal = {
    // The pause lets each line finish, so that the next is not taken as typed ahead.
    keys: new KeyQueue(async () => {
      await new Promise((resume) => setTimeout(resume, PAUSE_MILLISECONDS));
      if (keys.length === 0) resolve(screen);
      return keys.length > 0 ? new TextEncoder().encode(keys.shift()) : new Promise<undefined>(() => {});
    }),
    hasColor: true,
    isDumb: false,
    mode: "keys",
    write: (text) => void (screen += text),
    size: () => ({ columns: COLUMNS, rows: ROWS }),
    lend: (work) => Promise.resolve(work()),
  };
  const onEvent = (event: SessionEvent) => {
    if (event.kind === "note" || event.kind === "error") terminal.write(renderRemark(event, true));
    else if (event.kind !== "summary") terminal.write(renderResult(event, true));
  };
  const repl = new Repl(
    terminal,
    await startSession({ onEvent }, terminalInteraction(() => {}, terminal)),
    new History(),
  );
  repl.greet();
  repl.run(() => Promise.resolve());
  return await drawn;
}

/** Neighbouring cells that look alike. */
interface Run {
  row: number;
  column: number;
  text: string;
  colour: string;
  isBold: boolean;
  isInverse: boolean;
}

async function runsOf(screen: string): Promise<Run[]> {
  const terminal = new xterm.Terminal({
    cols: COLUMNS,
    rows: ROWS,
    convertEol: true,
    allowProposedApi: true,
  });
  await new Promise<void>((resolve) => terminal.write(screen, resolve));
  const runs: Run[] = [];
  for (let row = 0; row < ROWS; row++) {
    for (let column = 0; column < COLUMNS; column++) {
      const cell = terminal.buffer.active.getLine(row)!.getCell(column)!;
      const colour = cell.isDim() ? PALETTE[8] : PALETTE[cell.getFgColor()] ?? FOREGROUND;
      const [text, isBold, isInverse] = [cell.getChars(), cell.isBold() !== 0, cell.isInverse() !== 0];
      const last = runs.at(-1);
      const goesOn = last?.row === row && last.column + last.text.length === column &&
        last.colour === colour &&
        last.isBold === isBold && last.isInverse === isInverse;
      // Viewers collapse runs of spaces, so a second space ends the run.
      if (goesOn && !(text === " " && last.text.endsWith(" "))) last.text += text;
      else if (text.trim()) runs.push({ row, column, text, colour, isBold, isInverse });
    }
  }
  return runs;
}

function draw({ row, column, text: whole, colour, isBold, isInverse }: Run): string {
  const text = whole.trimEnd();
  const [x, y] = [(MARGIN + column * CELL.width).toFixed(1), MARGIN + row * CELL.height];
  const width = (text.length * CELL.width).toFixed(1);
  const box = isInverse
    ? `<rect x="${x}" y="${y}" width="${width}" height="${CELL.height}" fill="${colour}"/>`
    : "";
  const look = `fill="${isInverse ? BACKGROUND : colour}"${isBold ? ' font-weight="bold"' : ""}`;
  const escaped = text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  return `${box}<text x="${x}" y="${y + 14}" textLength="${width}" ${look}>${escaped}</text>`;
}

// `save` writes where it is run.
const [home, folder] = [Deno.cwd(), Deno.makeTempDirSync()];
Deno.chdir(folder);
const runs = await runsOf(await captureSession());
Deno.chdir(home);
Deno.removeSync(folder, { recursive: true });

const width = Math.ceil(2 * MARGIN + COLUMNS * CELL.width);
const height = 2 * MARGIN + (runs.at(-1)!.row + 1) * CELL.height;
const font = "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace";
Deno.writeTextFileSync(
  new URL("session.svg", import.meta.url),
  [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" font-family="${font}" font-size="14">`,
    "<title>A session in fwsh: finding a setting, changing it, undoing a change and saving a script</title>",
    `<rect width="${width}" height="${height}" rx="8" fill="${BACKGROUND}"/>`,
    ...runs.map(draw),
    "</svg>\n",
  ].join("\n"),
);
