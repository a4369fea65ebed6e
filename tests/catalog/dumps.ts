// The dumps that these tests read. `board` and `framework` under tests/fixtures/catalog are two made-up BIOSes, as
// IFRExtractor-RS 1.6.0, both Universal IFR Extractors and SlimIFR print them. board.nvram.txt follows AMISCE's form.
// `laptop` and `insyde` are two more, written directly in IFRExtractor-RS's form.
import { catalogLine } from "../../backends/catalog/listing.ts";
import { catalogOf } from "../../backends/catalog/merge.ts";
import { decodeText } from "../../backends/common/text.ts";
import { readParts } from "../../backends/image/open_catalog.ts";
import { startSession } from "../../lang/session/start.ts";
import { ROOT, SHARED } from "../support.ts";

export const fixturePath = (name) => `${ROOT}tests/fixtures/catalog/${name}.txt`;
export const fixtureText = (name) => decodeText(Deno.readFileSync(fixturePath(name)));

/** One catalog of texts or bytes. */
export async function catalogFrom(...dumps) {
  const parts = [];
  for (const dump of dumps) {
    parts.push(...await readParts("dump", typeof dump === "string" ? new TextEncoder().encode(dump) : dump));
  }
  return catalogOf(parts, ["dump"]);
}

export const fixture = (...names) =>
  catalogFrom(...names.map((name) => Deno.readFileSync(fixturePath(name))));

export const listing = (catalog) => catalog.settings.map((setting) => catalogLine(catalog, setting));

const samples = new Map();

/** A real dump from ../shared, read once. */
export async function sample(name) {
  if (!samples.has(name)) {
    const bytes = Deno.readFileSync(`${SHARED}samples/${name}.txt`);
    const [part] = await readParts(name, bytes);
    samples.set(name, { text: decodeText(bytes), part, catalog: catalogOf([part], [name]) });
  }
  return samples.get(name);
}

export const HP = "ifr/hp-omen-8a14.ifr";

/** A session on a simulator of the catalog. `type` runs lines as typed, and gives what they printed. */
export async function sessionOn(catalog) {
  let events = [];
  const session = await startSession({
    catalog,
    onEvent: (event) => events.push(event),
  });
  async function type(...lines) {
    events = [];
    for (const line of lines) await session.runTyped(line);
    const said = (kind) =>
      events.filter((event) => event.kind === kind).flatMap(({ message, hint }) => [message, hint ?? []])
        .flat().join("\n");
    const results = events.flatMap(({ text }) => text?.split("\n") ?? []);
    return { events, lines: results, text: results.join("\n"), notes: said("note"), errors: said("error") };
  }
  return { session, type };
}
