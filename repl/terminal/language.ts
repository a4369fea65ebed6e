// What the line editor knows of fwsh: colours, Tab, and the remark under the line.
import type { Setting } from "../../backends/catalog/model.ts";
import { choicesOf, nameOf } from "../../backends/catalog/value_text.ts";
import { addressOf } from "../../backends/catalog/values.ts";
import { formatVariable } from "../../backends/common/address.ts";
import { textSettingOf } from "../../lang/places/places.ts";
import type { Command } from "../../lang/runtime/command.ts";
import type { Completion } from "../../lang/runtime/command_facts.ts";
import type { HostShell } from "../../lang/runtime/session.ts";
import { COMPARISONS } from "../../lang/syntax/condition.ts";
import { isOperationLine, parseValueOperand } from "../../lang/syntax/operation.ts";
import { codeOf, PROGRAM_FILE } from "../../lang/syntax/script.ts";
import { isUnfinished } from "../../lang/syntax/tree.ts";
import { findUnquoted, scanWords, unquote } from "../../lang/syntax/words.ts";
import { completePath, pathCandidates } from "./complete_paths.ts";
import { completeAddress, completeName, completeOption, type Offer, offer } from "./complete_settings.ts";
import { highlight, KEYWORDS, placeOf, unlessRefused } from "./highlight.ts";
import type { Candidate, Completions, Language } from "./line_editor.ts";
import { valueText } from "./setting_text.ts";
import { type Line, plain } from "./styled_text.ts";

/** A longer line is left plain, so that each key stays quick. */
const MAX_COLOURED_LENGTH = 4096;

const DIRECTIVES = ["@reboot", "@reboot=auto", "@write_on_demand", "!restart", "!force", "!simulate"];

/** The word at the cursor, and the words of its command before it. */
interface Position {
  readonly start: number;
  readonly word: string;
  readonly earlier: readonly string[];
}

/** The language as a session knows it at one prompt. */
export async function languageOf(shell: HostShell): Promise<Language> {
  return new SessionLanguage(shell, await shell.commands.all());
}

class SessionLanguage implements Language {
  readonly isUnfinished = isUnfinished;
  #shell: HostShell;
  #commands: Map<string, Command>;
  #coloured = new Map<string, Line>();

  constructor(shell: HostShell, commands: readonly Command[]) {
    this.#shell = shell;
    this.#commands = new Map(commands.map((command) => [command.name, command]));
  }

  highlight(line: string): Line {
    if (line.length > MAX_COLOURED_LENGTH) return [plain(line)];
    return this.#coloured.getOrInsertComputed(line, () => highlight(this.#shell, this.#commands, line));
  }

