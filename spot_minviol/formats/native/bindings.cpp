// The system builders as Python sees them; _core.pyi describes the calls.
#include <nanobind/stl/function.h>
#include <nanobind/stl/vector.h>

#include "hoa_body.hpp"
#include "native/arrays.hpp"

namespace minviol {
namespace {

nb::bytes to_bytes(std::string_view text) { return nb::bytes(text.data(), text.size()); }

nb::object scan_hoa_body(nb::bytes text, size_t offset, u32 states, u32 known, u32 props, u32 sets,
                         u32 most_states, Poll poll) {
  Watch watch(std::move(poll));
  std::string_view view(text.c_str(), text.size());
  HoaBody body;
  try {
    nb::gil_scoped_release unlocked;
    body = HoaScanner(view, offset, states, known, props, sets, most_states, watch).scan();
  } catch (const UniversalBranching&) {
    return nb::none();
  } catch (const ScanError& error) {
    PyErr_SetObject(PyExc_ValueError, nb::make_tuple(error.cause.c_str(), error.offset).ptr());
    throw nb::python_error();
  }
  nb::list labels, names;
  for (const HoaBody::Label& label : body.labels) {
    nb::object what = label.text.data()        ? to_bytes(label.text)
                      : label.implicit != NONE ? nb::cast(label.implicit)
                                               : nb::none();
    labels.append(nb::make_tuple(what, label.marks, label.offset));
  }
  for (auto [state, name] : body.names) names.append(nb::make_tuple(state, to_bytes(name)));
  return nb::make_tuple(to_python(body.columns), labels, names, to_array(body.file_order));
}

}  // namespace

void bind_formats(nb::module_& module) { module.def("scan_hoa_body", &scan_hoa_body); }

}  // namespace minviol
