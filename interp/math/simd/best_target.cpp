// With CEVIAN_NATIVE, CMake runs this to learn the best instruction set that both this processor
// and our kernels have.

#include <hwy/targets.h>

#include <iostream>

int main() {
  std::cout << hwy::SupportedAndGeneratedTargets().front() << "LL";
}