  complete(beforeCursor: string): Completions | undefined {
    const place = positionOf(beforeCursor);
    if (!place) return undefined;
    const { start, word, earlier } = place;
    const at = (offset: number, offered: Offer | undefined) =>
      offered && { ...offered, start: start + offset };
    const percent = /^(?:[^%]*%[^%]*%)*[^%]*(?=%(?:[A-Za-z_]\w*)?$)/.exec(word)?.[0].length;
    if (percent !== undefined && earlier[0] !== "for") {
      return at(percent, this.#environment(word.slice(percent + 1)));
    }
    if (/^([12]?>>?|<)a?$/.test(earlier.at(-1) ?? "")) return at(0, completePath(this.#shell, word));
    const isOperation = isOperationLine(earlier[0] ?? word) ||
      /^(?!fs\d|blk\d)[^\s\\/:]+:(?![\\/])/i.test(earlier[0] ?? word) ||
      earlier[0]?.endsWith(",");
    if (!isOperation) {
      return at(
        0,
        unlessRefused(() => earlier.length > 0 ? this.#argument(place) : this.#firstWord(word)),
      );
    }
    const equals = findUnquoted(word, "=") + 1;
    if (equals > word.length) return at(0, this.#target(word));
    const setting = this.#settingOf(word.slice(0, equals - 1));
    const value = word.slice(equals);
    return at(equals, setting ? completeOption(this.#shell, setting, value) : this.#target(value));
  }

  explain(beforeCursor: string): string | undefined {
    const { word = "", earlier = [] } = positionOf(beforeCursor) ?? {};
    if (earlier.length === 1 && word === "") return this.#commandOf(earlier[0])?.usage.split("\n")[0];
    const setting = this.#settingOf(word.slice(0, findUnquoted(word, "=")));
    if (!setting) return undefined;
    const address = word[0] === "$" ? ` (${addressOf(this.#shell.catalog, setting)})` : "";
    const value = valueText(this.#shell, setting) ?? "unknown";
    return `${nameOf(setting)}${address} is ${value}. It takes ${choicesOf(setting)}.`;
  }

  #settingOf(word: string): Setting | undefined {
    const text = unlessRefused(() => parseValueOperand({ raw: word.replace(/^@/, "$"), start: 0 }));
    const { catalog, operations: { definitions } } = this.#shell;
    return text && (textSettingOf(text, catalog, definitions) ?? placeOf(this.#shell, text)?.setting);
  }

  #commandOf(word: string): Command | undefined {
    const name = unquote(word).replace(/^@/, "").toLowerCase();
    return this.#commands.get(name) ??
      this.#commands.get(this.#shell.aliases.get(name)?.value.split(" ")[0] ?? "");
  }

  #firstWord(word: string): Offer {
    const shell = this.#shell;
    if (/^[@!]/.test(word)) return this.#target(word);
    const { query, candidates } = pathCandidates(shell, word, { files: (name) => PROGRAM_FILE.test(name) });
    if (query !== unquote(word)) return offer("file", query, candidates);
    const aliases = shell.aliases.names().filter((name) => /^\w+$/.test(name) && !this.#commands.has(name))
      .map((name) => wordCandidate(name, `alias of ${shell.aliases.get(name)!.value}`));
    const drives = [...shell.volumes.mappings.keys()].map((name) => wordCandidate(name, "drive"));
    const files = candidates.filter(({ isOpen }) => !isOpen);
    const all = offer("command", query, [
      ...this.#commandNames(),
      ...aliases,
      ...this.#variables(":"),
      ...drives,
      ...files,
    ]);
    // `set` is a command and `Set` the start of a variable, so case decides where it can.
    const sameCase = all.exact.filter(({ label }) => label.startsWith(query));
    return sameCase.length > 0 ? { ...all, exact: sameCase } : all;
  }

  /** A setting, an address or a directive. */
  #target(word: string): Offer {
    const shell = this.#shell;
    if (word[0] === "$") return completeName(shell, word);
    if (word[0] === "@" || word[0] === "!") {
      const names = shell.definedNames().map((name) => ({
        text: `@${name}`,
        label: `@${name}`,
        isOpen: true,
      }));
      return offer("name", word, [...names, ...DIRECTIVES.map((directive) => wordCandidate(directive))]);
    }
    const colon = findUnquoted(word, ":");
    if (colon === word.length) return offer("variable", unquote(word), this.#variables(":"));
    return completeAddress(shell, word.slice(0, colon), word.slice(colon + 1));
  }

  #argument({ word, earlier }: Position): Offer | undefined {
    const shell = this.#shell;
    const command = this.#commandOf(earlier[0]);
    if (command?.name === "if") return this.#condition(word, earlier);
    const { flags = {}, complete = command ? [] : "files", group } = command ?? {};
    const onHost = command?.takesHostPaths ?? (group === "settings" || group === "session");
    if (command?.flags && /^[-+]/.test(word)) {
      const current = Object.entries(flags).filter(([, flag]) => !flag.legacy);
      return offer("flag", word, current.map(([name, flag]) => wordCandidate(name, flag.summary)));
    }
    const wanted = Object.entries(flags).find(([name]) => name === earlier.at(-1)!.toLowerCase())?.[1].value;
    const kind: Completion = wanted === "FILE"
      ? "files"
      : wanted === "GUID"
      ? [...new Set(shell.stage.list().map(({ guid }) => guid))]
      : typeof complete === "function"
      ? complete(shell, earlier.slice(1).map(unquote))
      : complete;
    switch (kind) {
      case "files":
      case "folders":
        return completePath(shell, word, { onHost, files: () => kind === "files" });
      case "variables":
        return offer("variable", unquote(word), this.#variables(""));
      case "settings":
        return word.includes(":") ? this.#target(word) : completeName(shell, word);
      case "commands":
        return offer("command", word, this.#commandNames());
      default:
        return offer(command!.name, word, kind.map((name) => wordCandidate(name)));
    }
  }

  #condition(word: string, earlier: readonly string[]): Offer {
    const last = earlier.at(-1)!.toLowerCase();
    const compared = COMPARISONS.some((comparison) => comparison === last) &&
      this.#settingOf(earlier.at(-2)!);
    if (word[0] === "$" || word.includes(":") && !/^fs\d/i.test(word)) return this.#target(word);
    if (compared) return completeOption(this.#shell, compared, word);
    if (last === "exist" || last === "available") return completePath(this.#shell, word);
    return offer("word", word, [
      ...KEYWORDS.get("if")!.map((keyword) => wordCandidate(keyword)),
      ...this.#variables(":"),
    ]);
  }

  #commandNames(): Candidate[] {
    return [...this.#commands.values()].map(({ name, summary }) => wordCandidate(name, summary));
  }

  /** With `:` they start an address, and one that shares its name is told apart by its GUID. */
  #variables(ending: ":" | ""): Candidate[] {
    const { stage, catalog } = this.#shell;
    const words = (unlessRefused(() => stage.list()) ?? []).map((id) => {
      const needsGuid = ending && stage.named(id.name).length > 1 &&
        catalog.storesFor({ name: id.name }).length !== 1;
      return formatVariable(needsGuid ? id : { name: id.name }) + ending;
    });
    return [...new Set(words)].sort().map((text) => ({
      text,
      label: unquote(text),
      detail: ending ? () => "variable" : undefined,
      isOpen: ending !== "",
    }));
  }

  #environment(query: string): Offer {
    const { environment } = this.#shell;
    const candidates = Array.from(environment.names(), (name) => ({
      ...wordCandidate(name, environment.get(name)),
      text: `%${name}%`,
      isOpen: true,
    }));
    return offer("variable", query, candidates);
  }
}

function wordCandidate(text: string, detail = ""): Candidate {
  return { text, label: text, detail: () => detail };
}

/** Undefined within a remark. */
function positionOf(beforeCursor: string): Position | undefined {
  if (beforeCursor.length > MAX_COLOURED_LENGTH) return undefined;
  const code = codeOf(beforeCursor, { keepsBugs: false });
  if (code.length < beforeCursor.length) return undefined;
  let from = 0;
  for (let pipe = findUnquoted(code, "|"); pipe < code.length; pipe = findUnquoted(code, "|", from)) {
    from = pipe + 1;
  }
  const { words } = scanWords(code.slice(from));
  const last = words.at(-1);
  const word = last && from + last.start + last.raw.length >= code.length ? words.pop()!.raw : "";
  return { start: code.length - word.length, word, earlier: words.map(({ raw }) => raw) };
}
