// A store's id means something only within its form set. If a dump loses the lines where one form set ends and the
// next begins, the second one's questions would take the first one's variables.
import { count } from "../../common/text.ts";
import { FormsBuilder, type QuestionHeader, tidy } from "../ifr/builder.ts";
import type { Access, CatalogPart, Option, VarStore } from "../model.ts";

/** The shortest opcode of a form set. */
const FORM_SET_BYTES = 23;
/** With two Ends, a package's header and a form before the first question, and without any store. */
const WHOLE_HEAD_BYTES = 42;
/** More than any one store takes. */
const DECLARATIONS_BYTES = 96;

/** Whether a form set could begin in a gap of so many bytes, given what stands on either side of it. */
export function mayHideFormSet(bytes: number, isAfterForm: boolean, isBeforeHead: boolean): boolean {
  return bytes < 0 ||
    bytes >= (!isAfterForm ? DECLARATIONS_BYTES : isBeforeHead ? FORM_SET_BYTES : WHOLE_HEAD_BYTES);
}

/** A builder for text, which takes the address from each question that may not be where it seems. */
export class GuardedBuilder extends FormsBuilder {
  /** How many questions there are so far. Places are given in questions too. */
  #count = 0;
  #withheld = new Set<number>();
  /** Where another form set may have begun, unless a link from before leads to a form after. */
  #doubts: number[] = [];
  /** Where another form set has surely begun. */
  #crossing = Infinity;
  #formStart = 0;
  #lastSure = 0;
  #stores = new Map<number, VarStore>();
  #formIds = new Set<number>();
  #questions = new Map<number, { index: number; header: QuestionHeader }>();
  #links = new Map<number, { prompt: string; doubts: number }>();
  /** Whether the last form is sure to be of the form set that was last begun. */
  isSure = true;

  get hasForm(): boolean {
    return this.#formIds.size > 0;
  }

  /** Says that a form set may begin here. */
  doubt(): void {
    this.#doubts.push(this.#count);
  }

  /** Says that one may have begun anywhere since the last form that was sure. */
  doubtSinceSure(): void {
    this.#doubts.push(this.#lastSure);
  }

  withholdLast(): void {
    this.#withheld.add(this.#count - 1);
  }

  /** Whether an offset lies past the end of a store, where a bit field's would if it were taken for bytes. */
  isPastEnd(storeId: number, offset: number): boolean {
    return offset >= (this.#stores.get(storeId)?.size ?? Infinity);
  }

  override formSet(guid: string, title: string): void {
    this.#close();
    super.formSet(guid, title);
  }

  override store(id: number, varStore: VarStore): void {
    if (this.#stores.has(id) && this.hasForm) this.#cross(this.#count);
    this.#stores.set(id, varStore);
    super.store(id, varStore);
  }

  override form(id: number, title: string): void {
    if (this.#formIds.has(id)) this.#cross(this.#formStart);
    this.#formIds.add(id);
    this.#formStart = this.#count;
    const link = this.#links.get(id);
    if (link && link.prompt !== "" && link.prompt === tidy(title)) this.#doubts.splice(link.doubts);
    this.isSure = link?.prompt === tidy(title) && this.#doubts.length === 0;
    if (this.isSure) this.#lastSure = this.#count;
    super.form(id, title);
  }

  override link(prompt: string, formId: number, formSetGuid?: string, access?: Access): void {
    if (!this.#links.has(formId)) {
      this.#links.set(formId, { prompt: tidy(prompt), doubts: this.#doubts.length });
    }
    super.link(prompt, formId, formSetGuid, access);
  }

  override question(header: QuestionHeader): void {
    this.#note(header);
    super.question(header);
  }

  override wholeQuestion(
    header: QuestionHeader,
    options: readonly Option[],
    standard?: bigint,
    manufacturing?: bigint,
  ): void {
    this.#note(header);
    super.wholeQuestion(header, options, standard, manufacturing);
  }

  override finish(notes: string[] = []): CatalogPart {
    this.#close();
    const part = super.finish(notes);
    const lost = Array.from(this.#withheld, (index) => part.questions[index]).filter((question) =>
      question?.store
    );
    for (const question of lost) Object.assign(question, { store: null, offset: null, bits: undefined });
    if (lost.length === 0) return part;
    const note = `lines are lost that the address of ${count(lost.length, "question")} rests on (no address)`;
    return { ...part, notes: [...part.notes, note] };
  }

  /** A compiler gives each question of a form set an id of its own. A script that makes up a dump may give all one. */
  #note(header: QuestionHeader): void {
    const earlier = header.id > 0 ? this.#questions.get(header.id) : undefined;
    const isAnother = earlier && earlier.index < this.#count - 1 &&
      (earlier.header.offset !== header.offset || earlier.header.prompt !== header.prompt);
    if (isAnother) this.#cross(this.#formStart);
    this.#questions.set(header.id, { index: this.#count++, header });
  }

  /** An id is used again, so a form set has begun: at the first doubt, or if there was none, as early as `start`. */
  #cross(start: number): void {
    this.#crossing = Math.min(this.#crossing, this.#doubts[0] ?? start);
  }

  #close(): void {
    const first = this.#doubts.reduce((least, doubt) => Math.min(least, doubt), this.#crossing);
    for (let index = first; index < this.#count; index++) this.#withheld.add(index);
    [this.#doubts, this.#crossing, this.isSure] = [[], Infinity, true];
    this.#formStart = this.#lastSure = this.#count;
    for (const seen of [this.#stores, this.#formIds, this.#questions, this.#links]) seen.clear();
  }
}
