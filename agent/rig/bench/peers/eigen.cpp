// Eigen's Cholesky operations, in place and with its fastest entry points. It has
// no append or delete, so those are put together from its solve and update.

// GCC warns about its own vector intrinsics once they are inlined into Eigen.
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"

#include <Eigen/Dense>
#include <algorithm>
#include <cmath>
#include <memory>
#include <stdexcept>

#include "serve.h"

namespace {

using InPlace = Eigen::internal::llt_inplace<double, Eigen::Lower>;

// Eigen returns the index of a failed pivot, or -1.
void check(Eigen::Index failed) {
    if (failed >= 0) throw std::runtime_error("not positive definite");
}

// The same numbers as the workload package gives the contestants written in Go.
struct Factor {
    explicit Factor(int size) : m(size), a(size, size), l(size, size), x(size), y(size) {
        for (int j = 0; j < m; ++j) {
            for (int i = 0; i < m; ++i) a(i, j) = 1.0 / (1 + std::abs(i - j));
            x(j) = 1e-5 * std::cos(j);
        }
        factorize();
        last = l.row(m - 1);
    }

    void factorize() {
        l.triangularView<Eigen::Lower>() = a;
        check(InPlace::blocked(l));
    }

    void solve() {
        y = x;
        l.triangularView<Eigen::Lower>().solveInPlace(y);
    }

    void append() {
        const int n = m - 1;
        y = a.col(n);
        l.topLeftCorner(n, n).triangularView<Eigen::Lower>().solveInPlace(y.head(n));
        y(n) = std::sqrt(y(n) - y.head(n).squaredNorm());
        l.row(n) = y;
    }

    // Deletes the middle row and column, and writes a last row to keep the size.
    void remove() {
        const int i = m / 2, below = m - 1 - i;
        y.head(below) = l.col(i).tail(below);
        for (int j = 0; j < i; ++j) std::copy_n(&l(i + 1, j), below, &l(i, j));
        for (int j = i; j < m - 1; ++j) std::copy_n(&l(j + 1, j + 1), m - 1 - j, &l(j, j));
        auto rest = l.block(i, i, below, below);
        check(InPlace::rankUpdate(rest, y.head(below), 1.0));
        l.row(m - 1) = last;
    }

    int m;
    Eigen::MatrixXd a, l;
    Eigen::VectorXd x, y, last;
};

Operation prepare(const std::string& name, int size) {
    const auto f = std::make_shared<Factor>(size);
    if (name == "update") return [f] { check(InPlace::rankUpdate(f->l, f->x, 1.0)); };
    if (name == "downdate") return [f] { check(InPlace::rankUpdate(f->l, f->x, -1.0)); };
    if (name == "solve") return [f] { f->solve(); };
    if (name == "append") return [f] { f->append(); };
    if (name == "delete") return [f] { f->remove(); };
    if (name == "factorise") return [f] { f->factorize(); };
    throw std::invalid_argument("no operation " + name);
}

}  // namespace

int main() { return serve(prepare); }
