// Counts the increasing pairs, and wrongly takes equal numbers for increasing.
#include <algorithm>
#include <iostream>
#include <vector>

int main() {
    int length, value;
    long pairs = 0;
    std::vector<int> seen;
    for (std::cin >> length; length-- && std::cin >> value;) {
        auto place = std::upper_bound(seen.begin(), seen.end(), value);
        pairs += place - seen.begin();
        seen.insert(place, value);
    }
    std::cout << pairs << '\n';
}
