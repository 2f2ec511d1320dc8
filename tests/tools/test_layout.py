"""Each folder of the library includes only those before it in docs/architecture.md."""
import re
from collections import Counter

from support import ROOT

SOURCE = ROOT / "libcorridor" / "src"
ORDER = re.findall(r"^\| `([a-z/]+)` \|", (ROOT / "docs" / "architecture.md").read_text(), re.M)


def includes_in(folder):
    """Each file below `folder`, with each header that it includes."""
    return [(path, header) for path in sorted(folder.rglob("*.[ch]pp"))
            for header in re.findall(r'^#include ["<](.*)[">]', path.read_text(), re.M)]


def folder_of(path):
    return str(path.parent.relative_to(SOURCE))


def test_the_page_lists_every_folder():
    assert sorted(ORDER) == sorted({folder_of(path) for path in SOURCE.rglob("*.[ch]pp")})


def test_folders_include_only_earlier_ones():
    own = [(path, SOURCE / header) for path, header in includes_in(SOURCE)
           if (SOURCE / header).exists()]
    assert own
    assert [(path, header) for path, header in own
            if ORDER.index(folder_of(header)) > ORDER.index(folder_of(path))] == []


def test_gdal_stays_in_io_and_geos_in_geos():
    users = {library: {folder_of(path).split("/")[0] for path, header in includes_in(SOURCE)
                       if re.fullmatch(pattern, header)}
             for library, pattern in [("GDAL", r"(gdal|ogr|cpl)\w*\.h"), ("GEOS", r"geos_c\.h")]}
    assert users == {"GDAL": {"io"}, "GEOS": {"geos"}}


def test_tools_search_only_through_plan():
    own = [(path, header) for path, header in includes_in(ROOT / "tools")
           if (SOURCE / header).exists()]
    assert own
    assert [(path, header) for path, header in own
            if header.startswith(("search/", "routing/", "alternatives/", "network/"))] == []


def test_tools_make_only_public_calls():
    """But for those of api/tool_calls.hpp, which add shards and printouts to them."""
    texts = "".join(path.read_text() for path in (ROOT / "tools").rglob("*.cpp"))
    assert "plan::route(" in texts
    assert re.findall(r"\b(?:plan_\w+|assess_routes|CostDistance)\(", texts) == []


def test_public_headers_include_only_each_other_and_the_standard_library():
    headers = {header for _, header in includes_in(ROOT / "libcorridor" / "include")}
    assert "corridor/plan/data.hpp" in headers
    assert [name for name in headers if not re.fullmatch(r"corridor/[\w/]+\.hpp|\w+", name)] == []


def test_plan_knows_no_file_and_no_flag():
    assert [(path, header) for path, header in includes_in(SOURCE / "plan")
            if header.startswith(("io/", "files/"))] == []
    texts = {path.name: path.read_text() for path in (SOURCE / "plan").iterdir()}
    assert texts
    assert [name for name, text in texts.items() if re.search(r"--[a-z]|\bOutput\b", text)] == []


def test_no_two_types_share_a_name():
    """The linker would take one's code for the other's, without a word."""
    names = Counter()
    for folder in ("libcorridor", "tools", "tests"):
        for path in (ROOT / folder).rglob("*.[ch]pp"):
            shared = re.sub(r"^namespace \{$.*?^\} // namespace$", "", path.read_text(),
                            flags=re.M | re.S)
            scope = "plan::" if "namespace corridor::plan {" in shared else ""
            names.update(scope + name for name in re.findall(
                r"^(?:template <.*> )?(?:struct|class|enum class|enum) ([\w:]+)[^;{]*\{",
                shared, re.M))
    assert names["Window"] == 1
    assert [name for name, count in names.items() if count > 1] == []
