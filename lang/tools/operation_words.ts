// The command lines of setup_var.efi 0.3 and uvt: flags and operations, in any order.
import { isDynamic } from "../syntax/expand.ts";
import type { Directive } from "../syntax/operation.ts";
import { emptyJob, type Job, parseRequest, refuseEightByteWrites } from "./requests.ts";
import type { LateJob } from "./tool.ts";

/** Each flag with its meaning, in the order in which the tool tries them. */
export type Flags<Meaning = Directive | "help"> = readonly (readonly [flag: string, meaning: Meaning])[];

/**
 * The library that both tools are built on compares two words only as far as the shorter goes. So `--write` is
 * `--write_on_demand`, and `-r` is `-r=auto` where that is tried first.
 */
export function meaningOfFlag<Meaning>(word: string, flags: Flags<Meaning>): Meaning | undefined {
  return word === ""
    ? undefined
    : flags.find(([flag]) => flag.startsWith(word) || word.startsWith(flag))?.[1];
}

/** Notes a flag in a job. Of two that ask for a restart, the later counts. */
export function addFlag(job: Job, word: string, meaning: Directive | "help"): void {
  if (meaning === "help" || meaning === "simulate") job.specialFlag ??= word;
  if (meaning === "help") return void (job.showsHelp = true);
  if (meaning === "reboot") job.directives.delete("reboot-auto");
  if (meaning === "reboot-auto") job.directives.delete("reboot");
  job.directives.add(meaning);
}

export function readWords(words: readonly string[], flags: Flags): Job {
  const job = emptyJob();
  for (const word of words) {
    const meaning = meaningOfFlag(word, flags);
    if (meaning) addFlag(job, word, meaning);
    else job.requests.push(parseRequest(word));
  }
  refuseEightByteWrites(job);
  return job;
}

const LATE_PART = /%\w\w+%|%\w/g;

/** `read` reads whole words. Each late operation is tried with a harmless number in every gap. */
export function readLateWords<J extends Job>(
  words: readonly string[],
  read: (words: readonly string[]) => J,
): LateJob<J> {
  const late = words.filter(isDynamic);
  const shaped = late.filter((word) => /^[^-$@!][^=]*:[^=]/.test(word) && !word.includes(":="));
  // The widest size that every tool writes leaves room for a value that is given outright.
  read(shaped.map((word) => word.replace(/\([^()]*%[^()]*\)/g, "(7)").replace(LATE_PART, "0")));
  const job = read(words.filter((word) => !isDynamic(word)));
  const operations = words.filter((word) => !word.startsWith("-"));
  return { job, operations: shaped.length === late.length ? operations : undefined };
}
