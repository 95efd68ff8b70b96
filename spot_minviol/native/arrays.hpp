// Python's array.array to std::vector, and back.
#pragma once

#include <nanobind/nanobind.h>

#include <vector>

#include "columns.hpp"

namespace minviol {

namespace nb = nanobind;

// Borrows an array's memory. It must be made and dropped under the GIL.
template <class T>
class Borrowed {
 public:
  explicit Borrowed(nb::handle array) {
    if (PyObject_GetBuffer(array.ptr(), &buffer_, PyBUF_SIMPLE) != 0) throw nb::python_error();
  }
  Borrowed(const Borrowed&) = delete;
  Borrowed& operator=(const Borrowed&) = delete;
  ~Borrowed() { PyBuffer_Release(&buffer_); }

  Span<T> span() const { return {static_cast<const T*>(buffer_.buf), size_t(buffer_.len) / sizeof(T)}; }

 private:
  Py_buffer buffer_;
};

template <class T>
std::vector<T> from_array(nb::handle array) {
  Borrowed<T> borrowed(array);
  Span<T> span = borrowed.span();
  return std::vector<T>(span.data, span.data + span.size);
}

template <class T>
nb::object to_array(const std::vector<T>& values) {
  static_assert(std::is_same_v<T, u32> || std::is_same_v<T, double>);
  nb::object array = nb::module_::import_("array").attr("array")(std::is_same_v<T, u32> ? "I" : "d");
  if (values.empty()) return array;
  char* bytes = reinterpret_cast<char*>(const_cast<T*>(values.data()));
  PyObject* view = PyMemoryView_FromMemory(bytes, Py_ssize_t(values.size() * sizeof(T)), PyBUF_READ);
  if (!view) throw nb::python_error();
  array.attr("frombytes")(nb::steal(view));
  return array;
}

inline nb::tuple to_python(const Columns& columns) {
  return nb::make_tuple(to_array(columns.offsets), to_array(columns.targets), to_array(columns.edge_labels),
                        to_array(columns.state_labels), to_array(columns.costs));
}

}  // namespace minviol
