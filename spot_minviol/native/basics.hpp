// Integer names and the growable array that the large tables use.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <new>
#include <type_traits>

namespace minviol {

using u32 = std::uint32_t;
using u64 = std::uint64_t;

constexpr u32 NONE = UINT32_MAX;

inline u64 pair_key(u32 high, u32 low) { return u64(high) << 32 | low; }

template <class T>
struct Span {
  const T* data;
  size_t size;
  T operator[](size_t index) const { return data[index]; }
};

// Unlike std::vector, it grows by realloc, which remaps a large block and never holds two copies.
template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  ~Buffer() { std::free(data_); }

  T& operator[](size_t index) { return data_[index]; }
  const T& operator[](size_t index) const { return data_[index]; }
  T* begin() { return data_; }
  const T* begin() const { return data_; }
  T* end() { return data_ + size_; }
  T& back() { return data_[size_ - 1]; }
  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  void pop_back() { --size_; }

  void push_back(T value) {
    reserve(size_ + 1);
    data_[size_++] = value;
  }

  void resize(size_t size, T fill = T()) {
    reserve(size);
    for (size_t i = size_; i < size; ++i) data_[i] = fill;
    size_ = size;
  }

 private:
  void reserve(size_t size) {
    if (size <= capacity_) return;
    size_t capacity = size + size / 2 + 16;
    void* data = std::realloc(data_, capacity * sizeof(T));
    if (!data) throw std::bad_alloc();
    data_ = static_cast<T*>(data);
    capacity_ = capacity;
  }

  T* data_ = nullptr;
  size_t size_ = 0, capacity_ = 0;
};

}  // namespace minviol
