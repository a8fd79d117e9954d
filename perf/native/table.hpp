// A CSV file of numbers under a header, whose last column is a class number.
#pragma once

#include <fstream>
#include <sstream>

#include <flagtrick.hpp>

struct Table {
    explicit Table(const char *path) {
        std::ifstream file(path);
        std::string line;
        std::getline(file, line);
        for (; std::getline(file, line); rows++) {
            labels.push_back(std::stoi(line.substr(line.rfind(',') + 1)));
            std::istringstream cells(line.substr(0, line.rfind(',')));
            for (std::string cell; std::getline(cells, cell, ',');) {
                values.push_back(std::stod(cell));
            }
        }
    }

    std::int64_t features() const { return std::ssize(values) / rows; }
    flagtrick::Matrix matrix() const { return {values, rows, features()}; }

    std::vector<double> values;
    std::vector<std::int32_t> labels;
    std::int64_t rows = 0;
};
