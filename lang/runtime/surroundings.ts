import { Environment } from "./environment.ts";

/**
 * `cwd` and `path` are the shell's variables, `alias NAME` is an alias's text, `made` says whether a folder was
 * made, and `written` lists the names of the scripts that were written, moved or removed.
 */
type Fact = "cwd" | "path" | "made" | "written" | `alias ${string}`;

/** Empty where there is nothing, and undefined where it is known only at run time. */
type Value = string | undefined;

/** A loop could otherwise make new values for ever. */
const MAX_VALUES = 64;

const NOTHING: ReadonlySet<Value> = new Set([""]);

/** What decides which script a line calls, with every value that each fact can have at that line. */
export class Surroundings {
  /** Those of a new shell. */
  static readonly START: Surroundings = new Surroundings(new Map())
    .with("cwd", ["FS0:"]).with("path", [new Environment(["FS0:"], () => "").get("path")]);

  readonly #facts: ReadonlyMap<Fact, ReadonlySet<Value>>;

  private constructor(facts: ReadonlyMap<Fact, ReadonlySet<Value>>) {
    this.#facts = facts;
  }

  get(fact: Fact): Value[] {
    return [...this.#values(fact)];
  }

  with(fact: Fact, values: Iterable<Value>): Surroundings {
    const all = new Set(values);
    return new Surroundings(
      new Map(this.#facts).set(fact, all.size > MAX_VALUES ? new Set([undefined]) : all),
    );
  }

  /** What holds where two ways through a script meet. It is this very object if the other adds nothing. */
  joined(other: Surroundings): Surroundings {
    if (other === this) return this;
    return [...new Set([...this.#facts.keys(), ...other.#facts.keys()])].reduce(
      (result: Surroundings, fact) => {
        const [own, added] = [this.#values(fact), other.#values(fact)];
        return own.has(undefined) || added.isSubsetOf(own) ? result : result.with(fact, own.union(added));
      },
      this,
    );
  }

  /** Equal for equal surroundings. */
  get key(): string {
    return JSON.stringify([...this.#facts].map(([fact, values]) => [fact, [...values].sort()]).sort());
  }

  #values(fact: Fact): ReadonlySet<Value> {
    return this.#facts.get(fact) ?? NOTHING;
  }
}
