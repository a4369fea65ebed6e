// The settings' names, which `fwsh stick` puts in fwsh-menu\names.txt. lang/tools/efi_names.ts is its other half.
#pragma once

#include "rows.h"

/** The owner, in the backup, of what is changed by name. */
#define BY_NAME u"by-name"

typedef struct Setting {
  /** What follows the `$`; empty if no name picks it alone. */
  Text reference;
  Text prompt, menu;
  Address address;
  /** 0 if it is unknown. */
  uint64_t variable_size;
  /** The range is as stored, so a `min` above `max` goes round through zero. */
  bool has_range, is_signed;
  uint64_t min, max;
  /** The rows after its own, of which its options come first. */
  Text options;
} Setting;

typedef struct Names {
  /** The machine that they are for; empty if any. */
  Text board, bios_version;
  Setting *settings;
  size_t count;
} Names;

/** NOT_FOUND, for a stick without names, is not printed; any other failure is. */
Status read_names(Names *names);
/** Takes the next option from a copy of `Setting.options`. */
bool take_option(Text *options, uint64_t *value, Text *label);
/** Whether the text holds the word, if case, spaces and punctuation are set aside. */
bool holds_loosely(Text text, Text word);

/** The number that a word means for a setting, if its menu offers that. A failure has been printed. */
Status parse_setting_value(const Setting *setting, Origin origin, Text word, uint64_t *value);
/** Makes a step of a setting, and adds the check of its variable's size to the request. `value` is NULL for a read. */
Status use_setting(Request *request, Step *step, const Setting *setting, const Text *value);
/** The same for the setting of a name, on the machine that the names are for. */
Status resolve_setting(Request *request, Step *step, Text name, const Text *value);

/** A value as the BIOS's own menu shows it. */
void print_in_words(const Setting *setting, uint64_t value);
void print_choices(const Setting *setting);
void print_named_result(const Step *step);
