#ifndef BENCH_TIMED_H
#define BENCH_TIMED_H

#include <chrono>
#include <ctime>
#include <iostream>

// A first run builds the library's tables, unless it is long enough for that not to matter.
template <class Work> static void print_time(Work work)
{
    double wall = 0, cpu = 0;
    for (int run = 0; run < 2 && wall < 1; run++) {
        auto start = std::chrono::steady_clock::now();
        std::clock_t cpu_start = std::clock();
        work();
        wall = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
        cpu = double(std::clock() - cpu_start) / CLOCKS_PER_SEC;
    }
    std::cout << wall << ' ' << cpu << '\n';
}

#endif
