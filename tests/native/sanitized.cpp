// A correct host, for the sanitizers: two threads score while a third replaces the model through memory.
#include <cmath>
#include <cstdio>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include <flagtrick.hpp>

int main() {
    std::vector<double> cells(2000 * 8);
    for (std::size_t cell = 0; cell < cells.size(); cell++) {
        cells[cell] = std::sin(static_cast<double>(cell * cell));
    }
    const auto fit = [&] {
        const auto model = flagtrick::Model::fit(flagtrick::Method::outliers, {flagtrick::Matrix(cells, 2000, 8)});
        return std::make_shared<const flagtrick::Model>(flagtrick::Model::from_bytes(model.to_bytes()));
    };
    std::mutex guard;
    auto current = fit();
    const auto score = [&](std::stop_token stop) {
        while (!stop.stop_requested()) {
            const auto model = (std::scoped_lock(guard), current);
            model->score(std::span<const double>(cells).first(8));
        }
    };
    const std::jthread first(score), second(score);
    for (int round = 0; round < 20; round++) {
        auto next = fit();
        const std::scoped_lock lock(guard);
        current = std::move(next);
    }
    std::puts("20 models served");
}
