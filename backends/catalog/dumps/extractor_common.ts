// Nine lines in ten belong to a plain one-of, number or condition, or show only text. JavaScript that has just
// started is slow and regular expressions are not, so one match takes each of these whole, with the text before it.
// Whatever is unusual or damaged is left to the reader that goes line by line, which gives the same results.
import { type FormsBuilder, tidy } from "../ifr/builder.ts";
import type { Option } from "../model.ts";
import { hasPlainFlags } from "./extractor_bits.ts";
import {
  bigintOf,
  EFFECTS,
  headerOf,
  mayBeTwoQuestions,
  NUMBER,
  OFFSET,
  QUESTION,
} from "./extractor_records.ts";

const raw = String.raw;
const LINE = raw`${OFFSET}[\t ]*`;
const END = raw`End(?: +\{ 29 02 \})?[\t\r ]*\n`;
const SHOWN = raw`(?:Text|Subtitle) (?:[^"\n]*"[^"\n]*"){2,3}[^"\n]*\n`;
const LIMITS =
  raw`, Flags: ${NUMBER}, Size: \d+, Min: ${NUMBER}, Max: ${NUMBER}, Step: ${NUMBER}(?!\w)[^\n]*\n`;
const DEFAULT = raw`(?:${LINE}Default DefaultId: 0x0 Value: (\d{1,20})(?!\w)[^\n]*\n)?`;
const OPTIONS = raw`((?:${LINE}OneOfOption Option: "[^"{\n]*" Value: \d{1,20}(?!\w)[^"\n]*\n){1,512})?`;
const TERMS =
  raw`((?:${LINE}(?:EqId\w+|Not|And|Or|True|Uint\d+|QuestionRef1|Get|(?:Not)?Equal|(?:Less|Greater|Bitwise)\w+) [^"\n]*\n){1,256})`;
const NO_MORE_TERMS = raw`(?=(?:${LINE}${END})?${LINE}(?:\w+ Prompt: |SuppressIf|GrayOutIf))`;

const COMMON = new RegExp(
  raw`(?:(?:${LINE}${SHOWN}){0,512}${OFFSET}([\t ]*)${END}){0,512}(?:${LINE}${SHOWN}){0,512}(?:${OFFSET}([\t ]+)(?:` +
    raw`(?:OneOf|(N)umeric) ${QUESTION}${LIMITS}${DEFAULT}${OPTIONS}${LINE}${END}|` +
    raw`(SuppressIf|GrayOutIf|DisableIf) [^\n]*\n${TERMS}${NO_MORE_TERMS}))?`,
  "y",
);

/** The captures of `COMMON`. */
const LAST_END = 1, DEPTH = 2, IS_NUMERIC = 3, PROMPT = 4, FLAGS = 9, MIN = 10, MAX = 11, STEP = 12;
const STANDARD = 13, OPTION_LINES = 14, CONDITION = 15, TERM_LINES = 16;

const OPTION = /"([^"]*)" Value: (\d+)(, Default)?(, MfgDefault)?/g;
const OFFSETS = /^0x\w+: /gm;

interface Choices {
  options: Option[];
  standard: bigint | undefined;
  manufacturing: bigint | undefined;
}

export interface CommonHooks {
  /** Called for the last of each run of Ends. */
  end(depth: number): void;
  /** Reads the lines of an expression. It is called only if the condition is ever looked at. */
  readTerms(lines: string): void;
}

/** Returns a function that takes the common records from a position on, and returns where they end. */
export function commonReader(
  text: string,
  builder: FormsBuilder,
  hooks: CommonHooks,
): (position: number) => number {
  // Thousands of questions have a few hundred lists of options.
  const knownChoices = new Map<string, Choices>();

  const addQuestion = (fields: RegExpExecArray) => {
    const isNumeric = fields[IS_NUMERIC] !== undefined;
    const lines = fields[OPTION_LINES];
    if (!hasPlainFlags(+fields[FLAGS]) || (isNumeric && lines !== undefined)) return false;
    if (mayBeTwoQuestions(fields, PROMPT)) return false;
    const header = headerOf(fields, PROMPT, isNumeric ? "numeric" : "one-of", 1 << (+fields[FLAGS] & 3));
    if (isNumeric) {
      header.flags = +fields[FLAGS];
      header.range = { min: bigintOf(fields[MIN]), max: bigintOf(fields[MAX]), step: bigintOf(fields[STEP]) };
    }
    const choices = knownChoices.getOrInsertComputed(lines?.replace(OFFSETS, "") ?? "", choicesIn);
    const explicit = fields[STANDARD] === undefined ? undefined : bigintOf(fields[STANDARD]);
    builder.wholeQuestion(header, choices.options, explicit ?? choices.standard, choices.manufacturing);
    return true;
  };

  return (position) => {
    while (true) {
      COMMON.lastIndex = position;
      const fields = COMMON.exec(text)!;
      if (fields[LAST_END] !== undefined) hooks.end(fields[LAST_END].length);
      if (fields[DEPTH] === undefined) return COMMON.lastIndex;
      builder.at(fields[DEPTH].length);
      if (fields[CONDITION]) {
        builder.lazyCondition(EFFECTS[fields[CONDITION]], fields[TERM_LINES], hooks.readTerms);
      } else if (!addQuestion(fields)) return position;
      position = COMMON.lastIndex;
    }
  };
}

function choicesIn(lines: string): Choices {
  const choices: Choices = { options: [], standard: undefined, manufacturing: undefined };
  for (let fields; (fields = OPTION.exec(lines));) {
    const value = bigintOf(fields[2]);
    choices.options.push({ value, label: tidy(fields[1]) });
    if (fields[3]) choices.standard ??= value;
    if (fields[4]) choices.manufacturing ??= value;
  }
  return choices;
}
