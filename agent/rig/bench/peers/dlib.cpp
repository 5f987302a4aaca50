// dlib's kernel recursive least squares: dlib ATOMS WIDTH TOLERANCE < rows
//
// It predicts each row of eight inputs and a label, and then trains on it. For the second half,
// when its dictionary has settled, it prints nanoseconds a row and the RMS error. Parsing is not timed.

#include <dlib/svm/kernel.h>
#include <dlib/svm/krls.h>
#include <malloc.h>

#include <cmath>
#include <string>
#include <vector>

#include "serve.h"

namespace {

using Sample = dlib::matrix<double, 8, 1>;
using Kernel = dlib::radial_basis_kernel<Sample>;

struct Row {
    Sample x;
    double y = 0;
};

std::vector<Row> read() {
    std::vector<Row> rows;
    for (Row row;; rows.push_back(row)) {
        for (long i = 0; i < row.x.size(); ++i) std::cin >> row.x(i);
        if (!(std::cin >> row.y)) return rows;
    }
}

}  // namespace

int main(int count, char** arguments) {
    if (count != 4) return 2;
    // Without this, glibc returns dlib's temporaries to the system at every step.
    mallopt(M_TRIM_THRESHOLD, 1 << 30);
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    dlib::krls<Kernel> model(Kernel(std::stod(arguments[2])), std::stod(arguments[3]), std::stoul(arguments[1]));
    const std::vector<Row> rows = read();
    const std::size_t half = rows.size() / 2;
    for (std::size_t i = 0; i < half; ++i) model.train(rows[i].x, rows[i].y);
    const double start = nanoseconds();
    double squares = 0;
    for (std::size_t i = half; i < rows.size(); ++i) {
        squares += std::pow(model(rows[i].x) - rows[i].y, 2);
        model.train(rows[i].x, rows[i].y);
    }
    const auto scored = static_cast<double>(rows.size() - half);
    std::cout << (nanoseconds() - start) / scored << ' ' << std::sqrt(squares / scored) << '\n';
}
