// Just enough firmware to run fwsh.efi's own source on the host, under sanitizers.
// Each line of standard input sets up a part of the next call, and `call` makes it. `restart` forgets
// the machine. Text and data are hex.
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host_volume.h"

/** `fault`: `-` none, `p` write protected, `s` takes only signed writes,
 * `i` ignores writes, `o` takes one write only, `g` stores garbage once. */
typedef struct {
  Bytes name, guid, data;
  char fault;
} Variable;

enum { ATTRIBUTES = 3 };

static Variable variables[64];
static size_t variable_count, input_position;
static size_t key_position, lasting_count;
static Bytes command_line, input, keys, smbios, own_path;
static void *lasting[4096], *installed;
static bool has_shell = true;
extern bool has_no_keyboard;
static long allocations_left = -1;

static Bytes next_bytes(void) {
  const char *digits = strtok(NULL, " \n");
  size_t size = digits ? strlen(digits) / 2 : 0;
  Bytes bytes = {malloc(size), size};
  for (size_t index = 0; index < size; index++) {
    bytes.at[index] = (uint8_t)strtol((char[]){digits[2 * index], digits[2 * index + 1], 0}, NULL, 16);
  }
  return bytes;
}

void report(const char *kind, const void *bytes, size_t size) {
  printf("%s ", kind);
  for (size_t index = 0; index < size; index++) printf("%02x", ((const uint8_t *)bytes)[index]);
  printf("\n");
}

size_t size_of(const Char *text) {
  size_t length = 0;
  while (text[length]) length++;
  return length * sizeof(Char);
}

static Variable *find(const Char *name, const Guid *guid) {
  for (Variable *variable = variables; variable < variables + variable_count; variable++) {
    if (variable->name.size != size_of(name) + sizeof(Char) || memcmp(variable->guid.at, guid, 16)) continue;
    if (!memcmp(variable->name.at, name, variable->name.size)) return variable;
  }
  return NULL;
}

static Status give(Bytes bytes, size_t *size, void *buffer) {
  bool fits = *size >= bytes.size;
  *size = bytes.size;
  if (fits) memcpy(buffer, bytes.at, bytes.size);
  return fits ? SUCCESS : BUFFER_TOO_SMALL;
}

static Status get_variable(const Char *name, const Guid *guid, uint32_t *attributes, size_t *size, void *data) {
  const Variable *variable = find(name, guid);
  if (!variable || !variable->data.size) return NOT_FOUND;
  *attributes = ATTRIBUTES;
  return give(variable->data, size, data);
}

static Status get_next_variable_name(size_t *size, Char *name, Guid *guid) {
  if (*name && !find(name, guid)) return INVALID_PARAMETER;
  const Variable *next = *name ? find(name, guid) + 1 : variables;
  while (next < variables + variable_count && !next->data.size) next++;
  if (next == variables + variable_count) return NOT_FOUND;
  TRY(give(next->name, size, name));
  memcpy(guid, next->guid.at, 16);
  return SUCCESS;
}

static Status set_variable(const Char *name, const Guid *guid, uint32_t attributes, size_t size, const void *data) {
  Variable *variable = find(name, guid);
  report("set", name, size_of(name));
  if (!variable || attributes != ATTRIBUTES) return INVALID_PARAMETER;
  if (variable->fault == 'p') return WRITE_PROTECTED;
  if (variable->fault == 's') return SECURITY_VIOLATION;
  if (variable->fault != 'i') {
    variable->data = (Bytes){realloc(variable->data.at, size + 1), size};
    if (size) memcpy(variable->data.at, data, size);
  }
  if (variable->fault == 'o') variable->fault = 'p';
  if (variable->fault == 'g') variable->data.at[0] ^= 0xFF, variable->fault = '-';
  return SUCCESS;
}

static void reset_system(int type, Status status, size_t size, void *data) { report("reset", NULL, 0); }

static Status allocate_pool(int type, size_t size, void **buffer) {
  if (allocations_left-- == 0) return OUT_OF_RESOURCES;
  *buffer = malloc(size);
  if (type == BOOT_SERVICES_DATA) lasting[lasting_count++] = *buffer;
  return SUCCESS;
}

static Status free_pool(void *buffer) {
  for (size_t index = 0; index < lasting_count; index++) {
    if (lasting[index] == buffer) lasting[index] = lasting[--lasting_count];
  }
  free(buffer);
  return SUCCESS;
}

static Status output_string(TextOutput *self, const Char *text) {
  report("print", text, size_of(text));
  return SUCCESS;
}

static Status read_file(File *self, size_t *size, void *buffer) {
  if (*size > input.size - input_position) *size = input.size - input_position;
  memcpy(buffer, input.at + input_position, *size);
  input_position += *size;
  return SUCCESS;
}

static Status get_position(File *self, uint64_t *position) {
  *position = input_position;
  return input.at ? SUCCESS : FAILURE(3);
}

static Status wait_for_event(size_t count, void **events, size_t *index) {
  return key_position < keys.size ? SUCCESS : DEVICE_ERROR;
}

static Status read_key(TextInput *self, Key *key) {
  *key = (Key){0, keys.at[key_position++]};
  return SUCCESS;
}

static Status set_env(const Char *name, const Char *value, bool is_volatile) {
  report("env", value, size_of(value));
  return SUCCESS;
}

