#include "io/gdal/held.hpp"

#include "io/gdal/crs.hpp"
#include "io/gdal/memory_dataset.hpp"
#include "io/gdal/text.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>

#include <atomic>
#include <charconv>

namespace corridor {
namespace {

constexpr std::string_view held_folder = "/vsimem/corridor-held/";
constexpr std::string_view no_name = "<>";

struct Holding {
    HeldData data;
    std::optional<MemoryFolder> folder{};
    std::string table_file{};
};

class Holdings {
  public:
    std::size_t add(const std::shared_ptr<const Holding>& holding) {
        const std::scoped_lock lock(m_mutex);
        std::erase_if(m_all, [](const auto& entry) { return entry.second.expired(); });
        m_all[++m_last] = holding;
        return m_last;
    }

    std::shared_ptr<const Holding> at(std::string_view path) {
        std::size_t number = 0;
        if (path.starts_with(held_folder)) {
            std::from_chars(path.data() + held_folder.size(), path.data() + path.size(), number);
        }
        const std::scoped_lock lock(m_mutex);
        const auto found = m_all.find(number);
        return found != m_all.end() ? found->second.lock() : nullptr;
    }

  private:
    std::mutex m_mutex;
    std::map<std::size_t, std::weak_ptr<const Holding>> m_all;
    std::size_t m_last = 0;
};

Holdings& holdings() {
    static Holdings all;
    return all;
}

/// Without the characters that have a meaning in a path.
std::string as_last_part(std::string name) {
    std::ranges::replace_if(
        name,
        [](char letter) { return std::string_view("/\\|=.").find(letter) != std::string::npos; },
        '_');
    return '<' + name + '>';
}

/// Unlike `csv_line`, this is only for our own reader, and so leaves every text as it is.
std::string table_text(const plan::Layer& table) {
    std::string text;
    const auto add_row = [&](const auto& cells) {
        for (const auto& cell : cells) {
            text += fmt::format("{}\"{}\"", &cell == cells.data() ? "" : ",",
                                replace_all(plain_text(cell), "\"", "\"\""));
        }
        text += '\n';
    };
    add_row(table.fields);
    for (const plan::Feature& row : table.features) {
        add_row(row.values);
    }
    return text;
}

void check_held(const plan::Raster& raster) {
    const auto& [left, width, skew_x, top, skew_y, height] = raster.transform;
    if (raster.columns < 1 || raster.rows < 1 ||
        std::visit([](auto cells) { return cells == nullptr; }, raster.cells)) {
        throw UsageError("the raster has no cells");
    }
    if (const double area = width * height - skew_x * skew_y;
        area == 0 || !std::isfinite(area + left + top)) {
        throw UsageError("the transform gives the cells no size. Give GDAL's six numbers: left, "
                         "cell width, 0, top, 0, and the cell height with a minus");
    }
}

void check_held(const plan::Layer& layer) {
    for (const plan::Feature& feature : layer.features) {
        std::size_t vertices = feature.points.size();
        for (const Line& line : feature.lines) {
            vertices += line.size();
        }
        if (!feature.z.empty() && feature.z.size() != vertices) {
            throw UsageError(fmt::format("feature {} has a z for {} of its {} vertices",
                                         &feature - layer.features.data() + 1, feature.z.size(),
                                         vertices));
        }
        if (feature.values.size() != layer.fields.size()) {
            throw UsageError(fmt::format("feature {} has {} values for {} fields",
                                         &feature - layer.features.data() + 1,
                                         feature.values.size(), layer.fields.size()));
        }
    }
}

template <typename Data> void admit(Data& data) {
    check_held(data);
    data.crs = data.crs.empty() ? "" : parse_crs(data.crs);
}

} // namespace

HeldPath hold(HeldData data, const std::string& name) {
    start_gdal();
    try {
        if (data.raster) {
            admit(*data.raster);
        }
        std::ranges::for_each(data.layers, admit<plan::Layer>);
    } catch (const UsageError& error) {
        throw UsageError(
            fmt::format("{}{}.", name.empty() ? "" : as_last_part(name) + ": ", error.what()));
    }
    const auto holding = std::make_shared<Holding>();
    if (data.is_table) {
        holding->table_file =
            holding->folder.emplace().write("table.csv", table_text(data.layers.at(0)));
    } else {
        holding->data = std::move(data);
    }
    return {fmt::format("{}{}/{}", held_folder, holdings().add(holding), as_last_part(name)),
            holding};
}

bool is_held(const std::string& path) { return path.starts_with(held_folder); }

std::shared_ptr<const void> keeper_of(const std::string& path) { return holdings().at(path); }

std::string held_as(const std::string& path, const std::string& name) {
    return is_held(path) && path.ends_with(no_name)
               ? path.substr(0, path.size() - no_name.size()) + as_last_part(name)
               : path;
}

std::string with_held_names(std::string text) {
    for (std::size_t at = 0; (at = text.find(held_folder, at)) != std::string::npos;) {
        text.erase(at, text.find('<', at) - at);
    }
    return text;
}

std::string held_table_file(const std::string& path) {
    const auto holding = holdings().at(path);
    return holding && holding->folder ? holding->table_file : path;
}

void* open_held(const std::string& path, unsigned kinds) {
    const auto holding = holdings().at(path);
    if (!holding) {
        return nullptr;
    }
    const HeldData& data = holding->data;
    if (data.raster && (kinds & GDAL_OF_RASTER) != 0) {
        return dataset_over(*data.raster, path).release();
    }
    return !data.layers.empty() && (kinds & GDAL_OF_VECTOR) != 0
               ? dataset_with(data.layers, data.metadata, path).release()
               : nullptr;
}

} // namespace corridor
