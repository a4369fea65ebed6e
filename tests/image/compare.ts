// Compares each question of an IFR dump with what fwsh reads from the image or module that it was made from:
//   deno run -A tests/image/compare.ts IMAGE DUMP...
import { contentsOf } from "../../backends/image/contents.ts";
import { readParts } from "../../backends/image/open_catalog.ts";
import { partsOf } from "../../backends/image/read_catalog.ts";

const EXAMPLES = Number(Deno.env.get("EXAMPLES") ?? 3);

// Dumps differ in how they print line breaks.
const spaced = (text) => text.replace(/\s+/g, " ");
const placeOf = ({ store, offset }) => `${store?.name}-${store?.guid}:${offset?.toString(16)}`;
const conditionsOf = (condition) =>
  condition
    ? `${condition.effect}(${
      condition.terms.map((term) => term.source ? placeOf(term.source) : term.values ?? term.value ?? term.op)
    }) ${conditionsOf(condition.outer)}`
    : "";

const FIELDS = {
  prompt: ({ prompt }) => spaced(prompt),
  size: ({ size, bits }) => `${size} ${bits?.shift} ${bits?.width}`,
  options: ({ options }) => options.map(({ value, label }) => `${value}=${spaced(label)}`).join(),
  help: ({ help }) => spaced(help),
  default: (question) => `${question.default} ${question.manufacturingDefault}`,
  range: ({ range }) => `${range?.min} ${range?.max} ${range?.step}`,
  path: ({ path }) => spaced(path.join(" > ")),
  conditions: ({ condition }) => conditionsOf(condition),
};

const [image, ...dumps] = Deno.args;
const questionsOf = (parts) => parts.flatMap(({ questions }) => questions);
const ours = questionsOf(await partsOf(image, await contentsOf(image, Deno.readFileSync(image), {})));
const theirs = questionsOf(
  (await Promise.all(dumps.map((path) => readParts(path, Deno.readFileSync(path))))).flat(),
);

// Universal IFR Extractor prints no help.
if (theirs.every(({ help }) => help === "")) delete FIELDS.help;

const unmatched = Map.groupBy(ours, (question) => `${question.kind} ${placeOf(question)}`);
const differences = [];
for (const question of theirs) {
  const key = `${question.kind} ${placeOf(question)}`;
  const differing = (other) =>
    Object.keys(FIELDS).filter((name) => FIELDS[name](other) !== FIELDS[name](question));
  const candidates = unmatched.get(key) ?? [];
  const [match] = candidates.toSorted((a, b) => differing(a).length - differing(b).length);
  if (!match) {
    differences.push(["only in the dump", `${key} ${question.prompt}`]);
    continue;
  }
  candidates.splice(candidates.indexOf(match), 1);
  for (const name of differing(match)) {
    const [found, printed] = [match, question].map((each) => JSON.stringify(FIELDS[name](each)));
    differences.push([name, `${key} ${match.prompt}\n      image ${found}\n      dump  ${printed}`]);
  }
}
for (const [key, rest] of unmatched) {
  for (const { prompt } of rest) differences.push(["only in the image", `${key} ${prompt}`]);
}

console.log(`${image}: ${ours.length} questions in the image, ${theirs.length} in the dump`);
for (const [name, all] of Map.groupBy(differences, ([name]) => name)) {
  console.log(`  ${name}: ${all.length}`);
  for (const [, example] of all.slice(0, EXAMPLES)) console.log(`    ${example}`);
}
Deno.exitCode = differences.length > 0 ? 1 : 0;
