// dlib's kernel recursive least squares: one prediction and one training step,
// on the kind of stream that the workload package makes, once its dictionary has settled.

#include <dlib/svm/kernel.h>
#include <dlib/svm/krls.h>
#include <malloc.h>

#include <cmath>
#include <memory>
#include <random>
#include <stdexcept>

#include "serve.h"

namespace {

constexpr int inputs = 8;
// Its most accurate setting on this stream.
constexpr double width = 1.0 / 32, tolerance = 0.1;

using Sample = dlib::matrix<double, inputs, 1>;
using Kernel = dlib::radial_basis_kernel<Sample>;

struct Learner {
    explicit Learner(unsigned long atoms) : model(Kernel(width), tolerance, atoms) {
        for (unsigned long i = 0; i < 200 * atoms; ++i) step();
    }

    void step() {
        Sample x;
        for (int i = 0; i < inputs; ++i) x(i) = normal(random);
        prediction = model(x);
        model.train(x, std::sin(2 * x(0)) + x(1) * x(2) / 2 + 0.1 * normal(random));
    }

    dlib::krls<Kernel> model;
    std::mt19937_64 random{1};
    std::normal_distribution<double> normal;
    volatile double prediction = 0;
};

Operation prepare(const std::string& name, int size) {
    if (name != "step") throw std::invalid_argument("no operation " + name);
    const auto learner = std::make_shared<Learner>(size);
    // Some samples skip the dictionary and are cheap, so one call averages many.
    return [learner] {
        for (int i = 0; i < 1000; ++i) learner->step();
    };
}

}  // namespace

int main() {
    // Without this, glibc returns dlib's temporaries to the system at every step.
    mallopt(M_TRIM_THRESHOLD, 1 << 30);
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    return serve(prepare);
}
