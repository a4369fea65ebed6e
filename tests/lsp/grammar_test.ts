// The TextMate grammar, run by the tokenizer that Visual Studio Code uses.
import assert from "node:assert/strict";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { ROOT } from "../support.ts";

await oniguruma.loadWASM(
  Deno.readFileSync(new URL(import.meta.resolve("vscode-oniguruma/release/onig.wasm"))).buffer,
);
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: () =>
    Promise.resolve(JSON.parse(Deno.readTextFileSync(`${ROOT}editors/vscode/fwsh.tmLanguage.json`))),
}).loadGrammar("source.fwsh");

/** Each coloured piece, with the first two parts of its scope. */
function coloursOf(line) {
  const { tokens, ruleStack } = grammar.tokenizeLine(line, textmate.INITIAL);
  assert.equal(ruleStack.depth, 1, "Nothing may reach into the next line");
  return tokens.filter(({ scopes }) => scopes.length > 1)
    .map(({ startIndex, endIndex, scopes }) =>
      `${line.slice(startIndex, endIndex)} ${scopes.at(-1).split(".", 2).join(".")}`
    );
}

const LINES = [
  ["@echo -off # quiet", [
    "@ keyword.operator",
    "echo support.function",
    "-off constant.other",
    "# quiet comment.line",
  ]],
  [":Flash", [":Flash entity.name"]],
  ["goto Flash", ["goto keyword.control", "Flash entity.name"]],
  ["IF not %lasterror% == 0 then", [
    "IF keyword.control",
    "not keyword.operator",
    "%lasterror% variable.other",
    "== keyword.operator",
    "0 constant.numeric",
    "then keyword.control",
  ]],
  ["for %i in in", ["for keyword.control", "%i variable.other", "in keyword.control"]],
  ["SaSetup:0x0F(2)=0x12", [
    "SaSetup support.type",
    "0x0F(2) constant.numeric",
    "= keyword.operator",
    "0x12 constant.numeric",
  ]],
  ['$"CFG Lock"=Disabled', ['$"CFG Lock" variable.other', "= keyword.operator"]],
  ["Ratio:=Sa:6", ["Ratio entity.name", ":= keyword.operator", "Sa support.type", "6 constant.numeric"]],
  ["echo then ^# >v a", ["echo support.function", "^# constant.character", ">v keyword.operator"]],
  ['fs0:\\a.efi "%1', ["fs0:\\a.efi support.function", '" string.quoted', "%1 variable.other"]],
  ["@reboot", ["@reboot keyword.other"]],
];

Deno.test("grammar: it colours each kind of line", () => {
  for (const [line, wanted] of LINES) assert.deepEqual(coloursOf(line), wanted);
});
