#pragma once

#include <corridor/plan/data.hpp>

#include <pybind11/pybind11.h>

// The library's data as Python's, and back. _core.pyi has the forms.

namespace corridor::python {

/// A byte that is not UTF-8, as in some files' names, becomes a replacement character.
pybind11::str to_python(const std::string& text);
pybind11::tuple to_python(const plan::Layer& layer);
/// The array is a read-only view of the raster's cells.
pybind11::tuple to_python(const plan::Raster& raster);

/// It reads the cells of the array in `terms` where they lie.
plan::Raster raster_from(const pybind11::dict& terms);
plan::Layer layer_from(const pybind11::dict& terms);

} // namespace corridor::python
