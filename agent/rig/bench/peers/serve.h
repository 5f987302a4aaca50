// The protocol that the benchmark speaks with every contestant: for each line
// "OPERATION SIZE" on stdin, time a short batch and print nanoseconds per call.
#pragma once

#include <chrono>
#include <functional>
#include <iostream>
#include <map>
#include <string>
#include <utility>

using Operation = std::function<void()>;

// serve answers requests until stdin ends. It prepares each operation once.
inline int serve(const std::function<Operation(const std::string&, int)>& prepare) {
    using Clock = std::chrono::steady_clock;
    std::map<std::pair<std::string, int>, Operation> prepared;
    std::string name;
    int size = 0;
    while (std::cin >> name >> size) {
        Operation& operation = prepared[{name, size}];
        if (!operation) operation = prepare(name, size);
        operation();  // to warm the cache
        for (long calls = 1;; calls *= 2) {
            const Clock::time_point start = Clock::now();
            for (long i = 0; i < calls; ++i) operation();
            const std::chrono::duration<double, std::nano> took = Clock::now() - start;
            if (took >= std::chrono::microseconds(250)) {
                std::cout << took.count() / static_cast<double>(calls) << std::endl;
                break;
            }
        }
    }
    return 0;
}
