#include "io/table/numerals.hpp"

#include <corridor/grid/error.hpp>

#include <gtest/gtest.h>

namespace corridor {
namespace {

TEST(Numerals, ANumberWithOneReadingNeedsNoLocale) {
    for (const auto& [typed, plain] :
         std::vector<std::pair<std::string, std::string>>{{"2,5", "2.5"},
                                                          {"0,125", "0.125"},
                                                          {"-1234,567", "-1234.567"},
                                                          {",5", ".5"},
                                                          {"1.234,5", "1234.5"},
                                                          {"1,234.5", "1234.5"},
                                                          {"4,926,975", "4926975"},
                                                          {"4.926.975", "4926975"},
                                                          {"591 015,5", "591015.5"},
                                                          {"1\u00A0500", "1500"},
                                                          {"1'500.25", "1500.25"},
                                                          {"\u221299,5", "-99.5"},
                                                          {"1,5 km", "1.5 km"},
                                                          {"1,250E+03", "1.250E+03"}}) {
        EXPECT_EQ(plain_numeral(typed, {false, false}), plain);
    }
}

TEST(Numerals, WhatIsNoNumberIsLeftAlone) {
    for (const char* text : {"", "forbidden", "1,2,3", "12 34", "1.2.3", "1,23.4", "@a,1"}) {
        EXPECT_EQ(plain_numeral(text, {true, true}), text);
    }
}

TEST(Numerals, ThreeDigitsAfterAMarkNeedTheTablesWord) {
    EXPECT_EQ(plain_numeral("1.500", {true, false}), "1.500");
    EXPECT_EQ(plain_numeral("1,500", {false, true}), "1.500");
    EXPECT_EQ(plain_numeral("1,500", {true, false, true}), "1500");
    EXPECT_THROW(plain_numeral("1.500", {false, true}), UsageError);
    EXPECT_THROW(plain_numeral("1,500", {true, false}), UsageError);
}

} // namespace
} // namespace corridor
