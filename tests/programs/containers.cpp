// Containers, exceptions and over-aligned new, as a C++ program to run on libmm.so.
#include <cstdint>
#include <iostream>
#include <map>
#include <memory>
#include <string>
#include <vector>

struct alignas(128) Line {
    char bytes[128];
};

int main()
{
    std::map<std::string, std::vector<std::unique_ptr<Line>>> groups;
    std::size_t misaligned = 0;
    std::size_t caught = 0;
    for (std::size_t i = 0; i < 50000; i++) {
        auto &group = groups[std::string(i % 40, 'k') + std::to_string(i % 997)];
        group.push_back(std::make_unique<Line>());
        misaligned += reinterpret_cast<std::uintptr_t>(group.back().get()) % alignof(Line);
        try {
            group.at(i % 100 ? 0 : 9)->bytes[0] = 1;
        } catch (const std::out_of_range &) {
            groups.erase(groups.begin());
            caught++;
        }
    }
    std::cout << groups.size() << ' ' << misaligned << ' ' << caught << '\n';
}