static const Char *get_env(const Char *name) { return NULL; }
static Status stall(size_t microseconds) { return SUCCESS; }
static Status set_watchdog(size_t seconds, uint64_t code, size_t size, const Char *data) { return SUCCESS; }

static Status give_protocol(void *found, void **interface) { return (*interface = found) ? SUCCESS : UNSUPPORTED; }

static Status handle_protocol(void *handle, const Guid *guid, void **interface) {
  static File file = {.read = read_file, .get_position = get_position};
  static ShellParameters shell = {.input = &file};
  static LoadedImage image;
  image = (LoadedImage){.device = &image, .path = own_path.at, .options = command_line.at,
                        .options_size = (uint32_t)command_line.size};
  if (!memcmp(guid, &(Guid)LOADED_IMAGE_GUID, 16)) return give_protocol(&image, interface);
  if (!memcmp(guid, &(Guid)TEXT_OUTPUT_GUID, 16)) return give_protocol(handle, interface);
  if (!memcmp(guid, &(Guid)FILE_SYSTEM_GUID, 16)) return give_protocol(&file_system, interface);
  return give_protocol(has_shell ? &shell : NULL, interface);
}

static Status locate_protocol(const Guid *guid, void *registration, void **interface) {
  static Shell shell = {.get_env = get_env, .set_env = set_env};
  return give_protocol(memcmp(guid, &(Guid)SHELL_GUID, 16) ? installed : has_shell ? &shell : NULL, interface);
}

static Status install_protocol(void **handle, const Guid *guid, int type, void *interface) {
  installed = interface;
  return SUCCESS;
}

static Status clear_screen(TextOutput *self) {
  return SUCCESS;
}

static Status enable_cursor(TextOutput *self, bool is_visible) {
  return SUCCESS;
}

static void call(void) {
  static TextOutput output = {.output_string = output_string, .clear_screen = clear_screen,
                              .enable_cursor = enable_cursor};
  TextInput keyboard = {.read_key = read_key};
  RuntimeServices runtime = {.get_variable = get_variable, .get_next_variable_name = get_next_variable_name,
                             .set_variable = set_variable, .reset_system = reset_system};
  BootServices boot = {.allocate_pool = allocate_pool, .free_pool = free_pool, .handle_protocol = handle_protocol,
                       .wait_for_event = wait_for_event, .install_protocol = install_protocol, .stall = stall,
                       .set_watchdog = set_watchdog, .locate_protocol = locate_protocol};
  uint8_t entry_point[0x18] = "_SM3_";
  memcpy(entry_point + 0x0C, &smbios.size, 4);
  memcpy(entry_point + 0x10, &smbios.at, 8);
  ConfigurationTable table = {SMBIOS3_GUID, entry_point};
  has_no_keyboard = false;
  Status status = efi_main(&boot, &(SystemTable){.output = &output, .output_handle = &output,
                                                 .input = &keyboard, .runtime = &runtime, .boot = &boot,
                                                 .table_count = smbios.at != NULL, .tables = &table});
  if (status && !failed(status)) abort();
  for (Variable *variable = variables; variable < variables + variable_count; variable++) {
    report("data", variable->data.at, variable->data.size);
  }
  report_written_files();
  report("status", &(uint8_t){(uint8_t)status}, 1);
  free(command_line.at), free(input.at), free(keys.at);
  command_line = input = keys = (Bytes){0};
  input_position = key_position = 0;
  allocations_left = -1;
}

static void forget_variables(void) {
  for (Variable *variable = variables; variable < variables + variable_count; variable++) {
    free(variable->name.at), free(variable->guid.at), free(variable->data.at);
  }
  variable_count = 0;
}

static void replace(Bytes *bytes) {
  free(bytes->at);
  *bytes = next_bytes();
}

static void restart(void) {
  forget_variables();
  forget_files();
  while (lasting_count) free(lasting[--lasting_count]);
  free(smbios.at), free(own_path.at);
  smbios = own_path = (Bytes){0}, installed = NULL, has_shell = true;
}

int main(void) {
  char *line = NULL;
  for (size_t capacity = 0; getline(&line, &capacity, stdin) > 0;) {
    const char *word = strtok(line, " \n");
    if (!strcmp(word, "line")) replace(&command_line);
    if (!strcmp(word, "input")) replace(&input);
    if (!strcmp(word, "keys")) replace(&keys);
    if (!strcmp(word, "smbios")) replace(&smbios);
    if (!strcmp(word, "path")) replace(&own_path);
    if (!strcmp(word, "no-shell")) has_shell = false;
    if (!strcmp(word, "allocations")) allocations_left = atol(strtok(NULL, " \n"));
    if (!strcmp(word, "writes")) write_status = strtoull(strtok(NULL, " \n"), NULL, 10);
    if (!strcmp(word, "file")) {
      Bytes path = next_bytes();
      put_file(path, next_bytes());
    }
    if (!strcmp(word, "no-variables")) forget_variables();
    if (!strcmp(word, "variable")) {
      Variable *variable = &variables[variable_count++];
      variable->fault = *strtok(NULL, " \n");
      variable->name = next_bytes(), variable->guid = next_bytes(), variable->data = next_bytes();
    }
    if (!strcmp(word, "call")) call();
    if (!strcmp(word, "restart")) restart();
  }
  free(line);
}
