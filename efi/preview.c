#include "preview.h"

#include "machine.h"

Names names_for_this_machine(void) {
  Names names;
  Printer earlier = printer;
  printer.is_muted = true;
  bool fits = !failed(read_names(&names)) && !failed(check_machine(names.board, names.bios_version));
  printer = earlier;
  return fits ? names : (Names){0};
}

bool is_setting_of(const Setting *setting, const Variable *variable) {
  const VariableName *name = &setting->address.variable;
  return (name->has_guid ? is_same_variable(name, &variable->id) : same_text(name->name, variable->id.name)) &&
         (!setting->variable_size || setting->variable_size == variable->stored.size) &&
         lies_inside(&setting->address, &variable->stored);
}

/** Prints a change unless `told`, the old bytes with every change printed so far, has it already. */
static void tell(const Variable *variable, uint8_t *told, Address address, const Setting *setting) {
  uint64_t old = value_at(variable->stored.data, &address), value = value_at(variable->staged.data, &address);
  if (value_at(told, &address) == value) return;
  put_value(told, &address, value);
  print("  ");
  if (setting) {
    say("%t: ", setting->prompt);
    print_in_words(setting, old);
    print(" -> ");
    print_in_words(setting, value);
  } else {
    address.variable = (VariableName){.name = variable->id.name};
    print_address(&address);
    print(": ");
    print_hex(old, 2 * address.size);
    print(" -> ");
    print_hex(value, 2 * address.size);
  }
  end_line();
}

static Status print_changes_in(const Variable *variable, const Request *request, const Names *names) {
  const Content *stored = &variable->stored, *staged = &variable->staged;
  if (stored->size != staged->size || stored->attributes != staged->attributes) {
    say("  %t is %s\n", variable->id.name, !staged->size ? "deleted" : stored->size ? "replaced whole" : "created");
    return SUCCESS;
  }
  uint8_t *told = allocate(stored->size);
  if (!told) return out_of_memory();
  memcpy(told, stored->data, stored->size);
  for (size_t index = 0; index < names->count; index++) {
    const Setting *setting = &names->settings[index];
    if (setting->prompt.length && is_setting_of(setting, variable)) tell(variable, told, setting->address, setting);
  }
  for (const Step *step = request->first; step; step = step->next) {
    if (step->kind == WRITE && step->variable == variable) tell(variable, told, step->address, NULL);
  }
  for (uint32_t offset = 0; offset < stored->size; offset++) {
    tell(variable, told, (Address){.offset = offset, .size = 1, .width = 8}, NULL);
  }
  return SUCCESS;
}

Status print_changes(const Stage *stage, const Request *request) {
  Names names = names_for_this_machine();
  for (const Variable *variable = stage->first; variable; variable = variable->next) {
    if (is_changed(variable)) TRY(print_changes_in(variable, request, &names));
  }
  return SUCCESS;
}
