#include "fuzz.hpp"

#include "base/parse.hpp"
#include "cost/cost_grid.hpp"
#include "cost/rule.hpp"
#include "files/crossing_file.hpp"
#include "io/table/numerals.hpp"
#include "route/bend_cost.hpp"

/// The first byte picks the parser.
void corridor::fuzz(std::string_view input) {
    const char choice = input.empty() ? 'd' : input.front();
    const std::string_view text = input.substr(input.empty() ? 0 : 1);
    double amount = 0;
    if (choice == 's') {
        amount = parse_share(text);
    } else if (choice == 'm') {
        amount = static_cast<double>(parse_size(text));
    } else if (choice == 'b') {
        const BendCost cost = parse_bend_cost(text);
        require(parse_bend_cost(text_of(cost)) == cost && cost.sharpest() <= 180);
        amount = cost.least();
    } else if (choice == 'c') {
        amount = parse_crossing_cost(text);
    } else if (choice == 'a') {
        amount = parse_crossing_angle(text);
        require(amount <= 90);
    } else if (choice == 'u') {
        amount = parse_uncertainty(text);
    } else if (choice == 'l') {
        const Rule rule = parse_layer_rule(std::string(text), PenaltyScale::open);
        amount = rule.penalty == infinity ? 0 : std::abs(rule.penalty); // a discount may be added
    } else if (choice == 'r') {
        amount = parse_resolution(text)[1].amount;
        require(amount > 0);
    } else {
        const std::string plain =
            plain_numeral(text, {choice != ',', choice == ',', choice == 'g'});
        // A number that is sound as it stands never comes out as another.
        require(!to_number(text) || to_number(plain) == to_number(text));
        amount = parse_distance(plain);
    }
    require(amount >= 0 && std::isfinite(amount));
}
