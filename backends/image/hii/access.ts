// AMI's setup data (`AMITSESetupData`): a record for each item of the main menus, which AMIBCP edits. It can hide an
// item, or give it an access level, which the BIOS then obeys in place of the item's conditions.
import type { Access } from "../../catalog/model.ts";
import { readGuid } from "../../common/guid.ts";
import { hasText, type ImageNode, uint } from "../node.ts";

const SETUP_DATA = "fe612b72-203c-47b1-8560-a66d946eb371";
/** Where the header keeps the offsets of its lists. */
const Header = { Pages: 0x2C, Controls: 0x30, FormSets: 0x40 } as const;
const Page = { FormSet: 8, FormId: 10, Count: 28, Controls: 32 } as const;
const Control = { QuestionId: 12, Flags: 28, Prompt: 60, Bytes: 62 } as const;
const IS_VISIBLE = 0x01;
/** By bits 1 and 2 of the flags. */
const LEVELS = [undefined, "extended-user", "user", "supervisor"] as const;

/** An item of the menus that is hidden or has an access level. */
export interface AccessEntry {
  formSet: string;
  formId: number;
  questionId: number;
  promptId: number;
  access: Access;
}

/** Undefined if these parts hold no setup data. */
export function accessEntriesOf(nodes: readonly ImageNode[]): AccessEntry[] | undefined {
  const data = nodes.find(({ guid, body }) => guid === SETUP_DATA && hasText(body, 0, "$SPF"))?.body;
  if (!data) return undefined;
  const [pages, controls, formSets] = Object.values(Header).map((field) => uint(data, field, 4));
  const entries: AccessEntry[] = [];
  // Damaged lists could name the same records without end.
  let room = data.length / 4;
  for (let index = 0; index < uint(data, pages, 4) && room-- > 0; index++) {
    const page = uint(data, pages + 4 + 4 * index, 4);
    const guidAt = formSets + uint(data, formSets + 4 + 4 * uint(data, page + Page.FormSet, 2), 4);
    if (guidAt + 16 > data.length) continue;
    const [formSet, formId] = [readGuid(data, guidAt), uint(data, page + Page.FormId, 2)];
    for (let item = 0; item < uint(data, page + Page.Count, 4) && room-- > 0; item++) {
      const control = controls + uint(data, page + Page.Controls + 4 * item, 4);
      const flags = data[control + Control.Flags];
      const access = flags & IS_VISIBLE ? LEVELS[flags >> 1 & 3] : "hidden";
      if (!access) continue;
      const [questionId, promptId] = [Control.QuestionId, Control.Prompt].map((at) =>
        uint(data, control + at, 2)
      );
      if (promptId !== 0 && control + Control.Bytes <= data.length) {
        entries.push({ formSet, formId, questionId, promptId, access });
      }
    }
  }
  return entries;
}
