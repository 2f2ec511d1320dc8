#include "facility/kinds/kinds.hpp"
#include "files/design_record.hpp"
#include "plan/assessment.hpp"
#include "plan/routes.hpp"
#include "report/page_tables.hpp"
#include "support/sites.hpp"

#include <gtest/gtest.h>

// Every member of a design reaches the record, the digest, the "no route" messages and the report.

namespace corridor::testing {
namespace {

struct AnyMember {
    template <typename Type> operator Type() const { return {}; }
};

/// How many members an aggregate has, by how many it can be initialised with.
template <typename Aggregate, typename... Members> constexpr std::size_t member_count() {
    if constexpr (requires { Aggregate{Members{}..., AnyMember{}}; }) {
        return member_count<Aggregate, Members..., AnyMember>();
    } else {
        return sizeof...(Members);
    }
}

/// A design with one member set, in which `figure` stands.
Design design_with(const DesignMember& member, const std::string& figure) {
    const std::string road =
        "road cut_slope:1 fill_slope:1 k_crest:0 k_sag:0 width:1 max_grade:" + figure;
    const std::array texts{figure, figure + ":5", "-" + figure + ":1:0," + figure + ":2:0", figure,
                           road};
    Design design;
    member.parse(texts.at(member.member.index()), design);
    return design;
}

/// The same, with a facility if that member is nothing without one.
Design sound_design_with(const DesignMember& member, const std::string& figure) {
    Design design = design_with(member, figure);
    if (needs_facility(member)) {
        design.facility =
            parse_facility("road cut_slope:1 fill_slope:1 k_crest:0 k_sag:0 width:1 max_grade:60");
    }
    return design;
}

/// A winding lane one cell wide, which climbs at 50%.
Site steep_lane() {
    const auto cost = [](Cell cell) {
        return cell.y == 0 || cell.x == 3 || cell.y == 4 ? 1 : infinity;
    };
    return {raster_of(4, 5, cost), raster_of(4, 5, [](Cell cell) { return 5.0 * cell.y; })};
}

TEST(DesignMembers, AreAllOfADesignButWhatLiesOnTheMap) {
    EXPECT_EQ(design_members().size() + 4, member_count<Design>());
    for (const DesignMember& member : design_members()) {
        EXPECT_EQ(std::ranges::count(design_members(), member.member, &DesignMember::member), 1);
    }
}

TEST(DesignMembers, ComeBackFromTheRecord) {
    for (const DesignMember& member : design_members()) {
        const Design design = design_with(member, "37.123456789012");
        EXPECT_EQ(design_record(design).size(), 1U) << member.name;
        EXPECT_TRUE(design != Design() && recorded_design(design_record(design), "") == design)
            << member.name;
    }
}

TEST(DesignMembers, EachChangeTheDigestOfShards) {
    const auto digest = [](const Design& design) {
        return Batch(objective_for(steep_lane(), {.design = design, .straighten = true}), "",
                     Context())
            .options();
    };
    std::set<std::string> digests{digest({})};
    for (const DesignMember& member : design_members()) {
        for (const char* figure : {"37", "38"}) {
            EXPECT_TRUE(digests.insert(digest(sound_design_with(member, figure))).second)
                << member.name;
        }
    }
}

TEST(DesignMembers, AreNamedWhereTheyBarTheWay) {
    for (const DesignMember& member : design_members()) {
        const bool is_only_a_price =
            member.kind == DesignMember::Kind::price && member.member.index() == 0;
        Site site = steep_lane();
        if (needs_facility(member) || member.name == std::string("facility")) {
            continue; // the facility's own search says why, and test_roads.py reads that
        }
        if (is_only_a_price && member.needs_heights) {
            site.heights = raster_of(4, 5, [](Cell cell) { return cell.y == 2 ? infinity : 0; });
        } else if (is_only_a_price) {
            continue;
        }
        try {
            plan_route(site, places_at({{0, 0}, {0, 4}}),
                       {{.design = design_with(member, "37"), .straighten = true}}, Context());
            ADD_FAILURE() << member.name << " does not bar the lane";
        } catch (const NoRouteError& error) {
            EXPECT_NE(std::string(error.what()).find(std::string("--") + member.name),
                      std::string::npos)
                << error.what();
        }
    }
}

TEST(DesignMembers, AreStatedInTheReport) {
    const Site site = steep_lane();
    RouteSet set = plan_route(site, places_at({{0, 0}, {0, 4}}), {}, Context());
    for (const DesignMember& member : design_members()) {
        set.design = sound_design_with(member, "37");
        const std::string words = limits_in_words(assess_routes(site, {set}, {}, Context()));
        EXPECT_NE(words.find("37"), std::string::npos) << member.name << ": " << words;
    }
}

TEST(Objective, KeepsItsGroundUnderAnotherDesign) {
    const Objective plain = objective_for(steep_lane(), {});
    const Objective barred = plain.with_ground(
        std::make_shared<CachedRaster>(raised_on(plain.model().costs, Region({1, 0}), infinity)));
    EXPECT_EQ(plain.with_design({.max_grade = 60}).leg({0, 0}, Cell{2, 0}), 20);
    EXPECT_EQ(barred.with_design({.max_grade = 60}).leg({0, 0}, Cell{2, 0}), infinity);
    EXPECT_EQ(barred.with_design({.max_grade = 40}).leg({3, 1}, Cell{3, 2}), infinity);
}

} // namespace
} // namespace corridor::testing
