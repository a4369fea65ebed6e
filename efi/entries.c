#include "entries.h"

#include "files.h"
#include "rows.h"
#include "short_script.h"
#include "steps.h"
#include "store.h"

#define MENU_PATH u"fwsh-menu\\menu.txt"

enum { FORMAT = 1 };

static Status add_entry(Entries *entries, Entry entry) {
  Entry **place = &entries->first;
  while (*place) place = &(*place)->next;
  Text script, calls;
  if (!(*place = allocate(sizeof entry))) return out_of_memory();
  **place = entry;
  entries->count++;
  // What the file itself says counts before what was worked out from an earlier version of it.
  if (failed(read_text_file(entry.file, &script)) || !read_short_script(script, &calls)) return SUCCESS;
  **place = (Entry){.file = entry.file, .arguments = entry.arguments, .is_short = true};
  return add_bytes(&(*place)->calls, calls.at, calls.length * sizeof(Char));
}

static Status check_file(const Rows *rows, Entry *entry, bool *is_stale) {
  uint64_t crc;
  Bytes bytes;
  TRY(number_in_row(rows, 2, UINT32_MAX, &crc));
  if (!failed(read_file(rows->fields[1], &bytes)) && crc32(0, bytes.at, bytes.length) == crc) return SUCCESS;
  *is_stale = true;
  entry->unknown = formatted("%t has changed since fwsh stick looked at it", rows->fields[1]);
  return entry->unknown.at ? SUCCESS : OUT_OF_RESOURCES;
}

/** Each entry's rows end with its `script` row. */
static Status read_manifest(Entries *entries) {
  Text text;
  Rows rows;
  uint64_t start;
  TRY(read_text_file(text_of(MENU_PATH), &text));
  TRY(open_rows(&rows, text_of(MENU_PATH), text, "fwsh-menu", FORMAT));
  TRY(number_in_row(&rows, 3, CAPTURES_AT_ONCE, &start));
  bool is_stale = false, is_first = true;
  for (Entry entry = {0}; rows.rest.length;) {
    TRY(next_row(&rows));
    Text first = rows.fields[1];
    if (is_row(&rows, "call")) {
      TRY(add_bytes(&entry.calls, first.at, first.length * sizeof(Char)));
      TRY(add_bytes(&entry.calls, u"\n", sizeof(Char)));
    } else if (is_row(&rows, "unknown")) entry.unknown = first;
    else if (is_row(&rows, "file")) TRY(check_file(&rows, &entry, &is_stale));
    else if (is_row(&rows, "script") && first.length) {
      entry.file = first, entry.arguments = rows.fields[2];
      if (is_stale) entry.calls = (Bytes){0};
      bool is_there = file_exists(first);
      if (is_there) TRY(add_entry(entries, entry));
      entries->has_default |= is_first && is_there;
      entry = (Entry){0}, is_stale = is_first = false;
    } else return fail_in_row(&rows);
  }
  entries->start = (Start)start;
  return SUCCESS;
}

static bool is_listed(const Entries *entries, Text file) {
  for (const Entry *entry = entries->first; entry; entry = entry->next) {
    if (same_name(entry->file, file)) return true;
  }
  return false;
}

Status read_entries(Entries *entries) {
  *entries = (Entries){0};
  FolderEntry *files;
  Status status = read_manifest(entries);
  if (failed(status)) *entries = (Entries){0};
  TRY(list_folder(text_of(u""), &files));
  for (; files; files = files->next) {
    Text stem = files->name;
    // macOS leaves a ._ file beside each one that it copies.
    if (files->is_folder || !drop_ending(&stem, ".nsh") || !stem.length || first_of(stem) == '.') continue;
    if (is_keyword(stem, "startup") || drop_ending(&stem, "-undo") || is_listed(entries, files->name)) continue;
    TRY(add_entry(entries, (Entry){.file = files->name, .unknown = text_of(u"fwsh stick has not looked at it")}));
  }
  return status == NOT_FOUND ? SUCCESS : status;
}

Text owner_of(const Entry *entry) {
  Text stem = entry->file;
  drop_ending(&stem, ".nsh");
  return stem;
}

Text command_of(const Entry *entry) {
  Bytes line = {0};
  Printer earlier = collect_into(&line);
  print("\".\\");
  for (size_t index = 0; index < entry->file.length; index++) {
    if (is_one_of(entry->file.at[index], "^%#")) print("^");
    print_char(entry->file.at[index]);
  }
  say("\" %t", entry->arguments);
  return failed(stop_collecting(earlier)) ? (Text){0} : copy_of(trimmed(text_in(line)));
}

void print_entry(const Entry *entry) { say(entry->arguments.length ? "%t %t" : "%t", entry->file, entry->arguments); }

Status make_plan(const Entry *entry, Plan *plan) {
  *plan = (Plan){0};
  for (Text calls = text_in(entry->calls); calls.length;) {
    plan->request.action = APPLY;
    TRY(parse_arguments(&plan->request, take_line(&calls)));
  }
  return stage_request(&plan->request, &plan->stage);
}

static const char APPLIED[] = "applied", REVERTED[] = "reverted by the firmware";

/** Whether a value is gone although the script was the last to write there, as far as the backup knows. */
static bool is_reverted(const Backup *backup, Text owner, Address address, const Variable *variable, uint64_t value) {
  address.variable = variable->id;
  if (!backup || !lies_inside(&address, &variable->stored) || value_at(variable->stored.data, &address) == value) {
    return false;
  }
  const Record *last = last_write_at(backup, &address);
  return last && is_owner(last->run, owner) && is_same_place(&last->address, &address) && last->written == value;
}

/** For a script whose writes are unknown: how the values that it last changed stand. */
static const char *state_of_last_run(const Backup *backup, Text owner) {
  const Record *record = backup ? backup->last : NULL;
  while (record && (record->run->has_failed || record->run->folder.length || !is_owner(record->run, owner))) {
    record = record->previous;
  }
  const char *state = record ? "applied, as it last ran" : "unknown";
  Stage stage = {0};
  for (const Run *run = record ? record->run : NULL; record && record->run == run; record = record->previous) {
    Variable *variable;
    const Address *address = &record->address;
    if (!address->size || failed(open_variable(&stage, &address->variable, (Origin){owner, 0}, &variable))) {
      return "unknown";
    }
    if (is_reverted(backup, owner, *address, variable, record->written)) return REVERTED;
    bool holds = lies_inside(address, &variable->stored) && value_at(variable->stored.data, address) == record->written;
    if (!holds && last_write_at(backup, address)->run != run) state = "not applied";
  }
  return state;
}

static const char *judge(const Entry *entry, const Backup *backup) {
  Plan plan;
  Status status = make_plan(entry, &plan);
  if (failed(status)) return "cannot run here";
  Text owner = plan.request.operand.length ? plan.request.operand : owner_of(entry);
  if (entry->unknown.length) return state_of_last_run(backup, owner);
  if (!has_writes(&plan.request)) return "writes nothing";
  if (!has_changes(&plan.stage)) return APPLIED;
  for (const Step *step = plan.request.first; step; step = step->next) {
    if (step->kind != WRITE) continue;
    uint64_t wanted = value_at(step->variable->staged.data, &step->address);
    if (is_reverted(backup, owner, step->address, step->variable, wanted)) return REVERTED;
  }
  return "not applied";
}

const char *state_of(const Entry *entry, const Backup *backup) {
  Printer earlier = printer;
  printer.is_muted = true;
  const char *state = judge(entry, backup);
  printer = earlier;
  return state;
}
