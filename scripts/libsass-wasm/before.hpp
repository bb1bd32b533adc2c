// Compiled ahead of LibSass's source: what the engine gives the module, and what edits.mjs calls.

#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <string>
#include <unistd.h>

#define FROM_ENGINE(name) __attribute__((import_module("engine"), import_name(#name)))

// The engine splits lists of paths itself, since the colon of a Windows drive must not do so.
#define PATH_SEP '\x1f'

// These are the module's only way to the disk. The caller frees the text that they return.
namespace engine {
  FROM_ENGINE(current_directory) char* current_directory();
  FROM_ENGINE(is_file) bool is_file(const char* path);
  FROM_ENGINE(read_file) char* read_file(const char* path);

  static bool on_windows;

  inline std::string take(char* text) {
    std::string result(text);
    std::free(text);
    return result;
  }
}

// LibSass takes two numbers for the same map key, and two selectors for the same one, if their
// hashes are equal. With the 32 bits of a size_t here, that would happen by chance.
struct wide_hash {
  uint64_t operator()(uint64_t value) const { return value; }
  uint64_t operator()(size_t value) const { return value; }
  uint64_t operator()(int value) const { return value; }

  uint64_t operator()(double value) const {
    uint64_t bits;
    std::memcpy(&bits, &value, sizeof bits);
    return value == 0 ? 0 : mix(bits);
  }

  uint64_t operator()(const std::string& text) const {
    uint64_t hash = 0xcbf29ce484222325;
    for (unsigned char byte : text) hash = (hash ^ byte) * 0x100000001b3;
    return mix(hash);
  }

  static uint64_t mix(uint64_t bits) {
    bits = (bits ^ bits >> 32) * 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 29) * 0xbf58476d1ce4e5b9;
    return bits ^ bits >> 32;
  }
};
