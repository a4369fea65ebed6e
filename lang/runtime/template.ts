import { expandVariables } from "../syntax/expand.ts";
import { scanWords, smallNumber, trimBlanks } from "../syntax/words.ts";
import { runParsed } from "./call_command.ts";
import { parseArguments } from "./flags.ts";
import type { Frame, PreparedLine, Source, Template } from "./frame.ts";
import type { Runtime } from "./runtime.ts";

const FIRST_MARKER = 0xE000;
const MARKER = /([\uE000-\uF8FF])/;
const MAX_SLOTS = 0x1000;

/** It cannot split a word, quote, escape, expand, redirect, or start a flag. */
const PLAIN_VALUE = /^\w[\w.:\\/+=,()-]*$/;
const PLAIN_IN_QUOTES = /^\w[\w.:\\/+=,() -]*$/;

/** Whether a word that `prepare` is given will change from run to run. */
export function hasHole(word: string): boolean {
  return MARKER.test(word);
}

/** A line's template for the live loop letters, made anew whenever a name or an alias has come or gone. */
export function templateFor(line: PreparedLine, runtime: Runtime, frame: Frame): Template {
  const version = runtime.environment.version + runtime.aliases.version;
  const { template, otherTemplate } = line;
  if (template?.version === version && template.letters === frame.liveLetters) return template;
  // An inner loop's first line runs with and without its own letter, by turns.
  const fits = otherTemplate?.version === version && otherTemplate.letters === frame.liveLetters;
  line.otherTemplate = template;
  return line.template = fits ? otherTemplate : compile(line.text, runtime, frame, version);
}

function compile(text: string, runtime: Runtime, frame: Frame, version: number): Template {
  const { environment } = runtime, letters = frame.liveLetters;
  const unfit = { run: undefined, holes: [], shortcut: undefined, version, letters };
  const line = trimBlanks(text);
  const command = runtime.commands.scriptCommand(line.split(" ", 1)[0]);
  if (!command || /[\^#|<>?\uE000-\uF8FF]/.test(line)) return unfit;
  const readers: (() => string)[] = [];
  const mark = (reader: () => string) => String.fromCharCode(FIRST_MARKER + readers.push(reader) - 1);
  const marked = expandVariables(line, {
    variables: environment.names(),
    valueOf: (name) => mark(() => environment.get(name)!),
    letters: [...frame.letters.keys()].map((name) => [name, mark(() => frame.letters.get(name)!)]),
  });
  const outsideQuotes = marked.replace(/"[^"]*"/g, "");
  const slots = readers.map((read, index): Source => {
    const isQuoted = !outsideQuotes.includes(String.fromCharCode(FIRST_MARKER + index));
    return () => ifPlain(read(), isQuoted);
  });
  const { words, unclosed } = scanWords(trimBlanks(marked));
  // A leftover % could pair up with a value's own text.
  if (marked.includes("%") || unclosed !== undefined || slots.length > MAX_SLOTS) return unfit;
  const args = parseArguments(command, words.slice(1).map(({ raw }) => raw));
  if (typeof args === "string") return unfit;
  const lists = command.flags ? [args.words, args.given] : [...new Set([args.raw, args.all])];
  const holes = lists.flatMap((list) =>
    list.flatMap((word, index) =>
      word && MARKER.test(word) ? { list, index, source: sourceOf(word, slots) } : []
    )
  );
  const run = () => runParsed(runtime, command, args);
  return { run, holes, shortcut: command.prepare?.(runtime, args), version, letters };
}

function sourceOf(word: string, slots: readonly Source[]): Source {
  const parts = word.split(MARKER).filter(Boolean)
    .map((part) => MARKER.test(part) ? slots[part.charCodeAt(0) - FIRST_MARKER] : part);
  if (parts.length === 1) return parts[0] as Source;
  return () => {
    let text = "";
    for (const part of parts) {
      const value = typeof part === "string" ? part : part();
      if (value === undefined) return undefined;
      text += value;
    }
    return text;
  };
}

/** A pass of a loop mostly uses one value several times. */
let lastPlain = "0";

function ifPlain(value: string, isQuoted: boolean): string | undefined {
  if (value === lastPlain || smallNumber(value) >= 0 || PLAIN_VALUE.test(value)) return lastPlain = value;
  return isQuoted && PLAIN_IN_QUOTES.test(value) ? value : undefined;
}

/** Puts the present values into the template's arguments. False if one is not plain. */
export function fill({ holes }: Template): boolean {
  for (let hole = 0; hole < holes.length; hole++) {
    const { list, index, source } = holes[hole];
    const word = source();
    if (word === undefined) return false;
    list[index] = word;
  }
  return true;
}
