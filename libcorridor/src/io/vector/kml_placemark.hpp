#pragma once

#include "io/gdal/gdal.hpp"

#include <corridor/plan/data.hpp>

#include <span>

namespace corridor {

/// A layer of KML's Placemark elements, with the fields that GDAL's LIBKML driver gives them. Some
/// systems lack that driver, and the other drops fields. `declared` are the SimpleField elements of
/// the file's schemas, and `name` is for messages.
plan::Layer layer_of_placemarks(std::span<CPLXMLNode* const> placemarks,
                                std::span<CPLXMLNode* const> declared, const std::string& name);

} // namespace corridor
