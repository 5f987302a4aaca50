// The protocol that the benchmark speaks with every contestant: for each line
// "OPERATION SIZE" on stdin, time a short batch and print nanoseconds per call,
// or NaN for an operation that it lacks.
#pragma once

#include <ctime>
#include <functional>
#include <iostream>
#include <map>
#include <string>
#include <utility>

using Operation = std::function<void()>;

// Processor time, so that a peer is not charged for waiting on a busy machine.
inline double nanoseconds() {
    std::timespec now{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return 1e9 * static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec);
}

// serve answers requests until stdin ends. It prepares each operation once.
inline int serve(const std::function<Operation(const std::string&, int)>& prepare) {
    std::map<std::pair<std::string, int>, Operation> prepared;
    std::string name;
    int size = 0;
    while (std::cin >> name >> size) {
        Operation& operation = prepared[{name, size}];
        if (!operation) operation = prepare(name, size);
        if (!operation) {
            std::cout << "NaN" << std::endl;
            continue;
        }
        operation();  // to warm the cache
        for (long calls = 1;; calls *= 2) {
            const double start = nanoseconds();
            for (long i = 0; i < calls; ++i) operation();
            const double took = nanoseconds() - start;
            if (took >= 250e3) {
                std::cout << took / static_cast<double>(calls) << std::endl;
                break;
            }
        }
    }
    return 0;
}
