// The little of UEFI 2.10 and UEFI Shell 2.2 that fwsh.efi uses. Members that it never calls are `void *`.
// The Windows targets that build it already use the UEFI calling conventions.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef uint16_t Char;
typedef uint64_t Status;

#define FAILURE(code) (1ull << 63 | (code))
#define SUCCESS 0ull
#define INVALID_PARAMETER FAILURE(0x02)
#define UNSUPPORTED FAILURE(0x03)
#define BAD_BUFFER_SIZE FAILURE(0x04)
#define BUFFER_TOO_SMALL FAILURE(0x05)
#define DEVICE_ERROR FAILURE(0x07)
#define WRITE_PROTECTED FAILURE(0x08)
#define OUT_OF_RESOURCES FAILURE(0x09)
#define VOLUME_CORRUPTED FAILURE(0x0A)
#define VOLUME_FULL FAILURE(0x0B)
#define NOT_FOUND FAILURE(0x0E)
#define ACCESS_DENIED FAILURE(0x0F)
#define NOT_STARTED FAILURE(0x13)
#define ABORTED FAILURE(0x15)
#define INCOMPATIBLE_VERSION FAILURE(0x19)
#define SECURITY_VIOLATION FAILURE(0x1A)
#define NOT_EQUAL FAILURE(0x1B)

static inline bool failed(Status status) { return status >> 63; }

/** Returns a failure to the caller. */
#define TRY(call) \
  do { \
    Status tried = (call); \
    if (failed(tried)) return tried; \
  } while (0)

enum { LOADER_DATA = 2, BOOT_SERVICES_DATA = 4, RESET_COLD = 0, RESET_SHUTDOWN = 2 };

/** As stored: the first three groups are little-endian. */
typedef struct {
  _Alignas(8) uint8_t bytes[16];
} Guid;

#define GUID(a, b, c, ...) \
  {{(a) & 0xFF, (a) >> 8 & 0xFF, (a) >> 16 & 0xFF, (a) >> 24, (b) & 0xFF, (b) >> 8, (c) & 0xFF, (c) >> 8, __VA_ARGS__}}
#define LOADED_IMAGE_GUID GUID(0x5B1B31A1, 0x9562, 0x11D2, 0x8E, 0x3F, 0x00, 0xA0, 0xC9, 0x69, 0x72, 0x3B)
#define SHELL_PARAMETERS_GUID GUID(0x752F3136, 0x4E16, 0x4FDC, 0xA2, 0x2A, 0xE5, 0xF4, 0x68, 0x12, 0xF4, 0xCA)
#define SHELL_GUID GUID(0x6302D008, 0x7F9B, 0x4F30, 0x87, 0xAC, 0x60, 0xC9, 0xFE, 0xF5, 0xDA, 0x4E)
#define FILE_SYSTEM_GUID GUID(0x964E5B22, 0x6459, 0x11D2, 0x8E, 0x39, 0x00, 0xA0, 0xC9, 0x69, 0x72, 0x3B)
#define VOLUME_INFO_GUID GUID(0x09576E93, 0x6D3F, 0x11D2, 0x8E, 0x39, 0x00, 0xA0, 0xC9, 0x69, 0x72, 0x3B)
#define TEXT_OUTPUT_GUID GUID(0x387477C2, 0x69C7, 0x11D2, 0x8E, 0x39, 0x00, 0xA0, 0xC9, 0x69, 0x72, 0x3B)
#define SMBIOS_GUID GUID(0xEB9D2D31, 0x2D88, 0x11D3, 0x9A, 0x16, 0x00, 0x90, 0x27, 0x3F, 0xC1, 0x4D)
#define SMBIOS3_GUID GUID(0xF2FD1544, 0x9794, 0x4A2C, 0x99, 0x2E, 0xE5, 0xBB, 0xCF, 0x20, 0xE3, 0x94)

typedef struct {
  uint64_t signature;
  uint32_t revision, size, crc, reserved;
} TableHeader;

typedef struct TextOutput {
  void *reset;
  Status (*output_string)(struct TextOutput *, const Char *);
  void *test_string, *query_mode, *set_mode, *set_attribute;
  Status (*clear_screen)(struct TextOutput *);
  void *set_cursor_position;
  Status (*enable_cursor)(struct TextOutput *, bool is_visible);
} TextOutput;

