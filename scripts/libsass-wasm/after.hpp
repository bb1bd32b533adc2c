// Compiled after LibSass's source: its allocator, and what the engine calls besides the C API.

#define FOR_ENGINE(name) __attribute__((export_name(#name)))

namespace engine {
  FROM_ENGINE(on_import) Sass_Import_List on_import(const char*, Sass_Importer_Entry, Sass_Compiler*);
  FROM_ENGINE(on_call) Sass_Value* on_call(const Sass_Value*, Sass_Function_Entry, Sass_Compiler*);

  FOR_ENGINE(import_callback) Sass_Importer_Fn import_callback() { return on_import; }
  FOR_ENGINE(function_callback) Sass_Function_Fn function_callback() { return on_call; }

  FOR_ENGINE(prepare) void prepare(bool is_windows, unsigned seed) {
    on_windows = is_windows;
    Sass::Functions::rand.seed(seed);
  }

  FOR_ENGINE(stack_pointer) void* stack_pointer() { return __builtin_frame_address(0); }

  // Memory is in use from the end of the stack up to this address.
  FOR_ENGINE(heap_end) void* heap_end() { return sbrk(0); }
}

// A module cannot load plugins.
Sass::Plugins::Plugins() {}
Sass::Plugins::~Plugins() {}
size_t Sass::Plugins::load_plugins(const std::string&) { return 0; }

// LibSass makes and frees millions of small objects. Each size has a list of free blocks, which
// are never merged, because the engine resets the whole heap after a compilation.
namespace pool {
  struct Header {
    Header* next_free;
    size_t size_class;
  };

  const size_t STEP = sizeof(Header);
  const size_t CLASSES = 64;
  const size_t LARGE = 0;
  const size_t CHUNK = 32 * 1024;

  static Header* free_blocks[CLASSES];
  static Header* unused;
  static size_t unused_steps;

  static Header* from_malloc(size_t size) {
    void* block = size < PTRDIFF_MAX ? std::malloc(size + STEP) : nullptr;
    if (!block) throw std::bad_alloc();
    return static_cast<Header*>(block);
  }

  __attribute__((noinline)) static void* make_block(size_t size) {
    if (size >= (CLASSES - 1) * STEP) {
      Header* block = from_malloc(size);
      block->size_class = LARGE;
      return block + 1;
    }
    size_t size_class = size / STEP + 1;
    if (unused_steps <= size_class) {
      unused = from_malloc(CHUNK);
      unused_steps = CHUNK / STEP;
    }
    Header* block = unused;
    unused += size_class + 1;
    unused_steps -= size_class + 1;
    block->size_class = size_class;
    return block + 1;
  }
}

__attribute__((noinline)) void* operator new(size_t size) {
  size_t size_class = size / pool::STEP + 1;
  pool::Header* block = size_class < pool::CLASSES ? pool::free_blocks[size_class] : nullptr;
  if (!block) return pool::make_block(size);
  pool::free_blocks[size_class] = block->next_free;
  return block + 1;
}

__attribute__((noinline)) void operator delete(void* object) noexcept {
  if (!object) return;
  pool::Header* block = static_cast<pool::Header*>(object) - 1;
  if (block->size_class == pool::LARGE) return std::free(block);
  block->next_free = pool::free_blocks[block->size_class];
  pool::free_blocks[block->size_class] = block;
}
