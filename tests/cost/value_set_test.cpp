#include "cost/value_set.hpp"

#include <corridor/grid/error.hpp>

#include <gtest/gtest.h>

namespace corridor {
namespace {

std::vector<int> picked(std::string_view text, bool decimal_commas = false) {
    const ValueSet set = parse_values(text, decimal_commas);
    std::vector<int> values;
    for (int value = -5; value <= 5; ++value) {
        if (set.contains(value)) {
            values.push_back(value);
        }
    }
    return values;
}

TEST(ValueSet, ListsRangesAndComparisons) {
    for (const char* text : {"1-3", "1 - 3", "1 TO 3", "1..3", "1\u20133", "1,2;3", "3 1-2"}) {
        EXPECT_EQ(picked(text), (std::vector{1, 2, 3})) << text;
    }
    EXPECT_EQ(picked("-4--3"), (std::vector{-4, -3}));
    EXPECT_EQ(picked("-4 -3 1 -5"), (std::vector{-5, -4, -3, 1}));
    EXPECT_EQ(picked("<-4, >= 4"), (std::vector{-5, 4, 5}));
}

TEST(ValueSet, ABoundMeansTheFloatNearestIt) {
    EXPECT_TRUE(parse_values("0.1").contains(0.1F));
    EXPECT_FALSE(parse_values(">0.1").contains(0.1F));
    EXPECT_FALSE(parse_values("100000000").contains(100000001));
    EXPECT_FALSE(parse_values(">0").contains(infinity));
}

TEST(ValueSet, DecimalCommasAreTakenOnlyWhereAListCannotBeMeant) {
    EXPECT_EQ(picked("0,5-2,5", true), (std::vector{1, 2}));
    EXPECT_EQ(picked("1,2,4", true), (std::vector{1, 2, 4}));
    EXPECT_THROW(parse_values("1,2", true), UsageError);
}

TEST(ValueSet, RefusesTheRest) {
    for (const char* text :
         {",", "3-1", "1-", "nan", "1-inf", "forest", "2026-01-03", "1/3", "4x"}) {
        EXPECT_THROW(parse_values(text), UsageError) << text;
    }
}

} // namespace
} // namespace corridor
