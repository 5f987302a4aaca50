// Eigen's Cholesky operations, in place and with its fastest entry points.

// GCC warns about its own vector intrinsics once they are inlined into Eigen.
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"

#include <Eigen/Dense>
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
    }

    void factorize() {
        l.triangularView<Eigen::Lower>() = a;
        check(InPlace::blocked(l));
    }

    void solve() {
        y = x;
        l.triangularView<Eigen::Lower>().solveInPlace(y);
    }

    void backsolve() {
        y = x;
        l.triangularView<Eigen::Lower>().transpose().solveInPlace(y);
    }

    int m;
    Eigen::MatrixXd a, l;
    Eigen::VectorXd x, y;
};

Operation prepare(const std::string& name, int size) {
    const auto f = std::make_shared<Factor>(size);
    if (name == "solve") return [f] { f->solve(); };
    if (name == "backsolve") return [f] { f->backsolve(); };
    if (name == "learn") return [f] { check(InPlace::rankUpdate(f->l, f->x, 1.0)); };
    if (name == "factorise") return [f] { f->factorize(); };
    return nullptr;
}

}  // namespace

int main() { return serve(prepare); }
