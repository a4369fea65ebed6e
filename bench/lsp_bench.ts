import { pathToFileURL } from "node:url";
import { startServer } from "../tests/lsp/client.ts";
import { type Bench, milliseconds } from "./measure.ts";
import { tenLines } from "./script_bench.ts";

const LINES = 2000;
const CHANGES = 21;
const TARGET_MILLISECONDS = 100;

/** From sending a change to hearing its findings, as an editor would see it. */
const bench: Bench = async ({ fwsh, scratch }) => {
  await using server = await startServer([...fwsh, "lsp", "--catalog", "demo"], scratch);
  const uri = pathToFileURL(`${scratch}/edited.nsh`).href;
  const text = Array.from({ length: LINES / 10 }, (_, number) => tenLines(number)).join("");
  const before = (await server.open(uri, text)).length;
  const place = { line: LINES / 2, character: 0 };
  const times: number[] = [];
  for (let change = 1; change <= CHANGES; change++) {
    const start = performance.now();
    const findings = await server.change(uri, { range: { start: place, end: place }, text: "ehco typed\n" });
    times.push(performance.now() - start);
    if (findings.length !== before + change) throw new Error("A typed mistake was not found");
  }
  const median = times.sort((a, b) => a - b)[CHANGES >> 1];
  return [{
    name: "lsp: the findings after a change to 2,000 lines",
    target: `within ${TARGET_MILLISECONDS} ms`,
    ours: `${milliseconds(median)} (slowest of ${CHANGES}: ${milliseconds(times.at(-1)!)})`,
    holds: median <= TARGET_MILLISECONDS,
  }];
};

export default bench;