typedef struct {
  uint16_t scan_code;
  Char character;
} Key;

enum { SCAN_DELETE = 0x08, SCAN_ESCAPE = 0x17 };

typedef struct TextInput {
  void *reset;
  Status (*read_key)(struct TextInput *, Key *);
  void *key_event;
} TextInput;

enum { OPEN_READ = 1, OPEN_WRITE = 3, IS_FOLDER = 0x10 };
#define OPEN_CREATE (1ull << 63 | OPEN_WRITE)

typedef struct File {
  uint64_t revision;
  Status (*open)(struct File *, struct File **opened, const Char *path, uint64_t mode, uint64_t attributes);
  Status (*close)(struct File *);
  Status (*remove)(struct File *);
  Status (*read)(struct File *, size_t *size, void *buffer);
  Status (*write)(struct File *, size_t *size, const void *buffer);
  Status (*get_position)(struct File *, uint64_t *);
  Status (*set_position)(struct File *, uint64_t);
  Status (*get_info)(struct File *, const Guid *, size_t *size, void *info);
  void *set_info;
  Status (*flush)(struct File *);
} File;

typedef struct {
  uint16_t year;
  uint8_t month, day, hour, minute, second, rest[9];
} Time;

/** What reading a folder gives. */
typedef struct {
  uint64_t size, file_size, physical_size;
  Time created, accessed, modified;
  uint64_t attributes;
  Char name[];
} FileInfo;

typedef struct {
  uint64_t size, is_read_only, volume_size, free_space;
  /** The size of a block, and the label. */
  uint8_t rest[256];
} VolumeInfo;

typedef struct FileSystem {
  uint64_t revision;
  Status (*open_volume)(struct FileSystem *, File **root);
} FileSystem;

typedef struct {
  void *execute;
  const Char *(*get_env)(const Char *name);
  Status (*set_env)(const Char *name, const Char *value, bool is_volatile);
} Shell;

typedef struct {
  Char **argv;
  size_t argc;
  /** Opaque by the specification; every shell built from EDK2 hands out file protocols. */
  File *input;
} ShellParameters;

typedef struct {
  uint32_t revision;
  void *parent, *system, *device;
  /** A device path. */
  const uint8_t *path;
  void *reserved;
  uint32_t options_size;
  const uint8_t *options;
} LoadedImage;

typedef struct {
  TableHeader header;
  void *time[4], *virtual_memory[2];
  Status (*get_variable)(const Char *name, const Guid *, uint32_t *attributes, size_t *size, void *data);
  Status (*get_next_variable_name)(size_t *name_size, Char *name, Guid *);
  Status (*set_variable)(const Char *name, const Guid *, uint32_t attributes, size_t size, const void *data);
  void *get_next_high_monotonic_count;
  void (*reset_system)(int type, Status, size_t size, void *data);
} RuntimeServices;

typedef struct {
  TableHeader header;
  void *priority[2], *pages[3];
  Status (*allocate_pool)(int type, size_t size, void **buffer);
  Status (*free_pool)(void *buffer);
  void *create_event, *set_timer;
  Status (*wait_for_event)(size_t count, void **events, size_t *index);
  void *signal_event, *close_event, *check_event;
  Status (*install_protocol)(void **handle, const Guid *, int type, void *interface);
  void *reinstall_protocol, *uninstall_protocol;
  Status (*handle_protocol)(void *handle, const Guid *, void **interface);
  void *reserved, *locate[4], *images[5], *get_next_monotonic_count;
  Status (*stall)(size_t microseconds);
  Status (*set_watchdog)(size_t seconds, uint64_t code, size_t size, const Char *data);
  void *drivers[2], *open_protocol[3], *protocols_per_handle, *locate_handle_buffer;
  Status (*locate_protocol)(const Guid *, void *registration, void **interface);
} BootServices;

typedef struct {
  Guid guid;
  const uint8_t *table;
} ConfigurationTable;

typedef struct {
  TableHeader header;
  Char *vendor;
  uint32_t revision;
  void *input_handle;
  TextInput *input;
  void *output_handle;
  TextOutput *output;
  void *error_handle, *error;
  RuntimeServices *runtime;
  BootServices *boot;
  size_t table_count;
  const ConfigurationTable *tables;
} SystemTable;

Status efi_main(void *image, SystemTable *table);
