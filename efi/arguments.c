#include "arguments.h"

#include "input.h"

enum { MEDIA_NODE = 4, FILE_NODE = 4, END_NODE = 0x7F, NODE_HEADER = 4, MAX_NODES = 64 };

Text own_path(void) {
  const LoadedImage *loaded = protocol_of(image, (Guid)LOADED_IMAGE_GUID);
  const uint8_t *node = loaded ? loaded->path : NULL;
  Bytes path = {0};
  Printer earlier = collect_into(&path);
  for (int count = 0; node && node[0] != END_NODE && count < MAX_NODES; count++) {
    size_t size = number_at(node + 2, 2);
    if (size < NODE_HEADER) break;
    for (size_t at = NODE_HEADER; node[0] == MEDIA_NODE && node[1] == FILE_NODE && at + 2 <= size; at += 2) {
      Char character = (Char)number_at(node + at, 2);
      if (!character) break;
      // Each node is one or more parts of the path, with or without its backslashes.
      bool is_separator = is_one_of(character, "\\/");
      if ((at == NODE_HEADER || is_separator) && last_of(text_in(path)) != '\\') print_char('\\');
      if (!is_separator) print_char(character);
    }
    node += size;
  }
  return failed(stop_collecting(earlier)) ? (Text){0} : text_in(path);
}

bool is_boot_file(void) {
  Text path = own_path();
  return skip_keyword(&path, "\\efi\\boot\\boot");
}

static Text last_part(Text path) {
  for (size_t cut; (cut = find(path, "\\/")) < path.length;) path = from(path, cut + 1);
  return path;
}

/** A boot entry usually holds only arguments, but a boot loader or an old shell may put the name before them. */
static bool is_own_name(Text word) {
  Text name = last_part(own_path());
  if (skip(&word, '"')) drop_ending(&word, "\"");
  if (find(word, "=") == word.length && drop_ending(&word, ".efi")) return true;
  return drop_ending(&name, ".efi") && same_name(last_part(word), name);
}

Status read_arguments(Text *arguments) {
  const LoadedImage *loaded = protocol_of(image, (Guid)LOADED_IMAGE_GUID);
  Bytes options = {0};
  *arguments = text_of(u"");
  if (!loaded || !loaded->options) return SUCCESS;
  TRY(add_bytes(&options, loaded->options, loaded->options_size));
  if (protocol_of(image, (Guid)SHELL_PARAMETERS_GUID)) {
    // The shell's own list of arguments has lost its quotes, so they are taken from the raw command line.
    Text line = text_in(options);
    for (*arguments = before(line, 0); arguments->length < line.length && line.at[arguments->length];) {
      arguments->length++;
    }
    take_word(arguments, NULL);
    return SUCCESS;
  }
  // efibootmgr stores ASCII unless it is told otherwise.
  TRY(decode(options, arguments));
  bool is_text = !is_binary(*arguments);
  for (size_t index = 0; index < arguments->length; index++) is_text &= arguments->at[index] >= ' ';
  // Some firmware keeps data of its own in the entry that it makes for a stick.
  if (!is_text && is_boot_file()) arguments->length = 0;
  else if (!is_text) {
    say("# Error: the boot entry's data is not one line of text\n");
    return INVALID_PARAMETER;
  }
  Text rest = *arguments;
  if (is_own_name(take_word(&rest, NULL))) *arguments = rest;
  return SUCCESS;
}

Status read_redirected(Request *request) {
  if (request->has_operations || request->help || request->version) return SUCCESS;
  const ShellParameters *shell = protocol_of(image, (Guid)SHELL_PARAMETERS_GUID);
  Text input;
  TRY(read_input(shell ? shell->input : NULL, &input));
  return parse_input(request, input);
}

bool is_empty(const Request *request) {
  return !request->first && !request->has_operations && request->reboot == NEVER && !request->board.length &&
         !request->bios_version.length;
}
