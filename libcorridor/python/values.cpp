#include "values.hpp"

#include <corridor/grid/error.hpp>

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <span>

namespace corridor::python {
namespace {

namespace py = pybind11;

py::object value_in_python(const plan::Value& value) {
    return std::visit(
        []<typename Plain>(const Plain& plain) -> py::object {
            if constexpr (std::is_same_v<Plain, std::string>) {
                return to_python(plain);
            } else {
                return py::cast(plain);
            }
        },
        value);
}

/// Takes a Z for each vertex from the front of `z`, while there are any.
py::list positions_of(const Line& line, std::span<const double>& z) {
    py::list positions;
    for (const Point point : line) {
        if (z.empty()) {
            positions.append(py::make_tuple(point.x, point.y));
        } else {
            positions.append(py::make_tuple(point.x, point.y, z.front()));
            z = z.subspan(1);
        }
    }
    return positions;
}

/// As GeoJSON has it. The library's own features are one point, one line, or polygons.
py::object geometry_of(const plan::Feature& feature) {
    std::span<const double> z = feature.z;
    const auto geometry = [](const char* type, const py::object& coordinates) {
        return py::dict(py::arg("type") = type, py::arg("coordinates") = coordinates);
    };
    if (!feature.points.empty()) {
        return geometry("Point", positions_of(feature.points, z)[0]);
    }
    if (!feature.lines.empty()) {
        return geometry("LineString", positions_of(feature.lines.front(), z));
    }
    py::list polygons;
    for (const std::vector<Line>& polygon : feature.polygons) {
        py::list rings;
        for (const Line& ring : polygon) {
            rings.append(positions_of(ring, z));
        }
        polygons.append(rings);
    }
    return polygons.empty() ? py::object(py::none()) : geometry("MultiPolygon", polygons);
}

/// Adds any Z to `z`, unless that is null.
Line line_from(const py::handle& positions, std::vector<double>* z) {
    Line line;
    for (const py::handle position : positions) {
        const auto numbers = position.cast<std::vector<double>>();
        if (numbers.size() < 2) {
            throw UsageError("a geometry has a position without an x and a y.");
        }
        line.push_back({numbers[0], numbers[1]});
        if (z != nullptr && numbers.size() > 2) {
            z->push_back(numbers[2]);
        }
    }
    return line;
}

void add_geometry(plan::Feature& feature, const py::handle& geometry) {
    const auto type = geometry["type"].cast<std::string>();
    if (type == "GeometryCollection") {
        for (const py::handle part : geometry["geometries"]) {
            add_geometry(feature, part);
        }
        return;
    }
    const py::object coordinates = geometry["coordinates"];
    const py::object parts = type.starts_with("Multi") ? coordinates : py::make_tuple(coordinates);
    for (const py::handle part : parts) {
        if (py::len(part) == 0) {
            continue;
        }
        if (type.ends_with("Point")) {
            feature.points.push_back(line_from(py::make_tuple(part), &feature.z).front());
        } else if (type.ends_with("Polygon")) {
            std::vector<Line>& rings = feature.polygons.emplace_back();
            for (const py::handle ring : part) {
                rings.push_back(line_from(ring, nullptr));
            }
        } else {
            feature.lines.push_back(line_from(part, &feature.z));
        }
    }
}

/// Any thread may drop the last reference.
std::shared_ptr<const void> owner_of(py::object object) {
    return {object.release().ptr(), [](PyObject* held) {
                const PyGILState_STATE state = PyGILState_Ensure();
                Py_DECREF(held);
                PyGILState_Release(state);
            }};
}

template <typename... Stored>
void point_at(const py::array& array, std::variant<const Stored*...>& cells) {
    const auto try_as = [&]<typename One>(const One* /*type*/) {
        if (array.dtype().equal(py::dtype::of<One>())) {
            cells = static_cast<const One*>(array.data());
        }
    };
    (try_as(static_cast<const Stored*>(nullptr)), ...);
}

} // namespace

py::str to_python(const std::string& text) {
    return py::reinterpret_steal<py::str>(
        PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "replace"));
}

py::tuple to_python(const plan::Layer& layer) {
    py::list features;
    for (const plan::Feature& feature : layer.features) {
        py::list values;
        for (const plan::Value& value : feature.values) {
            values.append(value_in_python(value));
        }
        features.append(py::make_tuple(values, geometry_of(feature)));
    }
    return py::make_tuple(layer.fields, features, to_python(layer.crs));
}

py::tuple to_python(const plan::Raster& raster) {
    using Owner = std::shared_ptr<const void>;
    auto kept = std::make_unique<Owner>(raster.owner);
    const py::capsule base(kept.get(), [](void* owner) {
        const std::unique_ptr<Owner> dropped(static_cast<Owner*>(owner));
    });
    std::ignore = kept.release(); // the capsule has it now
    const py::array cells = std::visit(
        [&](const auto* first) {
            return py::array({raster.rows, raster.columns}, first, base);
        },
        raster.cells);
    cells.attr("setflags")(false);
    const py::dict metadata;
    for (const auto& [key, value] : raster.metadata) {
        metadata[to_python(key)] = to_python(value);
    }
    return py::make_tuple(cells, raster.transform, to_python(raster.crs), raster.nodata, metadata);
}

plan::Raster raster_from(const py::dict& terms) {
    const auto cells = terms["cells"].cast<py::array>();
    const py::object valid = terms["valid"];
    plan::Raster raster{
        .columns = static_cast<int>(std::min<py::ssize_t>(cells.shape(1), INT_MAX)),
        .rows = static_cast<int>(std::min<py::ssize_t>(cells.shape(0), INT_MAX)),
        .transform = terms["transform"].cast<std::array<double, 6>>(),
        .crs = terms["crs"].cast<std::string>(),
        .nodata = terms["nodata"].cast<std::optional<double>>(),
        .valid = valid.is_none() ? nullptr
                                 : static_cast<const std::uint8_t*>(valid.cast<py::array>().data()),
        .column_stride = cells.strides(1),
        .row_stride = cells.strides(0),
        .scale = terms["scale"].cast<double>(),
        .offset = terms["offset"].cast<double>(),
        .unit = terms["unit"].cast<std::string>(),
        .metadata = terms["metadata"].cast<std::map<std::string, std::string>>(),
        .owner = owner_of(py::make_tuple(cells, valid)),
        .name = terms["name"].cast<std::string>()};
    point_at(cells, raster.cells);
    return raster;
}

plan::Layer layer_from(const py::dict& terms) {
    plan::Layer layer{.fields = terms["fields"].cast<std::vector<std::string>>(),
                      .crs = terms["crs"].cast<std::string>(),
                      .name = terms["name"].cast<std::string>()};
    for (const py::handle row : terms["features"]) {
        const auto parts = row.cast<py::tuple>();
        plan::Feature& feature = layer.features.emplace_back(
            plan::Feature{.values = parts[0].cast<std::vector<plan::Value>>()});
        if (!parts[1].is_none()) {
            add_geometry(feature, parts[1]);
        }
    }
    return layer;
}

} // namespace corridor::python
