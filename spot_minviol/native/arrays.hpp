// Python's array.array to std::vector, and back.
#pragma once

#include <nanobind/nanobind.h>

#include <cstring>
#include <vector>

#include "basics.hpp"

namespace minviol {

namespace nb = nanobind;

template <class T>
std::vector<T> from_array(nb::handle array) {
  Py_buffer view;
  if (PyObject_GetBuffer(array.ptr(), &view, PyBUF_SIMPLE) != 0) throw nb::python_error();
  struct Release {
    Py_buffer* view;
    ~Release() { PyBuffer_Release(view); }
  } release{&view};
  std::vector<T> values(size_t(view.len) / sizeof(T));
  if (!values.empty()) std::memcpy(values.data(), view.buf, values.size() * sizeof(T));
  return values;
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

}  // namespace minviol
